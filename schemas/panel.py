"""Many time series as one flat array, sorted by series and day, so that no stage loops over groups."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, starmap
from typing import NamedTuple, Self, cast

import numpy as np
import pandas as pd

from epicorrect.schemas.errors import SHOWN, repeated_rows, some
from epicorrect.schemas.sorting import STRIDE, day_numbers, label_codes, sort
from epicorrect.schemas.sorting import Ints as Ints
from epicorrect.schemas.sorting import as_dates as as_dates
from epicorrect.schemas.windows import Array, Windows, before_runs
from epicorrect.schemas.windows import Floats as Floats
from epicorrect.schemas.windows import Mask as Mask
from epicorrect.schemas.windows import zero_filled as zero_filled

BLOCK = 1 << 16  # rows whose working arrays stay in the processor's cache
WEEK = 7
USUAL_PERIODS = (WEEK, 14, 28, 29, 30, 31)


class Block(NamedTuple):
    """Some whole series of a panel."""

    panel: "Panel"
    rows: slice  # in the whole panel's order
    series: slice


@dataclass(frozen=True)
class Panel(Windows):
    """A frame's series, and their rhythm. Methods take and return arrays in this sorted order."""

    order: Ints | None = None  # each row's position in the frame; None if the frame was sorted already

    @classmethod
    def of(cls, frame: pd.DataFrame, keys: list[str]) -> Self:
        """Sort a validated frame's rows. Two rows for one series and date are an error."""
        series = np.zeros(len(frame), np.int64)
        for position, name in enumerate(keys):
            codes, labels = label_codes(frame[name])
            series = pd.factorize(series * labels + codes)[0] if position else codes
        if (ordered := sort(series, day_numbers(frame["date"]))) is None:
            raise repeated_rows(frame[frame.duplicated([*keys, "date"], keep=False)], keys)
        series, _, order = ordered
        starts = np.searchsorted(series, np.arange(series[-1] + 1))
        return cls(frame[keys].take(starts if order is None else order[starts]).reset_index(drop=True), *ordered)

    def whole(self) -> Block:
        return Block(self, slice(0, len(self.day)), slice(None))

    def blocks(self) -> Iterator[Block]:
        """The panel in pieces of about `BLOCK` rows. Work on those is twice as quick, and needs little memory."""
        firsts = [*np.unique(self.series[::BLOCK]).tolist(), len(self.keys)]
        edges = np.searchsorted(self.series, firsts).tolist()
        for series, rows in zip(starmap(slice, pairwise(firsts)), starmap(slice, pairwise(edges)), strict=True):
            part = Panel(self.keys.iloc[series], self.series[rows] - series.start, self.day[rows])
            yield Block(part, rows, series)

    def sort(self, values: Array) -> Array:
        """From the frame's order to the panel's."""
        return values if self.order is None else _scatter(values, self._rank)

    def floats(self, column: pd.Series) -> Floats:
        """A column of numbers in the panel's order."""
        return self.sort(column.to_numpy(np.float64))

    def restore(self, values: Array) -> Array:
        """From the panel's order back to the frame's."""
        return values if self.order is None else _scatter(values, self.order)

    @cached_property
    def _rank(self) -> Ints:
        """Where each of the frame's rows goes. Writing at random places is twice as quick as reading at them."""
        return self.restore(np.arange(len(self.day)))

    def where(self, rows: Mask) -> "Panel":
        """The panel of some rows only. Series keep their numbers."""
        return self if rows.all() else Panel(self.keys, self.series[rows], self.day[rows])

    def codes(self, column: pd.Series) -> Floats:
        """A number for each distinct label, and NaN for a blank, in the panel's order."""
        return self.sort(
            column.to_numpy() if column.dtype == np.float64 else np.where(column.isna(), np.nan, label_codes(column)[0])
        )

    def told_apart_by(self, names: list[str]) -> bool:
        """Whether these of the keys are enough to say which series is meant."""
        return not self.keys.duplicated(names).any() if names else len(self.keys) == 1

    def names(self, rows: Mask) -> str:
        """`` (DNK, HUN)``: the series that these rows are in, for a message."""
        return self.series_names(self.total(rows) > 0)

    def series_names(self, chosen: Mask) -> str:
        """The same, from a mask of the series."""
        series = np.flatnonzero(chosen)
        return f" ({some([*self.labels(series[:SHOWN]), *series[SHOWN:]])})" if len(self.keys.columns) else ""

    def labels(self, series: Ints) -> list[str]:
        """A name for each of these series."""
        return [" ".join(map(str, key[1:])) for key in self.keys.iloc[series].itertuples()]

    @cached_property
    def after_hole(self) -> Mask:
        """Whether rows are missing before this one: it comes late, and out of the series' rhythm.

        In a daily series, a gap of some days is no hole if it was also there a week before, as weekends are.
        """
        holes, gap = np.zeros(len(self.day), bool), self.gap[self.late]
        if len(gap):
            skipped = self.was_daily(self.late) & (gap < WEEK) & ~self.habit(self.late)
            holes[self.late] = skipped | (gap > np.maximum(WEEK, 1.5 * self._spacing[self.late - 1]))
        return holes

    @property
    def after_long_hole(self) -> Mask:
        """Whether that hole is of over a week, which no late report makes up for."""
        return self.after_hole & (self.gap > WEEK)

    def was_daily(self, rows: Ints) -> Mask:
        """For these late rows, whether one of the two rows before came after a single day."""
        return np.asarray((self.gap[rows - 1] == 1) | ((self.gap[rows - 2] == 1) & ~self.first[rows - 1]))

    def habit(self, rows: Ints) -> Mask:
        """For these rows, whether the series had a row a week before, after the same gap."""
        wanted = self.key[rows] - WEEK
        week_ago = np.searchsorted(self.key, wanted)
        return np.asarray((self.key[week_ago] == wanted) & (self.gap[week_ago] == self.gap[rows]))

    @cached_property
    def period(self) -> Ints:
        """The days that each row covers: those since the row before, or, after a hole, as many as that row did."""
        if self.daily:
            return np.ones(len(self.day), np.int64)
        period, holes = self._spacing.copy(), np.flatnonzero(self.after_hole)
        period[holes] = period[before_runs(holes)]
        return period

    @cached_property
    def _spacing(self) -> Ints:
        # A first row has nothing before it, so only the next row can show that it holds a week and not a day.
        spacing, following = self.gap.copy(), self.gap.take(self.starts + 1, mode="wrap")
        spacing[self.starts] = np.where(np.isin(following, USUAL_PERIODS), following, 1)
        return spacing

    def last_date(self, rows: Ints) -> pd.Series:
        """For each series, the date of the row that its last row points at, as `latest` does; NaT for -1."""
        return pd.Series(as_dates(self.day[rows[self.last]])).where(rows[self.last] >= 0)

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


def _scatter(values: Array, places: Ints) -> Array:
    scattered = np.empty(values.shape, values.dtype)
    scattered[places] = values
    return cast(Array, scattered)
