"""Many time series as one flat array, sorted by series and day, so that no stage loops over groups."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self, TypeVar, cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epicorrect.schemas.errors import repeated_rows, some

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
Array = TypeVar("Array", bound=NDArray[Any])

STRIDE = 1 << 24  # more days than any dates and window span: keeps one series' sort keys clear of the next
WEEK = 7
USUAL_PERIODS = (WEEK, 14, 28, 29, 30, 31)


def day_numbers(dates: pd.Series) -> Ints:
    """Days since 1970-01-01."""
    return dates.to_numpy().astype("datetime64[D]").view(np.int64)


def as_dates(days: Ints) -> NDArray[np.datetime64]:
    """The inverse of `day_numbers`."""
    return days.astype("datetime64[D]").astype("datetime64[ns]")


@dataclass(frozen=True)
class Panel:
    """The series and day of each row. Methods take and return arrays in this sorted order."""

    keys: pd.DataFrame  # one row for each series: its location and groups
    series: Ints
    day: Ints
    order: Ints | None = None  # each row's position in the frame; None if the frame was sorted already

    @classmethod
    def of(cls, frame: pd.DataFrame, keys: list[str]) -> Self:
        """Sort a validated frame's rows. Two rows for one series and date are an error."""
        series = np.zeros(len(frame), np.int64)
        for position, name in enumerate(keys):
            codes, labels = pd.factorize(frame[name], use_na_sentinel=False)
            series = pd.factorize(series * len(labels) + codes)[0] if position else codes
        day = day_numbers(frame["date"])
        key, order = series * STRIDE + day, None
        if not (key[1:] > key[:-1]).all():
            order = np.argsort(key)
            series, day = series[order], day[order]
            if (np.diff(key[order]) == 0).any():
                raise repeated_rows(frame[frame.duplicated([*keys, "date"], keep=False)], keys)
        starts = np.searchsorted(series, np.arange(series[-1] + 1))
        return cls(
            frame[keys].iloc[starts if order is None else order[starts]].reset_index(drop=True), series, day, order
        )

    def sort(self, values: Array) -> Array:
        """From the frame's order to the panel's."""
        return values if self.order is None else cast(Array, values.take(self.order))

    def floats(self, column: pd.Series) -> Floats:
        """A column of numbers in the panel's order."""
        return self.sort(column.to_numpy(np.float64))

    def restore(self, values: Array) -> Array:
        """From the panel's order back to the frame's."""
        if self.order is None:
            return values
        restored = np.empty_like(values)
        restored[self.order] = values
        return cast(Array, restored)

    def where(self, rows: Mask) -> "Panel":
        """The panel of some rows only. Series keep their numbers."""
        return self if rows.all() else Panel(self.keys, self.series[rows], self.day[rows])

    def codes(self, column: pd.Series) -> Floats:
        """A number for each distinct label, and NaN for a blank, in the panel's order."""
        codes = self.sort(pd.factorize(column)[0])
        return np.where(codes < 0, np.nan, codes)

    def told_apart_by(self, names: list[str]) -> bool:
        """Whether these of the keys are enough to say which series is meant."""
        return not self.keys.duplicated(names).any() if names else len(self.keys) == 1

    def names(self, rows: Mask) -> str:
        """`` (DNK, HUN)``: the series that these rows are in, for a message."""
        return f" ({some(self.labels(np.unique(self.series[rows])))})" if len(self.keys.columns) else ""

    def labels(self, series: Ints) -> list[str]:
        """A name for each of these series."""
        return [" ".join(map(str, key[1:])) for key in self.keys.iloc[series].itertuples()]

    @cached_property
    def key(self) -> Ints:
        return self.series * STRIDE + self.day

    @cached_property
    def first(self) -> Mask:
        """Whether each row opens its series."""
        first = np.ones(len(self.day), bool)
        first[1:] = self.series[1:] != self.series[:-1]
        return first

    @cached_property
    def last(self) -> Mask:
        """Whether each row closes its series."""
        return np.roll(self.first, -1)

    @cached_property
    def start(self) -> Ints:
        """For each row, the row that opens its series."""
        starts = np.flatnonzero(self.first)
        return np.repeat(starts, np.diff(starts, append=len(self.day)))

    @cached_property
    def gap(self) -> Ints:
        """Days since the series' row before; 0 on its first row."""
        gap = np.diff(self.day, prepend=0)
        gap[self.first] = 0
        return gap

    @cached_property
    def daily(self) -> bool:
        return bool((self.gap <= 1).all())

    @cached_property
    def after_hole(self) -> Mask:
        """Whether rows are missing before this one: it comes late, and out of the series' rhythm.

        In a daily series, a gap of some days is no hole if it was also there a week before, as weekends are.
        """
        if self.daily:
            return np.zeros(len(self.day), bool)
        skipped = self.was_daily & (self.gap > 1) & (self.gap < WEEK) & ~self.habit
        return np.asarray(skipped | (self.gap > np.maximum(WEEK, 1.5 * np.roll(self._spacing, 1))))

    @cached_property
    def was_daily(self) -> Mask:
        """Whether one of the two rows before this one came after a single day."""
        before = np.roll(self.gap == 1, 1) & ~self.first
        return np.asarray(before | (np.roll(before, 1) & ~self.first))

    @cached_property
    def habit(self) -> Mask:
        """Whether the series had a row a week before this one, after the same gap."""
        week_ago = np.searchsorted(self.key, self.key - WEEK)
        return np.asarray((self.key[week_ago] == self.key - WEEK) & (self.gap[week_ago] == self.gap))

    @cached_property
    def period(self) -> Ints:
        """The days that each row covers: those since the row before, or, after a hole, as many as that row did."""
        return np.ones(len(self.day), np.int64) if self.daily else self._spacing[self.latest(~self.after_hole)]

    @cached_property
    def _spacing(self) -> Ints:
        # A first row has nothing before it, so only the next row can show that it holds a week and not a day.
        following = np.roll(self.gap, -1)
        return np.where(self.first, np.where(np.isin(following, USUAL_PERIODS), following, 1), self.gap)

    def latest(self, rows: Mask) -> Ints:
        """For each row, the series' latest of these rows, itself included; -1 if there is none yet."""
        latest = np.maximum.accumulate(np.where(rows, np.arange(len(rows)), -1))
        return np.where(latest >= self.start, latest, -1)

    def last_date(self, rows: Ints) -> pd.Series:
        """For each series, the date of the row that its last row points at, as `latest` does; NaT for -1."""
        return pd.Series(as_dates(self.day[rows[self.last]])).where(rows[self.last] >= 0)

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
        return np.bincount(self.series, zero_filled(values), len(self.keys)).astype(np.float64, copy=False)

    def cumsum(self, values: Floats) -> Floats:
        """Running totals that pass over missing values. Each series starts from 0, so none costs another precision."""
        return self.grouped(zero_filled(values)).cumsum().to_numpy(np.float64)

    def window_sum(self, values: Floats, days: int | Ints) -> Floats:
        """For each row, the sum over the series' rows of the last ``days`` days, its own day included."""
        if self.daily:
            before = np.arange(len(values)) - days
        else:
            before = np.searchsorted(self.key, self.key - days, side="right") - 1
        running = self.cumsum(values)
        earlier = running.take(before, mode="clip")
        earlier[before < self.start] = 0
        return running - earlier

    def locate(self, series: Ints, day: Ints) -> Ints:
        """The first row of ``series`` on or after ``day``, or else its last row; -1 if it has no rows."""
        if not len(self.day):
            return np.full(len(day), -1)
        row = np.minimum(np.searchsorted(self.key, series * STRIDE + day), len(self.day) - 1)
        row = np.maximum(row - (self.series[row] > series), 0)
        return np.where(self.series[row] == series, row, -1)

    def total_by(self, values: Floats, period: Ints, series: Ints, day: Ints) -> Floats:
        """The running total of ``series`` at the end of ``day``, with each value spread evenly over its period."""
        row = self.locate(series, day)
        found = row[row >= 0]
        to_come = np.clip((self.day[found] - day[row >= 0]) / period[found], 0, 1)
        total = np.zeros(len(day))
        total[row >= 0] = self.cumsum(values)[found] - to_come * zero_filled(values[found])
        return total


def zero_filled(values: NDArray[Any]) -> NDArray[Any]:
    """Missing values as 0, for sums that pass over them."""
    missing = np.isnan(values)
    return np.where(missing, 0, values) if missing.any() else values
