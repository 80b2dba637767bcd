"""The problems that a row can have, and how they are told to the user."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from epicorrect.schemas.panel import Mask, Panel

MEANINGS = {
    "no_cases": "cases are missing, so infections are too",
    "no_population": "the population is missing, so infections are too",
    "revised": "a negative count was taken off earlier days in proportion",
    "frozen": "cases dropped to zero abruptly and stayed there, so the feed may have died",
    "after_gap": "rows are missing before this one, and their cases may be too",
    "tests_break": "tests are negative or change their unit, so they were not used",
    "tests_carried": "tests are missing, so the last known rate was carried forward",
    "no_tests": "there is no recent test count, so the estimate is not a measurement",
    "cases_exceed_tests": "there are more positives than tests, so a is 0; they may count different kinds of test",
    "cases_exceed_population": "recent cases add up to the whole population, so one of the two is wrong",
    "no_ascertainment": "the method expects no infection to be recorded, so it has no estimate",
    "low_testing": "testing is so low that the correction is nearly 1/rho, and the estimate is probably far too low",
}


def has_flag(column: pd.Series, name: str) -> Mask:
    """The rows of a ``flag`` column that carry this flag."""
    codes, texts = pd.factorize(column, use_na_sentinel=False)
    return np.array([name in str(text).split(",") for text in texts], bool)[codes]


def count_flags(panel: Panel, flags: Mapping[str, Mask]) -> pd.Series:
    """For each series, a dict of its flags and how many rows carry each."""
    totals = np.column_stack([panel.total(rows) for rows in flags.values()])
    return pd.Series([{name: int(rows) for name, rows in zip(flags, own, strict=True) if rows} for own in totals])
