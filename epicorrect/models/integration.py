"""Solving a model's equations day by day."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from epicorrect.models.arrays import MAX_DAYS, FloatArray, whole
from epicorrect.schemas.exceptions import DataError


def integrate(flows: Callable[[float, FloatArray], ArrayLike], start: ArrayLike, days: int) -> FloatArray:
    """Each variable at the start and at the end of every day, one row for each variable."""
    from scipy.integrate import solve_ivp

    def checked(day: float, state: FloatArray) -> FloatArray:
        change = np.asarray(flows(day, state), np.float64)
        if not np.isfinite(change).all():
            raise DataError(f"The simulation has no value on day {day:.0f}. Is a parameter missing or extreme?")
        return change

    times = np.arange(whole("days", days, MAX_DAYS) + 1.0)
    initial = np.asarray(start, np.float64)
    # Half-day steps at most, so that a single day of testing is never stepped over.
    solved = solve_ivp(checked, (0, days), initial, "LSODA", times, max_step=0.5, rtol=1e-9, atol=1e-15)
    if not solved.success:
        raise DataError(f"The simulation failed: {solved.message}")
    return np.maximum(np.asarray(solved.y, np.float64), 0)


def daily(total: FloatArray) -> FloatArray:
    """Each day's part of a running total."""
    return np.maximum(np.diff(total), 0)


def number(name: str, value: FloatArray) -> float:
    """A checked argument of a simulation, which runs one outbreak at a time."""
    if value.ndim:
        raise DataError(f"{name} must be one number in a simulation.")
    return float(value)
