"""Warnings about counts that are valid, but probably not what their column says."""

import numpy as np

from epicorrect.schemas.errors import warn
from epicorrect.schemas.panel import Floats, Panel

ENOUGH_RISES = 9  # nine rises and no fall are a one in 3.6 million chance for independent values


def warn_if_running_total(panel: Panel, name: str, values: Floats) -> None:
    """Warn if a column of counts per period rises again and again, and next to never falls."""
    warn_of_rises(panel, name, *moves(panel, values))


def warn_of_rises(panel: Panel, name: str, rises: Floats, falls: Floats) -> None:
    """The same, from `moves`."""
    suspect = (rises >= ENOUGH_RISES) & (falls <= rises / 20)
    # Among many series, a few are simply in the growth phase of an outbreak.
    if suspect.any() and suspect.sum() >= (rises + falls >= ENOUGH_RISES).sum() / 10:
        warn(
            f"Column {name} almost never falls{panel.series_names(suspect)}, so it looks like a running total. "
            f"If it is, read it with cumulative=True (--cumulative), or cumulative=['{name}'] "
            f"(--cumulative-column {name}) for it alone."
        )


def warn_if_not_running_total(panel: Panel, name: str, values: Floats) -> None:
    """Warn if a column of running totals falls far more often than revisions explain."""
    rises, falls = moves(panel, values)
    suspect = (falls >= 2) & (falls > rises / 4)
    if suspect.any():
        warn(
            f"Column {name} was read as a running total but often falls{panel.series_names(suspect)}, so it "
            "looks like daily counts. If it is, leave out cumulative= (--cumulative), or name only the running "
            f"totals with --cumulative-column. A header such as total_{name} is read as daily if --column names it."
        )


def moves(panel: Panel, values: Floats) -> tuple[Floats, Floats]:
    """How often each series rises, and how often it falls."""
    known = ~np.isnan(values)
    rows = panel.where(known)
    step = rows.steps(values if rows is panel else values[known])
    return rows.total(step > 0), rows.total(step < 0)
