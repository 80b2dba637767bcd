"""The schemas of counts, corrected counts and surveys."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from epicorrect.schemas.errors import survey_names, warn
from epicorrect.schemas.validation import MAX_SPAN_YEARS, FrameSchema, bounded, column, filled, rule, within_span

MAX_COUNT = 1e15  # below this a float holds every whole number, and no sum overflows
MISPRINTS = 0.1  # of surveys; more unsound intervals than this are a mistake about the columns

_TINY = np.finfo(float).smallest_subnormal
_FINITE = bounded(
    -MAX_COUNT,
    MAX_COUNT,
    "infinite or impossibly large values",
    "Look for a division by zero upstream. Leave unknown values blank.",
)
_NOT_NEGATIVE = bounded(0, np.inf, "negative values", "Leave unknown values blank.")
_FRACTION = bounded(0, 1, "values outside 0 to 1", "If they are percentages, divide them by 100.")
_FILLED = rule(filled, "blanks", "Fill them in, or drop those rows.")
_SPAN = rule(within_span, f"dates that stretch it over more than {MAX_SPAN_YEARS} years", "Is a year mistyped?")
_NAMED = rule(
    filled,
    "blanks",
    "Name every place. pandas.read_csv takes Namibia's code, NA, for a blank unless keep_default_na=False.",
)
_RENAME = "If it has another name, give it with {0}= (--column {0}=NAME)."

_COUNTS = {
    "location": column("text", _NAMED, required=False),
    "date": column("date", _FILLED, _SPAN, absent=_RENAME.format("date")),
    "cases": column("number", _FINITE, absent=_RENAME.format("cases")),
    "tests": column(
        "number",
        _FINITE,
        absent="Join tests from another source with .testcorr.join_tests(other) (--tests-from SOURCE). "
        + _RENAME.format("tests"),
    ),
    "population": column(
        "number",
        _FINITE,
        bounded(_TINY, np.inf, "zero or negative values", "Give the number of people, or a blank."),
        absent="Give the population with population= (--population).",
    ),
    "positives": column("number", _FINITE, required=False),
    "antigen_tests": column("number", _FINITE, _NOT_NEGATIVE, required=False),
    "antigen_positives": column("number", _FINITE, required=False),
    "deaths": column("number", _FINITE, required=False),
    "median_age": column(
        "number",
        bounded(_TINY, 100, "impossible ages", "Leave unknown ones blank."),
        required=False,
    ),
    "tests_unit": column("text", required=False),
    "variant_share": column(
        "number", rule(filled, "blanks", "Use 1 where every case counts."), _FRACTION, required=False
    ),
}

COUNTS = FrameSchema(_COUNTS, name="counts")
"""Reported counts: what the adapters give and ``correct()`` takes."""

_CORRECT_FIRST = "Call .testcorr.correct() first."
CORRECTED = FrameSchema(
    _COUNTS
    | {
        "a": column("number", _NOT_NEGATIVE, rule(lambda a: ~np.isinf(a), "infinite values", _CORRECT_FIRST)),
        "ascertainment": column("number", _FRACTION),
        "infections": column("number", _FINITE, _NOT_NEGATIVE, absent=_CORRECT_FIRST),
        "infections_lower": column("number", _NOT_NEGATIVE, required=False),
        "infections_upper": column("number", _NOT_NEGATIVE, required=False),
        "flag": column("text"),
    },
    name="corrected counts",
)
"""Counts after ``correct()``."""

_SHARE = rule(lambda share: (share > 0) & (share <= 1), "blanks or values outside (0, 1]", "It is a fraction above 0.")
_POSITIVE = rule(
    lambda values: (values > 0) & np.isfinite(values), "blanks or values of 0 or less", "It must be above 0."
)
_NUMBER = rule(np.isfinite, "blanks or infinite values", "It must be a finite number.")
_PARAMETERS = {"rho": _SHARE, "mu": _SHARE, "eta": _SHARE, "gamma": _POSITIVE, "reference_tests": _POSITIVE}


def parameter_schema(name: str) -> FrameSchema:
    """The schema of one parameter that may vary by row. The models check the finer limits of theirs."""
    return FrameSchema({name: column("number", _PARAMETERS.get(name, _NUMBER))}, name="parameters")


_ANY_INTERVAL = FrameSchema(
    {
        "location": column("text", _NAMED, required=False),
        "start": column("date", _FILLED, _SPAN),
        "end": column("date", _FILLED, _SPAN),
        "prevalence": column("number", _FILLED, _FRACTION),
        "lower": column("number", _FRACTION, required=False),
        "upper": column("number", _FRACTION, required=False),
        "n": column("number", _FINITE, _NOT_NEGATIVE, required=False),
        "since": column("date", _SPAN, required=False),
        "lag_days": column(
            "number",
            rule(lambda lag: ~(lag.abs() > 365), "lags of more than a year", "Give the lag in days."),
            required=False,
        ),
        "study": column("text", required=False),
    },
    checks=[
        rule(lambda rows: rows["start"] <= rows["end"], "an end before the start", "Are day and month swapped?"),
        rule(
            lambda rows: rows["start"] >= rows["end"] - pd.Timedelta(days=3 * 365),
            "a sampling window of more than three years",
            "Is a year mistyped?",
        ),
        rule(
            lambda rows: ~(rows.get("since", rows["end"]) > rows["end"]),
            "a since after the end",
            "since is the first day whose infections the survey counts.",
        ),
    ],
    name="surveys",
)


def has_sound_interval(surveys: pd.DataFrame) -> pd.Series:
    """False where the prevalence is outside its own interval."""
    prevalence = surveys["prevalence"]
    return ~((prevalence < surveys.get("lower", 0)) | (prevalence > surveys.get("upper", 1)))


_INTERVAL = rule(
    has_sound_interval,
    "a prevalence outside its own interval",
    "Are lower and upper swapped, or in another unit than the prevalence?",
)
SURVEYS = FrameSchema(_ANY_INTERVAL.columns, checks=[*_ANY_INTERVAL.checks, _INTERVAL], name="surveys")
"""Serosurveys: what ``compare()`` takes."""


def usable_surveys(frame: pd.DataFrame, labels: Mapping[str, str] = {}) -> pd.DataFrame:
    """As ``SURVEYS.validate``, but a misprinted interval here and there, as published tables have, is a warning."""
    surveys = _ANY_INTERVAL.conform(frame, labels=labels)
    unsound = ~has_sound_interval(surveys).to_numpy()
    if unsound.mean() > MISPRINTS:
        SURVEYS.conform(surveys)
    if unsound.any():
        warn(f"The prevalence is outside its own interval, which is not used, for {survey_names(surveys[unsound])}.")
    return surveys
