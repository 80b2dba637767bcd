"""What testing does at the start of an outbreak. The package's docstring defines the arguments."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from epicorrect.models.arrays import FloatArray, floats, fraction, positive, rate
from epicorrect.schemas.exceptions import DataError

RECOVERY_RATE = 1 / 3
REACH = 20  # the search for a return rate covers e**-20 to e**20 times the recovery rate, above the intensity
POINTS, ZOOMS = 81, 6


def disease_free_state(*, intensity: ArrayLike, return_rate: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """The shares who are untested, and who wait for a result, ``intensity / return_rate``, before an outbreak.

    This needs a perfectly specific test: with any other, everyone ends up falsely confirmed.

    References
    ----------
    Gharouni et al. (2021), equation 4.
    """
    waiting = np.asarray(rate("intensity", intensity) / positive("return_rate", return_rate))
    if (waiting >= 1).any():
        raise DataError(
            "The testing intensity must be below return_rate, or more people would wait for a result than exist."
        )
    return floats(1 - waiting), floats(waiting)


def r0_reduction(
    *,
    intensity: ArrayLike,
    return_rate: ArrayLike,
    isolation_waiting: ArrayLike,
    isolation_confirmed: ArrayLike,
    targeting: ArrayLike = 1,
    sensitivity: ArrayLike = 1,
    recovery_rate: ArrayLike = RECOVERY_RATE,
) -> FloatArray:
    """Delta: the share by which testing and isolation lower R0, ``1 - R0 * gamma / beta``.

    References
    ----------
    Gharouni et al. (2021), equations A12 to A14. The draft's equations 7 and 8 are wrong if ``isolation_waiting > 0``.
    """
    untested, waiting = disease_free_state(intensity=intensity, return_rate=return_rate)
    theta_w, theta_c = (
        fraction("isolation_waiting", isolation_waiting),
        fraction("isolation_confirmed", isolation_confirmed),
    )
    omega, gamma, p = (
        floats(return_rate),
        positive("recovery_rate", recovery_rate),
        fraction("sensitivity", sensitivity),
    )
    testing = floats(intensity) / untested * rate("targeting", targeting)

    c = (omega + gamma) * (gamma * (omega + gamma) + (omega * p + gamma) * testing)
    c1 = (omega + gamma) * (theta_w * gamma + theta_c * omega * p) * testing
    c2 = (omega + gamma) * gamma**2 * theta_w + (theta_w - theta_c) * gamma * omega * p * testing
    return floats(theta_w * waiting + (untested * c1 + (1 - theta_w) * waiting * (c1 + c2)) / c)


def reproduction_number(r0: ArrayLike, **testing: ArrayLike) -> FloatArray:
    """R0 with testing: ``r0 * (1 - r0_reduction(**testing))``.

    References
    ----------
    Gharouni et al. (2021), equation 6.
    """
    return floats(rate("r0", r0) * (1 - r0_reduction(**testing)))


def ascertainment(
    *,
    intensity: ArrayLike,
    return_rate: ArrayLike,
    isolation_waiting: ArrayLike = 0,
    targeting: ArrayLike = 1,
    sensitivity: ArrayLike = 1,
    recovery_rate: ArrayLike = RECOVERY_RATE,
) -> FloatArray:
    """The chance that an infected person takes a positive test before recovering, early in an outbreak.

    The result may come after recovery. Someone who waits for a negative result cannot be tested until it comes.

    References
    ----------
    Derived from equations A2 and A4 of Gharouni et al. (2021), who do not state it.
    """
    untested, waiting = disease_free_state(intensity=intensity, return_rate=return_rate)
    gamma, p = positive("recovery_rate", recovery_rate), fraction("sensitivity", sensitivity)
    testing = floats(intensity) / untested * rate("targeting", targeting)
    back_in_time = floats(return_rate) / (floats(return_rate) + gamma)
    from_untested = p * testing / (gamma + testing * (1 - (1 - p) * back_in_time))
    exposed = (1 - fraction("isolation_waiting", isolation_waiting)) * waiting
    return floats(from_untested * (untested + exposed * back_in_time) / (untested + exposed))


def worst_return_rate(
    *,
    intensity: ArrayLike,
    isolation_waiting: ArrayLike,
    isolation_confirmed: ArrayLike,
    targeting: ArrayLike = 1,
    sensitivity: ArrayLike = 1,
    recovery_rate: ArrayLike = RECOVERY_RATE,
) -> FloatArray:
    """The return rate at which R0 is highest. Below it, faster results do harm, since they end the waiting.

    It is ``intensity``, the slowest possible, if faster is always better; infinite if slower is; and NaN if the
    rate makes no difference. It is found from the exact `r0_reduction`, not from the draft's linearisation.
    """
    least, scale = rate("intensity", intensity), positive("recovery_rate", recovery_rate)
    reduction = partial(
        r0_reduction,
        intensity=least,
        isolation_waiting=isolation_waiting,
        isolation_confirmed=isolation_confirmed,
        targeting=targeting,
        sensitivity=sensitivity,
        recovery_rate=scale,
    )

    def at(power: ArrayLike) -> FloatArray:
        return reduction(return_rate=least + scale * np.exp(power))

    slowest, fastest = at(-REACH), at(REACH)
    best, steps = np.zeros(slowest.shape), np.linspace(-REACH, REACH, POINTS)
    for _ in range(ZOOMS):
        tried = np.clip(best + steps.reshape(-1, *[1] * best.ndim), -REACH, REACH)
        best = np.take_along_axis(tried, at(tried).argmin(axis=0, keepdims=True), axis=0)[0]
        steps = steps / (POINTS // 2)
    lowest = at(best)
    slow, fast = (edge <= lowest * (1 + 1e-9) for edge in (slowest, fastest))
    found = np.select(
        [(slow & fast) | np.isnan(slowest), slow, fast], [np.nan, least, np.inf], least + scale * np.exp(best)
    )
    return floats(found)


def cheap_test_advantage(
    *,
    cheap_intensity: ArrayLike,
    cheap_sensitivity: ArrayLike,
    cheap_return_rate: ArrayLike | None = None,
    **expensive: ArrayLike,
) -> FloatArray:
    """How much more a cheap test lowers R0 than an expensive one: the difference in `r0_reduction`.

    It is positive if the cheap test does more. ``expensive`` are the arguments of `r0_reduction`, and hold for
    the cheap test too unless it has its own.

    References
    ----------
    Gharouni et al. (2021), section 5.5, but exact where the draft linearises.
    """
    cheap = {**expensive, "intensity": cheap_intensity, "sensitivity": cheap_sensitivity}
    if cheap_return_rate is not None:
        cheap["return_rate"] = cheap_return_rate
    return floats(r0_reduction(**cheap) - r0_reduction(**expensive))
