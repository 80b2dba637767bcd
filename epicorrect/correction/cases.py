"""Faults in a series of cases: negative days, and feeds that die."""

import numpy as np

from epicorrect.schemas.panel import Floats, Ints, Panel, zero_filled

QUIET_DAYS = 14  # weekly reports that skip a holiday leave 13 zeros
BUSY_CASES = 50  # in the QUIET_DAYS before the zeros; an outbreak that really ends tapers off below this


def absorb_revisions(panel: Panel, values: Floats) -> tuple[Floats, Floats]:
    """Take each negative value off the series' earlier rows, in proportion.

    Returns the values, none negative, and for each series the amount that its earlier rows were too
    small to absorb. That amount belongs to days before the data, so it is not taken off later ones.
    """
    excess = np.zeros(len(panel.keys))
    if not (negative := values < 0).any():
        return values, excess
    # Totals fall only on these rows, so they are needed only here. Each row belongs to the next fall in its series.
    falls, part = np.flatnonzero(negative), panel.where(negative)
    opens = np.where(part.first, panel.start[falls], np.roll(falls, 1) + 1)
    edges = np.column_stack([opens, falls + 1]).ravel()
    after = part.cumsum(np.add.reduceat(np.append(zero_filled(values), 0), edges)[::2])
    debt = np.maximum(-part.scan(np.minimum, after), 0)
    before = after - values[falls] + np.roll(debt, 1) * ~part.first
    kept = np.divide(after + debt, before, out=np.ones(len(falls)), where=before > 0)
    excess[part.series[part.last]] = debt[part.last]
    # A row is scaled by every revision after it: a running product from the series' end.
    scales = np.ones(len(edges) + 1)
    scales[1::2] = part.scan(np.multiply, kept, backwards=True)
    return np.maximum(values, 0) * np.repeat(scales, np.diff(edges, prepend=0, append=len(values))), excess


def frozen_since(panel: Panel, cases: Floats) -> Ints:
    """For each row of a frozen feed, the row on which its zeros began; -1 elsewhere.

    A feed counts as frozen once it has reported nothing but zeros for more than `QUIET_DAYS`, straight
    after `BUSY_CASES` or more in as many days. Like the correction, this looks only backwards.
    """
    zero = cases == 0
    if not zero.any():
        return np.full(len(cases), -1)
    alive = panel.latest(np.abs(cases) > 0)
    quiet = zero & (alive >= 0) & (panel.day - panel.day[alive] > QUIET_DAYS)
    if quiet.any():
        quiet &= panel.window_sum(np.maximum(cases, 0), QUIET_DAYS)[alive] >= BUSY_CASES
    return np.where(quiet, alive + 1, -1)
