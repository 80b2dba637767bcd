"""The voluntary-testing model.

References
----------
Pedersen, Berrig, Tekeli, Röst and Andreasen (2024), "What you saw is what you got? Correcting reported
incidence data for testing intensity", preprint of 10 September.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray = NDArray[np.float64]

RHO = 0.5
GAMMA = 1 / 3


def ascertainment(a: ArrayLike, *, rho: ArrayLike = RHO) -> FloatArray:
    """Share of infections that get recorded: ``1 - (1 - rho) / (1 + a)**3``.

    Parameters
    ----------
    a
        Voluntary tests per person per disease stage, ``tau / gamma``.
    rho
        Share of infections confirmed through symptoms. The default is the value
        Pedersen et al. assume for Denmark, where anyone could get a test.

    References
    ----------
    Pedersen et al. (2024), equation 11.
    """
    rho = np.asarray(rho, np.float64)
    escape = 1 / (1 + np.asarray(a, np.float64))
    # Built up from rho, so that rounding cannot take the result below it.
    return np.asarray(rho + (1 - rho) * (1 - escape * escape * escape))


def _outbreak(days: int, *, r0: float, tau: Callable[[float], float], seeded: float) -> tuple[FloatArray, FloatArray]:
    """Daily true and recorded incidence, as shares of the population, from equations (1)."""
    from scipy.integrate import solve_ivp

    beta = r0 * GAMMA / (2 - RHO)

    def flows(time: float, state: FloatArray) -> list[float]:
        s, e, latent, p, a, i, q, _, _ = state
        infection, testing = beta * s * (p + a), tau(time)
        return [
            -infection,
            infection - GAMMA * e,
            GAMMA * e - (GAMMA + testing) * latent,
            GAMMA * latent - (GAMMA + testing) * p,
            GAMMA * (1 - RHO) * p - (GAMMA + testing) * a,
            GAMMA * RHO * p - GAMMA * i,
            testing * (latent + p + a) - GAMMA * q,
            GAMMA * (q + i),
            GAMMA * a,
        ]

    start = [1 - seeded, seeded, 0, 0, 0, 0, 0, 0, 0]
    states = solve_ivp(flows, (0, days), start, t_eval=np.arange(days + 1), rtol=1e-9, atol=1e-13).y
    return -np.diff(states[0]), np.diff(states[5:8].sum(axis=0))
