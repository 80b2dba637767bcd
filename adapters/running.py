"""From running totals to counts per period."""

import numpy as np
import pandas as pd

from epicorrect.schemas.errors import count, warn
from epicorrect.schemas.panel import Floats, Ints, Mask, Panel, zero_filled
from epicorrect.schemas.suspicions import warn_if_not_running_total

JUMP = 10  # times the highest daily rate among the last RECENT reports
RECENT = 28
LEAST_HISTORY = 7  # reports, before a jump can be judged
LEAST_JUMP = 1000  # tests; small counts can grow tenfold in earnest
OPENING = 3  # a first total up to this many times the next week's largest step is taken as one period's count
LEAST_OPENING = 10


def undo(frame: pd.DataFrame, keys: list[str], names: list[str]) -> pd.DataFrame:
    """Replace these columns of running totals by their steps. Steps in tests are spread over their gaps."""
    panel, result = Panel.of(frame, keys), frame.copy(deep=False)
    for name in names:
        total = panel.floats(frame[name])
        last = panel.previous(np.where(total > 0, total, np.nan))
        if (blank := (total == 0) & (last > 0)).any():
            warn(
                f"The running total of {name} drops to 0 in {count(int(blank.sum()), 'row')}{panel.names(blank)}, "
                "as when a feed dies. It was taken to stand still there."
            )
        warn_if_not_running_total(panel, name, total)
        total = np.where(blank, last, total)
        step = total - panel.previous(total)
        if name.endswith(("tests", "positives")):
            step = spread(panel, np.full(len(total), np.nan), total, frame.get("tests_unit"), check=name == "tests")
        first = ~np.isnan(total) & np.isnan(panel.previous(total))
        soon = panel.day - panel.day[panel.latest(first)] <= 7 * panel.period
        usual = panel.grouped(np.where(soon, step, np.nan)).max().fillna(0).to_numpy()[panel.series]
        backlog = first & (total > np.maximum(OPENING * usual, LEAST_OPENING))
        if backlog.any():
            warn(
                f"The running total of {name} opens with {total[backlog].sum():,.0f} from before the first date"
                f"{panel.names(backlog)}. That row's own count is unknown, and was left blank."
            )
        result[name] = panel.restore(np.where(first & ~backlog, total, step))
    return result


def spread(panel: Panel, daily: Floats, total: Floats, units: pd.Series | None, *, check: bool = True) -> Floats:
    """Fill blanks in ``daily`` from its running total: what a step does not explain is spread over its blank days.

    A step in which the unit changes, or that is implausibly large, measures no testing and fills nothing.
    A fall stays negative, so that the correction flags it.
    """
    step = total - panel.previous(total)
    if units is not None:
        unit = panel.grouped(panel.codes(units)).ffill().to_numpy()
        step[np.abs(unit - panel.previous(np.where(np.isnan(total), np.nan, unit))) > 0] = np.nan
    closing = _closing_rows(panel, total)
    inside = closing >= 0

    def per_step(values: Floats | Ints | Mask) -> Floats:
        """For each row, the sum over the rows of its step."""
        return np.bincount(closing[inside], values[inside], len(total)).astype(np.float64)[closing]

    blank = np.isnan(daily)
    # After a weekend without reports, Monday's daily value may be the whole step.
    blank |= (daily == step) & (daily > 0) & (per_step(blank) > 0) & (per_step(~blank) == 1)
    rest = step[closing] - per_step(np.where(blank, 0, zero_filled(daily)))
    days = per_step(panel.gap) - per_step(np.where(blank, 0, panel.period))
    fill = blank & inside & ((rest >= 0) | (step[closing] < 0))
    if check and (jump := fill & _jumps(panel, step)[closing]).any():
        warn(
            f"The running total of tests jumps more than {JUMP} times as fast as in the weeks before, on "
            f"{count(len(np.unique(closing[jump])), 'date')}{panel.names(jump)}. That looks like a change in what is "
            "counted, so those days were left without tests."
        )
        fill &= ~jump
    return np.where(fill, rest * panel.period / np.maximum(days, 1), daily)


def _closing_rows(panel: Panel, total: Floats) -> Ints:
    """For each row between two known totals, the row of the second; -1 elsewhere."""
    rows = np.arange(len(total))
    closing = np.minimum.accumulate(np.where(np.isnan(total), len(total) - 1, rows)[::-1])[::-1]
    bounded = (panel.series[closing] == panel.series) & ~np.isnan(total[closing]) & ~np.isnan(panel.previous(total))
    return np.where(bounded, closing, -1)


def _jumps(panel: Panel, step: Floats) -> Mask:
    """The steps `JUMP` times as steep as any of the `RECENT` before. A total that stands still is no report."""
    moved = np.abs(step) > 0
    jumps = np.zeros(len(step), bool)
    if moved.any():
        moves = panel.where(moved)
        rate = step[moved] / np.where(moves.first, np.nan, moves.gap)
        highest = pd.Series(rate).groupby(moves.series).rolling(RECENT, min_periods=LEAST_HISTORY).max().to_numpy()
        jumps[moved] = (rate > JUMP * np.roll(highest, 1)) & (step[moved] >= LEAST_JUMP)
    return jumps
