"""Slow tests against less sensitive ones, from the August draft. The package's docstring defines the arguments."""

import numpy as np
from numpy.typing import ArrayLike

from epicorrect.models.arrays import FloatArray, floats, fraction, positive, rate
from epicorrect.models.voluntary.parameters import RHO
from epicorrect.models.voluntary.reduced import reproduction_number
from epicorrect.schemas.exceptions import DataError

TINY = 1e-8  # an a below which the approximation is closer than rounding lets the exact formula be


def stage_rates(*, high: ArrayLike = 0, medium: ArrayLike = 0, low: ArrayLike = 0) -> list[FloatArray]:
    """The general form's ``tau`` for daily rates of tests of high, medium and low sensitivity, used side by side.

    References
    ----------
    Pedersen et al., August draft, section A.8.
    """
    high, medium, low = rate("high", high), rate("medium", medium), rate("low", low)
    return [high, high + medium, high + medium + low]


def approximate_exchange_rate(*, stages: int, rho: ArrayLike = RHO, delay: ArrayLike = 0) -> FloatArray:
    """The `exchange_rate` at low testing: ``(5 - 3 rho) (1 - delay)**2``, over ``3 - 2 rho`` or ``1 - rho``.

    References
    ----------
    Pedersen et al., August draft, equations 46 and 47.
    """
    if stages not in (1, 2):
        raise DataError(f"stages must be 2 for a test of medium sensitivity or 1 for low, not {stages}.")
    rho, delay = fraction("rho", rho), fraction("delay", delay)
    with np.errstate(divide="ignore", invalid="ignore"):  # a test that finds only A is useless if nobody is in A
        return floats((5 - 3 * rho) * (1 - delay) ** 2 / (3 - 2 * rho if stages == 2 else 1 - rho))


def exchange_rate(a: ArrayLike, *, stages: int, rho: ArrayLike = RHO, delay: ArrayLike = 0) -> FloatArray:
    """How many instant tests lower R0 as much as one highly sensitive test with a ``delay``, at testing ``a``.

    ``stages=2`` gives F₂₁, for medium sensitivity, and ``stages=1`` gives F₃₁, for low. It is infinite where no
    number of them is enough.

    References
    ----------
    Pedersen et al., August draft, equations 43 to 45, solved for the rate.
    """
    limit = approximate_exchange_rate(stages=stages, rho=rho, delay=delay)
    a, rho = rate("a", a), fraction("rho", rho)
    target = reproduction_number(2 - rho, a, rho=rho, delay=delay)  # in units of beta / gamma
    with np.errstate(divide="ignore", invalid="ignore"):
        if stages == 2:
            needed = (1 + np.sqrt(1 + 4 * (1 - rho) * target)) / (2 * target) - 1
        else:
            needed = np.where(target <= 1, np.inf, (1 - rho) / (target - 1) - 1)
        return floats(np.where(a < TINY, limit, np.maximum(needed, 0) / a))


def latent_reduction(
    *, test_day: ArrayLike, wait_days: ArrayLike, latent_days: ArrayLike, infectious_days: ArrayLike
) -> FloatArray:
    """The share of a person's transmission that is prevented by a positive test in the latent period.

    It is ``1 - (test_day + wait_days - latent_days) / infectious_days``, kept between 0 and 1.

    Parameters
    ----------
    test_day
        Days from the start of the latent period to the test. With regular tests, half their interval on average.
    wait_days
        Days from the test to its result.

    References
    ----------
    Pedersen et al., August draft, section A.6, whose ``min`` and ``max`` are swapped.
    """
    late = rate("test_day", test_day) + rate("wait_days", wait_days) - rate("latent_days", latent_days)
    return floats(1 - np.clip(late / positive("infectious_days", infectious_days), 0, 1))
