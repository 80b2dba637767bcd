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
    rows = (panel.total(negative) > 0)[panel.series]
    part, own = panel.where(rows), values[rows]

    running = part.cumsum(own)
    debt = np.maximum(-part.grouped(running).cummin().to_numpy(), 0)
    running = running + debt
    before = np.where(part.first, 0, np.roll(running, 1))
    kept = np.divide(running, before, out=np.ones(len(own)), where=(own < 0) & (before > 0))
    # A row is scaled by every revision after it: a running product from the series' end.
    backwards = Panel(part.keys, part.series[::-1], part.day[::-1])
    scale = backwards.grouped(kept[::-1]).cumprod().to_numpy()[::-1]

    absorbed = values.copy()
    absorbed[rows] = np.maximum(own, 0) * scale
    excess[part.series[part.last]] = debt[part.last]
    return absorbed, excess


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
