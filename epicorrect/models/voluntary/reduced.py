"""Ascertainment and R0 when every stage has the same rates. The package's docstring defines the arguments."""

import numpy as np
from numpy.typing import ArrayLike

from epicorrect.models.arrays import MAX_STAGES, FloatArray, crossing, floats, fraction, rate, whole
from epicorrect.models.voluntary.general import Found, general_found
from epicorrect.models.voluntary.parameters import STAGES, Share, symptoms


def ascertainment(
    a: ArrayLike, *, rho: Share = None, mu: Share = None, eta: Share = None, stages: int = STAGES
) -> FloatArray:
    """Share of infections that get recorded: ``1 - (1 - rho) / (1 + a)**3``.

    With ``mu`` and ``eta``, it is ``1 - (1 - mu) / (1 + a)**3 - mu * (1 - eta) / (1 + a)**2``.

    References
    ----------
    Pedersen et al. (2024), equations 11 and 41.
    """
    mu, eta = symptoms(rho, mu, eta)
    escape = 1 / (1 + rate("a", a))
    presymptomatic = escape ** (whole("stages", stages, MAX_STAGES) - 1)
    # Built up from the untested share, so that rounding cannot take the result below it.
    recorded = mu * eta + (1 - mu) * (1 - presymptomatic * escape)
    if (eta != 1).any():
        recorded = recorded + mu * (1 - eta) * (1 - presymptomatic)
    return floats(np.minimum(recorded, 1))


def found(a: ArrayLike, *, rho: Share = None, mu: Share = None, eta: Share = None, stages: int = STAGES) -> Found:
    """The `ascertainment` in its two parts: ``rho / (1 + a)**2`` by symptoms, and the rest by voluntary testing.

    References
    ----------
    Pedersen et al. (2024), equations 9 and 10.
    """
    return general_found([rate("a", a)] * whole("stages", stages, MAX_STAGES), gamma=1, rho=rho, mu=mu, eta=eta)


def reproduction_number(
    r0: ArrayLike,
    a: ArrayLike,
    *,
    rho: Share = None,
    mu: Share = None,
    eta: Share = None,
    stages: int = STAGES,
    delay: ArrayLike = 0,
) -> FloatArray:
    """R0 with testing: ``r0 / (2 - rho) * (1 / (1 + a)**2 + (1 - rho) / (1 + a)**3)``.

    A ``delay`` makes it ``delay * r0 + (1 - delay) * R0((1 - delay) * a)``. Without testing,
    ``r0 = (2 - rho) * beta / gamma``.

    References
    ----------
    Pedersen et al. (2024), equation 27, and section A.5 of the August draft.
    """
    mu, delay = symptoms(rho, mu, eta)[0], fraction("delay", delay)
    escape = 1 / (1 + (1 - delay) * rate("a", a))
    kept = escape ** (whole("stages", stages, MAX_STAGES) - 1) * (1 + (1 - mu) * escape) / (1 + (1 - mu))
    return floats(rate("r0", r0) * (delay + (1 - delay) * kept))


def testing_to_control(
    r0: ArrayLike, *, rho: Share = None, mu: Share = None, eta: Share = None, stages: int = STAGES, delay: ArrayLike = 0
) -> FloatArray:
    """The ``a`` that brings R0 down to 1. It is 0 if none is needed, and infinite if no testing is enough."""

    def left(a: FloatArray) -> FloatArray:
        return reproduction_number(r0, a, rho=rho, mu=mu, eta=eta, stages=stages, delay=delay)

    return floats(np.where(np.isnan(left(np.zeros(()))), np.nan, crossing(lambda a: left(a) > 1)))
