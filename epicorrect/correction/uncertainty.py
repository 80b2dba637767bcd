"""How unsure rho and gamma are, and the interval that follows, without random draws."""

from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist
from typing import Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from epicorrect.schemas.errors import DataError
from epicorrect.schemas.panel import Floats

Value = float | Floats
Spread = Callable[[float], Value]
"""For a standard normal z, the factor on rho's odds, or on gamma, that is as likely to be exceeded."""

Z90 = NormalDist().inv_cdf(0.95)
RHO_FACTOR = 7 / 3  # on the odds: at rho = 0.5, a 90% range of 0.3 to 0.7
GAMMA_FACTOR = 1.5  # at gamma = 1/3, stages of 2 to 4.5 days
ANGLES = np.linspace(0, np.pi / 2, 9)


@runtime_checkable
class Distribution(Protocol):
    """Such as a frozen distribution of ``scipy.stats``."""

    def ppf(self, q: float, /) -> ArrayLike: ...


@dataclass(frozen=True)
class Interval:
    z: float  # the standard normal quantile of its upper end
    rho: Spread
    gamma: Spread


def z_of(level: object) -> float:
    if not isinstance(level, float | np.floating) or not 0 < level <= 0.9999:
        raise DataError(f"interval must be a fraction such as 0.9, not {level}.")
    return NormalDist().inv_cdf((1 + float(level)) / 2)


def odds(share: Value) -> Floats:
    return np.asarray(share / np.maximum(1 - share, 1e-12))


def shifted(share: Value, factor: Value) -> Floats:
    """The share whose odds are ``factor`` times as large."""
    return np.asarray(share * factor / (share * factor + (1 - share)))


def between(lower: Value, upper: Value, z: float = Z90) -> Spread:
    """Factors that are log-normal on either side of 1, and reach these at ``-z`` and ``z``."""
    return lambda at: np.asarray((upper if at > 0 else lower) ** (abs(at) / z))


def quantile(name: str, distribution: Distribution, z: float) -> float:
    try:
        value = np.asarray(distribution.ppf(NormalDist().cdf(z)), np.float64)
    except TypeError:
        raise DataError(f"The distribution of {name} needs its parameters, as in scipy.stats.beta(5, 5).") from None
    if value.ndim or not 0 < value < (1 if name == "rho" else np.inf):
        raise DataError(f"The distribution of {name} reaches {value}, which {name} cannot be.")
    return float(value)


def envelope(at: Callable[[Value, Value], Floats], interval: Interval, *, rising: bool) -> tuple[Floats, Floats]:
    """The least and the greatest of ``at(rho's factor, gamma's factor)`` over the pairs that are ``z`` from the middle.

    These are its quantiles if only one of the two is unsure, and close to them otherwise (the first-order
    reliability method). ``at`` falls with gamma. If it is ``rising`` with rho, half the pairs can be skipped.
    """
    least = most = at(1, 1)
    for angle in ANGLES if rising else (*ANGLES, *(np.pi - ANGLES)):
        for z in (-interval.z, interval.z):
            value = at(interval.rho(z * np.cos(angle)), interval.gamma(-z * np.sin(angle)))
            least, most = np.minimum(least, value), np.maximum(most, value)
    return least, most
