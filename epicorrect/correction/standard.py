"""SSI's test-adjusted case count."""

import numpy as np
import pandas as pd

from epicorrect.correction.cases import absorb_revisions
from epicorrect.correction.methods.base import Value
from epicorrect.schemas.errors import count, warn
from epicorrect.schemas.panel import WEEK, Floats, Mask, Panel

ADDED = "standardised_cases"
EXPONENT = 0.7  # attributed to SSI, and known to us only second-hand
REFERENCE_RATE = 0.01  # daily tests per person: about Denmark's in the winter of 2020-21


def standardise(panel: Panel, counts: pd.DataFrame, reference: Value | None, exponent: Value) -> pd.DataFrame:
    """``cases * (reference / tests) ** exponent`` in the frame's order, or NaN without tests."""
    reported, tests = panel.floats(counts["cases"]), panel.floats(counts["tests"])
    cases, tests = absorb_revisions(panel, reported)[0], np.where(tests > 0, tests, np.nan)
    # A week's count on one day is set against that week's tests.
    span = np.where(_lumped(panel, cases) | _lumped(panel, tests), WEEK, panel.period)
    reports = panel.window_sum(np.isfinite(tests).astype(np.float64), span)
    reports[reports == 0] = np.nan
    tests = panel.window_sum(tests, span) / reports
    if reference is None:
        reference = REFERENCE_RATE * panel.floats(counts["population"]) * span / reports
    ratio = reference / tests
    index = np.where(cases == 0, 0, np.where(np.isnan(ratio), np.nan, cases * ratio**exponent))
    for rows, problem in (
        (np.isnan(index) & ~np.isnan(cases), "has no tests or population, so it is blank"),
        (reported < 0, "has negative cases, which were taken off earlier days"),
        (cases > tests * reports, "has more cases than tests, so it is doubtful"),
    ):
        if rows.any():
            warn(f"In {count(int(rows.sum()), 'row')}{panel.names(rows)}, {ADDED} {problem}.")
    return pd.DataFrame({ADDED: panel.restore(index)})


def _lumped(panel: Panel, values: Floats) -> Mask:
    """Rows with a count that comes a week after the last one, or a week before the second."""
    lumped = values > 0
    rows = panel.where(lumped)
    lumped[lumped] = np.where(rows.first, np.roll(rows.gap, -1), rows.gap) == WEEK
    return lumped
