"""How large a wave gets, and how large it looks. The package's docstring defines the arguments."""

import numpy as np
from numpy.typing import ArrayLike

from epicorrect.models.arrays import MAX_STAGES, FloatArray, crossing, floats, fraction, rate, whole
from epicorrect.models.voluntary.parameters import STAGES, Share, symptoms
from epicorrect.models.voluntary.reduced import ascertainment, reproduction_number

NEWTON_STEPS = 6
SMALL = 0.05  # below this, a short series is exact to rounding where the plain formula cancels


def final_size(r: ArrayLike) -> FloatArray:
    """The share ever infected when R0, testing included, is ``r``: the largest root of ``X = 1 - exp(-r X)``.

    References
    ----------
    Pedersen et al. (2024), equation 5.
    """
    r = np.maximum(rate("r", r), 1)
    # With y = r X, the equation is y / (1 - exp(-y)) - 1 = r - 1, which has no second root to stray to near r = 1.
    y = np.minimum(2 * np.minimum(r - 1, 1e3), r)
    for _ in range(NEWTON_STEPS):
        low, high = np.minimum(y, SMALL), np.maximum(y, SMALL)
        infected = -np.expm1(-high)
        value = np.where(y < SMALL, low / 2 + low**2 / 12 - low**4 / 720 + low**6 / 30240, high / infected - 1)
        slope = np.where(y < SMALL, 1 / 2 + low / 6 - low**3 / 180, (infected - high * np.exp(-high)) / infected**2)
        y = y - (value - (r - 1)) / slope
    return floats(np.abs(np.expm1(-y)))


def true_size(
    r0: ArrayLike, a: ArrayLike, *, rho: Share = None, mu: Share = None, eta: Share = None, stages: int = STAGES
) -> FloatArray:
    """The share of the population that a wave infects under steady testing."""
    return final_size(reproduction_number(r0, a, rho=rho, mu=mu, eta=eta, stages=stages))


def observed_size(
    r0: ArrayLike, a: ArrayLike, *, rho: Share = None, mu: Share = None, eta: Share = None, stages: int = STAGES
) -> FloatArray:
    """The share of the population that is recorded in that wave: `true_size` times `ascertainment`.

    References
    ----------
    Pedersen et al. (2024), section 3.2.
    """
    recorded = ascertainment(a, rho=rho, mu=mu, eta=eta, stages=stages)
    return floats(recorded * true_size(r0, a, rho=rho, mu=mu, eta=eta, stages=stages))


def size_behind(
    observed: ArrayLike, a: ArrayLike, *, rho: Share = None, mu: Share = None, eta: Share = None, stages: int = STAGES
) -> FloatArray:
    """The true size of a wave in which this share was recorded. NaN if even infecting everyone would record fewer."""
    observed, recorded = fraction("observed", observed), ascertainment(a, rho=rho, mu=mu, eta=eta, stages=stages)
    return floats(observed / np.where(observed < recorded, recorded, np.nan))


def r0_behind(
    observed: ArrayLike, a: ArrayLike, *, rho: Share = None, mu: Share = None, eta: Share = None, stages: int = STAGES
) -> FloatArray:
    """The ``r0``, without testing, of a wave that ran its course and in which this share was recorded.

    For a share of 0 it is the largest ``r0`` that gives no wave.
    """
    size = np.maximum(size_behind(observed, a, rho=rho, mu=mu, eta=eta, stages=stages), 1e-300)
    return floats(-np.log1p(-size) / size / reproduction_number(1, a, rho=rho, mu=mu, eta=eta, stages=stages))


def observed_slope(
    r0: ArrayLike, *, rho: Share = None, mu: Share = None, eta: Share = None, stages: int = STAGES
) -> FloatArray:
    """How the observed size responds to the first voluntary tests: its derivative by ``a``, at ``a = 0``.

    References
    ----------
    Pedersen et al. (2024), figure 6, where it is found numerically.
    """
    (mu, eta), r0, n = symptoms(rho, mu, eta), rate("r0", r0), whole("stages", stages, MAX_STAGES)
    size = final_size(r0)
    recording = n * (1 - mu) + (n - 1) * mu * (1 - eta)  # the rise in ascertainment
    control = (n - 1 + n * (1 - mu)) / (2 - mu)  # the fall in log R0
    last = r0 * np.exp(-r0 * size)  # the reproduction number as the wave ends
    # The rise in size with log R0, which tends to 2 as R0 comes down to 1.
    growth = np.where(r0 <= 1, 0, np.where(r0 < 1 + 1e-8, 2, size * last / np.maximum(1 - last, 1e-9)))
    return floats(size * recording - mu * eta * control * growth)


def rising_threshold(*, rho: Share = None, mu: Share = None, eta: Share = None, stages: int = STAGES) -> FloatArray:
    """The ``r0`` above which the first voluntary tests raise the observed size, though they lower the true one."""

    def slope(above_one: FloatArray) -> FloatArray:
        return observed_slope(1 + above_one, rho=rho, mu=mu, eta=eta, stages=stages)

    return floats(np.where(np.isnan(slope(np.ones(()))), np.nan, 1 + crossing(lambda above_one: slope(above_one) <= 0)))


def testing_for_same_size(
    r0: ArrayLike, *, rho: Share = None, mu: Share = None, eta: Share = None, stages: int = STAGES
) -> FloatArray:
    """The paper's a₀: the testing at which a wave looks as large as with none. NaN below `rising_threshold`.

    References
    ----------
    Pedersen et al. (2024), figure 2.
    """

    def observed(a: ArrayLike) -> FloatArray:
        return observed_size(r0, a, rho=rho, mu=mu, eta=eta, stages=stages)

    untested, rises = observed(0), observed_slope(r0, rho=rho, mu=mu, eta=eta, stages=stages) > 0
    return floats(np.where(rises, crossing(lambda a: observed(a) > untested), np.nan))
