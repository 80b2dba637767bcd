"""Sums and running totals within each of many series, which lie end to end in one array."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, TypeVar, cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epicorrect.schemas.sorting import STRIDE, Ints

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Array = TypeVar("Array", bound=NDArray[Any])

FEW = 4  # series for each row of the longest, up to which a loop over series beats a loop over rows
SPARSE = 16  # calendar days for each row, beyond which a search beats a table of all days


@dataclass(frozen=True)
class Windows:
    """The series and day of each row, sorted by both."""

    keys: pd.DataFrame  # one row for each series: its location and groups
    series: Ints
    day: Ints

    @cached_property
    def key(self) -> Ints:
        return self.series * STRIDE + self.day

    @cached_property
    def first(self) -> Mask:
        """Whether each row opens its series."""
        first = np.zeros(len(self.day), bool)
        first[self.starts] = True
        return first

    @cached_property
    def last(self) -> Mask:
        """Whether each row closes its series."""
        return np.roll(self.first, -1)

    @cached_property
    def starts(self) -> Ints:
        """The rows that open a series."""
        edges = np.searchsorted(self.series, np.arange(len(self.keys) + 1))
        return edges[:-1][edges[1:] > edges[:-1]]

    @cached_property
    def start(self) -> Ints:
        """For each row, the row that opens its series."""
        return np.repeat(self.starts, np.diff(self.starts, append=len(self.day)))

    @cached_property
    def gap(self) -> Ints:
        """Days since the series' row before; 0 on its first row."""
        return self.steps(self.day)

    @cached_property
    def daily(self) -> bool:
        return not len(self.late)

    @cached_property
    def late(self) -> Ints:
        """The rows that come more than a day after the one before. Most questions of rhythm concern only these."""
        return np.flatnonzero(self.gap > 1)

    def latest(self, rows: Mask) -> Ints:
        """For each row, the series' latest of these rows, itself included; -1 if there is none yet."""
        latest = np.maximum.accumulate(rows * (self._rows + 1)) - 1
        return np.where(latest >= self.start, latest, -1)

    def steps(self, values: Array) -> Array:
        """Each value less the one before it; 0 on a series' first row."""
        steps = np.empty_like(values)
        np.subtract(values[1:], values[:-1], out=steps[1:])
        steps[self.starts] = 0
        return cast(Array, steps)

    def previous(self, values: Floats) -> Floats:
        """For each row, the series' last known value before it."""
        latest = np.roll(self.latest(~np.isnan(values)), 1)
        return np.where((latest < 0) | self.first, np.nan, values[latest])

    def grouped(self, values: NDArray[Any]) -> "pd.api.typing.SeriesGroupBy[Any, Any]":
        """The values as a pandas group-by with one group for each series."""
        groups = pd.Categorical.from_codes(self.series, pd.RangeIndex(len(self.keys)), validate=False)
        return pd.Series(values, copy=False).groupby(pd.Series(groups, copy=False), observed=False)

    def total(self, values: NDArray[Any]) -> Floats:
        """One sum for each series, passing over missing values."""
        totals = np.zeros(len(self.keys))
        totals[self.series[self.starts]] = np.add.reduceat(zero_filled(values), self.starts, dtype=np.float64)
        return totals

    def known_total(self, values: Floats) -> pd.Series:
        """As `total`, but a series with no value at all has none, rather than 0."""
        return self.grouped(values).sum(min_count=1).reset_index(drop=True)

    def scan(
        self, operation: np.ufunc, values: Floats, out: Floats | None = None, *, backwards: bool = False
    ) -> Floats:
        """The running sum, product or minimum within each series, so that none can cost another its precision."""
        out, step = np.empty(len(values)) if out is None else out, -1 if backwards else 1
        starts = self.starts
        lengths = np.diff(starts, append=len(values))
        if len(starts) > lengths.max(initial=0) and lengths.min() == lengths.max():
            table, result = (each.reshape(len(starts), -1)[:, ::step] for each in (values, out))
            operation.accumulate(table, axis=1, out=result)
            return out
        if len(starts) <= FEW * lengths.max(initial=0):
            for first, end in pairwise([*starts.tolist(), len(values)]):
                operation.accumulate(values[first:end][::step], out=out[first:end][::step])
            return out
        # Many short series go side by side, a row at a time, which gives the same digits.
        longest_first = np.argsort(-lengths)
        rows = (starts + (lengths - 1) * backwards)[longest_first]
        out[rows] = running = values[rows]
        for left in np.searchsorted(-lengths[longest_first], -np.arange(1, lengths.max())).tolist():
            rows = rows[:left] + step
            out[rows] = running = operation(running[:left], values[rows])
        return out

    def cumsum(self, values: Floats) -> Floats:
        """Running totals that pass over missing values."""
        return self.scan(np.add, zero_filled(values))

    def window_sum(self, values: Floats, days: int | Ints, rows: Ints | slice = slice(None)) -> Floats:
        """For each row, or for these, the sum over the series' rows of the last ``days`` days, its own day included."""
        running = np.empty(len(values) + 1)  # the total before each row, and 0 for windows that reach the start
        running[0] = 0
        self.scan(np.add, zero_filled(values), running[1:])
        opening = self._window_start(days, rows)
        opening *= opening > self.start[rows]
        return running[1:][rows] - running.take(opening)

    def window_days(self, covered: Ints, days: int) -> Floats:
        """`window_sum` of the days that each row covers."""
        opening = self._window_start(days)
        if (covered == 1).all():
            return (self._rows + 1 - opening).astype(np.float64)
        running = np.cumsum(covered)  # whole numbers, so one total serves all series
        return (running - (running - covered).take(opening)).astype(np.float64)

    def _window_start(self, days: int | Ints, rows: Ints | slice = slice(None)) -> Ints:
        """The series' first row within the last ``days`` days."""
        if self.daily:
            opening = self._rows[rows] - (days - 1)
        elif isinstance(rows, slice) and self._calendar:
            slots, rows_before = self._calendar
            opening = rows_before.take(slots[rows] - (days - 1), mode="clip")
        else:
            opening = np.searchsorted(self.key, self.key[rows] - days, side="right")
        return np.asarray(np.maximum(opening, self.start[rows], out=opening))

    @cached_property
    def _rows(self) -> Ints:
        return np.arange(len(self.day))

    @cached_property
    def _calendar(self) -> tuple[Ints, Ints] | None:
        """With the series' days laid end to end: each row's slot, and the number of rows before each slot."""
        slots = np.cumsum(np.maximum(self.gap, 1)) - 1
        if slots[-1] > SPARSE * len(slots):
            return None
        rows_before = np.zeros(slots[-1] + 2, np.int64)
        rows_before[slots + 1] = 1
        return slots, np.cumsum(rows_before, out=rows_before)


def zero_filled(values: NDArray[Any]) -> NDArray[Any]:
    """Missing values as 0, for sums that pass over them."""
    if values.dtype.kind != "f" or not (missing := np.isnan(values)).any():
        return values
    return np.where(missing, 0, values)


def before_runs(rows: Ints) -> Ints:
    """For each of these rows, in order, the last row before it that is not among them."""
    return np.maximum.accumulate(rows * (np.diff(rows, prepend=-2) > 1)) - 1
