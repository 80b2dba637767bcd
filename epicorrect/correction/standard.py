"""SSI's test-adjusted case count."""

import numpy as np
import pandas as pd

from epicorrect.correction.methods.base import Value
from epicorrect.correction.testing import find_reports
from epicorrect.schemas.errors import count, warn
from epicorrect.schemas.panel import Panel

ADDED = "standardised_cases"
EXPONENT = 0.7  # attributed to SSI, and known to us only second-hand
REFERENCE_RATE = 0.01  # daily tests per person: about Denmark's in the winter of 2020-21


def standardise(panel: Panel, counts: pd.DataFrame, reference: Value | None, exponent: Value) -> pd.DataFrame:
    """``cases * (reference / tests) ** exponent`` in the frame's order, or NaN without tests."""
    cases, tests = panel.floats(counts["cases"]), panel.floats(counts["tests"])
    if reference is None:
        reports, days = find_reports(panel, counts), np.full(len(tests), np.nan)
        days[reports.rows] = reports.days
        reference = REFERENCE_RATE * panel.floats(counts["population"]) * days
    ratio = reference / np.where(tests > 0, tests, np.nan)
    if (lacking := np.isnan(ratio) & ~np.isnan(cases)).any():
        warn(
            f"{ADDED} is blank in {count(int(lacking.sum()), 'row')} with no tests or population{panel.names(lacking)}."
        )
    return pd.DataFrame({ADDED: panel.restore(np.where(np.isnan(ratio), np.nan, cases * ratio**exponent))})
