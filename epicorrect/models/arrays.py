"""Checked arguments, and root finding over whole arrays."""

from collections.abc import Callable
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike, NDArray

from epicorrect.schemas.exceptions import DataError

FloatArray = NDArray[np.float64]

HALVINGS = 64
MAX_DAYS = 36_500
MAX_STAGES = 100


def floats(values: ArrayLike) -> FloatArray:
    """An array of floats, or one float if there is no shape."""
    result: FloatArray = np.asarray(values, np.float64)[()]
    return result


def fraction(name: str, values: ArrayLike) -> FloatArray:
    return _within(name, values, "a fraction from 0 to 1", lambda each: (each < 0) | (each > 1))


def rate(name: str, values: ArrayLike) -> FloatArray:
    return _within(name, values, "0 or more, and finite", lambda each: (each < 0) | np.isinf(each))


def positive(name: str, values: ArrayLike) -> FloatArray:
    return _within(name, values, "above 0, and finite", lambda each: (each <= 0) | np.isinf(each))


def whole(name: str, value: object, most: int) -> int:
    if not isinstance(value, Integral) or not 1 <= int(value) <= most:
        raise DataError(f"{name} must be a whole number from 1 to {most:,}, not {value}.")
    return int(value)


def _within(name: str, values: ArrayLike, limit: str, outside: Callable[[FloatArray], NDArray[np.bool_]]) -> FloatArray:
    """The values as floats. NaN passes, and gives NaN."""
    try:
        array = np.asarray(values, np.float64)
    except (TypeError, ValueError):
        raise DataError(f"{name} must be a number or an array of numbers.") from None
    if (bad := outside(array)).any():
        raise DataError(f"{name} must be {limit}, not {array[bad].flat[0]:g}.")
    return array


def crossing(before: Callable[[FloatArray], NDArray[np.bool_]]) -> FloatArray:
    """For each element, the point from 0 to infinity at which ``before`` stops being true."""
    low, high = np.zeros(()), np.ones(())
    for _ in range(HALVINGS):  # of x / (1 + x), which is bounded
        middle = np.minimum((low + high) / 2, 1 - 1e-12)
        short = before(middle / (1 - middle))
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return floats(np.where(high == 1, np.inf, low / (1 - low)))
