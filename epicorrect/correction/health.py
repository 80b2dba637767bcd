"""A line for each series on how fit its counts are for correction."""

import numpy as np
import pandas as pd

from epicorrect.correction.flags import count_flags
from epicorrect.correction.intensity import POOL_WINDOW, TEST_WINDOW, low_testing, measure
from epicorrect.models.voluntary.parameters import GAMMA
from epicorrect.schemas.panel import WEEK, Floats, Mask, Panel, as_dates
from epicorrect.schemas.suspicions import warn_if_running_total


def check(panel: Panel, counts: pd.DataFrame) -> pd.DataFrame:
    """Span, cadence, test coverage and the flags that ``correct()`` would set at its defaults."""
    counts = counts.assign(**{name: np.nan for name in ("cases", "tests", "population") if name not in counts})
    cases = panel.floats(counts["cases"])
    for name in ("cases", "tests"):
        warn_if_running_total(panel, name, panel.floats(counts[name]))
    intensity = measure(panel, counts, TEST_WINDOW, POOL_WINDOW)
    flags = intensity.flags | {"low_testing": low_testing(intensity.tau / GAMMA, intensity)}
    reports = intensity.reports
    return panel.keys.assign(
        start=as_dates(panel.day[panel.first]),
        end=as_dates(panel.day[panel.last]),
        rows=np.bincount(panel.series),
        cadence=_cadence(panel, cases),
        cases=panel.known_total(cases),
        test_coverage=np.minimum(reports.panel.total(reports.days) / panel.total(panel.period), 1),
        last_test=panel.last_date(panel.latest(reports.rows)),
        frozen_since=panel.last_date(intensity.frozen),
        flags=count_flags(panel, flags),
    )


def _cadence(panel: Panel, cases: Floats) -> np.ndarray:
    """How often rows come, or, on a daily grid, how often they hold cases."""

    def share(rows: Panel, which: Mask) -> Floats:
        """Of each series' days, the share that lies in these gaps."""
        return rows.total(np.where(which, rows.gap, 0)) / np.maximum(rows.total(rows.gap), 1)

    daily, weekly = share(panel, panel.gap < WEEK), share(panel, panel.gap % WEEK == 0)
    reporting = panel.where(np.abs(cases) > 0)
    lumped = share(reporting, (reporting.gap % WEEK == 0) & (cases[np.abs(cases) > 0] >= WEEK))
    choices = {
        "single row": panel.total(panel.gap) == 0,
        "weekly on a daily grid": (daily > 0.9) & (lumped > 0.9),
        "daily and weekly": (daily + weekly > 0.9) & (daily > 0.05) & (np.maximum(weekly, lumped) > 0.2),
        "daily": daily > 0.8,
        "weekly": share(panel, abs(panel.gap - WEEK) <= 1) > 0.7,
        "monthly": share(panel, (panel.gap >= 28) & (panel.gap <= 31)) > 0.9,
    }
    return np.select(list(choices.values()), list(choices), "irregular")
