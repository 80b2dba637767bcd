"""How much each row tests, and what is wrong with it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from epicorrect.correction.cases import absorb_revisions, frozen_since
from epicorrect.correction.testing import Reports, find_reports, negatives_per_day, one_day_after_a_week
from epicorrect.schemas.errors import DataError, bad_rows
from epicorrect.schemas.panel import Floats, Ints, Mask, Panel, zero_filled

TEST_WINDOW = 7
POOL_WINDOW = 180  # the paper leaves out everyone found during its wave, which is 181 days long
MAX_WINDOW = 36_500
LOW_TESTING = 0.005  # below this a, voluntary tests find under 1.5% of the infections that symptoms miss
ROUNDING = 1e-6  # of one test


@dataclass(frozen=True)
class Intensity:
    """What every method starts from, in the panel's order."""

    cases: Floats  # with revisions absorbed
    tau: Floats  # negative tests per day for each person not recently positive; NaN without tests
    antigen: Callable[[], Floats]  # the part of tau that is antigen tests; NaN without tests
    flags: dict[str, Mask]
    reports: Reports
    frozen: Ints  # as `frozen_since` gives it
    excess: Floats  # for each series, the negative cases that its earlier days could not absorb


def measure(panel: Panel, counts: pd.DataFrame, test_window: int, pool_window: int) -> Intensity:
    """Measure the rate of voluntary testing as in the Discussion of Pedersen et al. (2024)."""
    reported, tests, population = (panel.floats(counts[name]) for name in ("cases", "tests", "population"))
    cases, excess = absorb_revisions(panel, reported)
    positives, revised = cases, reported < 0
    if "positives" in counts:
        given = panel.floats(counts["positives"])
        positives = absorb_revisions(panel, np.where(np.isnan(given), reported, given))[0]
        revised |= given < 0

    reports = find_reports(panel, counts)
    negatives = negatives_per_day(panel, reports, tests, positives, test_window)
    pool = population - (panel.window_sum(cases, pool_window + 1) - zero_filled(cases))
    untested = np.isnan(negatives)
    frozen = frozen_since(panel, reported)

    flags = {
        "no_cases": np.isnan(cases),
        "no_population": np.isnan(population),
        "revised": revised,
        "frozen": frozen >= 0,
        "after_gap": panel.after_hole | one_day_after_a_week(panel, reported) | one_day_after_a_week(panel, tests),
        "tests_break": reports.broken,
        "tests_carried": ~reports.rows & ~untested,
        "no_tests": untested,
        "cases_exceed_tests": negatives < -ROUNDING,
        "cases_exceed_population": pool < 1,
    }

    def antigen() -> Floats:
        if "antigen_tests" not in counts:
            raise DataError("antigen_stages needs a column antigen_tests: those of the tests that are antigen tests.")
        given = counts.reindex(columns=["antigen_tests", "antigen_positives"]).fillna(0)
        rapid, found = (panel.floats(values) for _, values in given.items())
        if (over := panel.restore(rapid > tests)).any():
            rows = counts[over].filter(["date", "tests", "antigen_tests"])
            raise bad_rows("There are more antigen_tests than tests", rows, "tests must count both kinds.")
        rate = negatives_per_day(panel, reports, rapid, found, test_window)
        return np.asarray(np.clip(rate, 0, np.maximum(negatives, 0)) / np.maximum(pool, 1))

    return Intensity(cases, np.maximum(negatives, 0) / np.maximum(pool, 1), antigen, flags, reports, frozen, excess)


def low_testing(a: Floats, intensity: Intensity) -> Mask:
    """Rows whose measured testing is too low to move the estimate."""
    return (a < LOW_TESTING) & ~intensity.flags["no_tests"] & ~intensity.flags["cases_exceed_tests"]
