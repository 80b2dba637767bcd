"""Faults in a series of cases: negative days, and feeds that die."""

import numpy as np

from epicorrect.schemas.panel import Floats, Ints, Panel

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
    falls, running = np.flatnonzero(negative), panel.cumsum(values)
    before, after = running[falls - 1] * ~panel.first[falls], running[falls]
    # Totals fall only on these rows, so these alone can set a series' debt.
    part = panel.where(negative)
    debt = np.maximum(-part.scan(np.minimum, after), 0)
    before += np.roll(debt, 1) * ~part.first
    kept = np.ones(len(values))
    kept[falls] = np.divide(after + debt, before, out=np.ones(len(falls)), where=before > 0)
    excess[part.series[part.last]] = debt[part.last]
    # A row is scaled by every revision after it: a running product from the series' end.
    return np.maximum(values, 0) * panel.scan(np.multiply, kept, backwards=True), excess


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
