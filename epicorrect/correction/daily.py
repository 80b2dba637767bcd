"""The correction itself: every row of every series at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from epicorrect.correction.cases import absorb_revisions, frozen_since
from epicorrect.correction.flags import flag_column, warn_about
from epicorrect.correction.methods.base import Estimate, Testing, Value
from epicorrect.correction.testing import CARRY_DAYS, find_reports, negatives_per_day, one_day_after_a_week
from epicorrect.schemas.errors import DataError, bad_rows, count, show, some, warn
from epicorrect.schemas.panel import Floats, Ints, Mask, Panel, as_dates, zero_filled
from epicorrect.schemas.suspicions import warn_if_running_total

ADDED = ("a", "ascertainment", "infections", "flag")
SPLIT = ("found_by_symptoms", "found_by_testing", "not_found")
MISSING_TESTS = ("zero", "nan", "raise")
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
    details: dict[str, str]  # for the flags' warnings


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
    frozen = frozen_since(panel, reported)

    flags = {
        "no_cases": np.isnan(cases),
        "no_population": np.isnan(population),
        "revised": revised,
        "frozen": frozen >= 0,
        "after_gap": panel.after_hole | one_day_after_a_week(panel, reported) | one_day_after_a_week(panel, tests),
        "tests_break": reports.broken,
        "tests_carried": ~reports.rows & ~np.isnan(negatives),
        "no_tests": np.isnan(negatives),
        "cases_exceed_tests": negatives < -ROUNDING,
        "cases_exceed_population": pool < 1,
    }
    details = {"frozen": _frozen_dates(panel, frozen)}
    if (excess > ROUNDING).any():
        details["revised"] = (
            f" Earlier days were too few to absorb {count(excess.sum(), 'case')}"
            f"{panel.names((excess > ROUNDING)[panel.series])}, which were left out."
        )

    def antigen() -> Floats:
        if "antigen_tests" not in counts:
            raise DataError("antigen_stages needs a column antigen_tests: those of the tests that are antigen tests.")
        given = counts.reindex(columns=["antigen_tests", "antigen_positives"]).fillna(0)
        rapid, found = (panel.floats(values) for _, values in given.items())
        if (over := panel.restore(rapid > tests)).any():
            rows = counts.loc[over, ["date", "tests", "antigen_tests"]]
            raise bad_rows("There are more antigen_tests than tests", rows, "tests must count both kinds.")
        rate = negatives_per_day(panel, reports, rapid, found, test_window)
        return np.asarray(np.clip(rate, 0, np.maximum(negatives, 0)) / np.maximum(pool, 1))

    return Intensity(cases, np.maximum(negatives, 0) / np.maximum(pool, 1), antigen, flags, details)


def low_testing(a: Floats, intensity: Intensity) -> Mask:
    """Rows whose measured testing is too low to move the estimate."""
    return (a < LOW_TESTING) & ~intensity.flags["no_tests"] & ~intensity.flags["cases_exceed_tests"]


def correct(
    panel: Panel,
    counts: pd.DataFrame,
    *,
    method: Callable[[Testing], Estimate],
    gamma: Value | list[Value],
    split: bool,
    missing_tests: str,
    test_window: int,
    pool_window: int,
) -> pd.DataFrame:
    """The `ADDED` columns, and the `SPLIT` ones if asked, in the frame's order."""
    if counts["population"].isna().all():
        raise DataError("No place has a population. Give it with population= (--population).")
    if counts["cases"].isna().all():
        raise DataError("Every value of cases is missing, so there is nothing to correct.")
    for name in ("cases", "tests"):
        warn_if_running_total(panel, name, panel.floats(counts[name]))

    intensity = measure(panel, counts, test_window, pool_window)
    tau, untested = intensity.tau, intensity.flags["no_tests"]
    if missing_tests == "raise" and untested.any():
        raise bad_rows(
            f"There is no test count from the last {CARRY_DAYS} days",
            counts.loc[panel.restore(untested), [*panel.keys.columns, "date"]],
            "Cut those dates, or set missing_tests (--missing-tests) to 'zero' or 'nan'.",
        )
    if missing_tests == "zero":
        tau[untested & ~intensity.flags["no_population"]] = 0
    a = tau * sum(1 / each for each in gamma) / max(len(gamma), 1) if isinstance(gamma, list) else tau / gamma
    estimate = method(Testing(panel, tau, gamma, a, lambda: zero_filled(intensity.antigen())))
    ascertainment = estimate.ascertainment
    blind = ascertainment == 0
    infections = intensity.cases / (np.where(blind, np.nan, ascertainment) if blind.any() else ascertainment)
    if "variant_share" in counts:
        infections *= panel.floats(counts["variant_share"])

    added = {"a": a, "ascertainment": ascertainment, "infections": infections}
    flags = intensity.flags | {"low_testing": low_testing(a, intensity) & estimate.bounded, "no_ascertainment": blind}
    used = " Infections are missing there." if missing_tests == "nan" else " a = 0, the largest correction, was used."
    warn_about(panel, flags, intensity.details | {"no_tests": used})
    if not estimate.bounded:
        _warn_if_impossible(panel, infections, panel.floats(counts["population"]))
    result = pd.DataFrame({name: panel.restore(values) for name, values in added.items()}, copy=False)
    result["flag"] = flag_column(panel, flags)
    if split:
        if estimate.by_symptoms is None:
            raise DataError("Only the method pedersen can split infections by how they were found.")
        by_symptoms = estimate.by_symptoms()
        for name, share in zip(
            SPLIT, (by_symptoms, np.maximum(ascertainment - by_symptoms, 0), 1 - ascertainment), strict=True
        ):
            result[name] = panel.restore(infections * share)
    return result


def _warn_if_impossible(panel: Panel, infections: Floats, population: Floats) -> None:
    if (over := panel.window_sum(infections, POOL_WINDOW) > population).any():
        warn(
            f"Estimated infections exceed the whole population within {POOL_WINDOW} days{panel.names(over)}, "
            "so the method's parameters do not suit this data."
        )


def _frozen_dates(panel: Panel, frozen: Ints) -> str:
    """A sentence on when the zeros began, for feeds that are still frozen or else for those that woke again."""
    still = frozen[panel.last & (frozen >= 0)]
    rows = still if len(still) else np.unique(frozen[frozen >= 0])
    dates = map(show, pd.DatetimeIndex(as_dates(panel.day[rows])))
    starts = [f"{name} from {date}".strip() for name, date in zip(panel.labels(panel.series[rows]), dates, strict=True)]
    return f" {'Still frozen' if len(still) else 'Frozen for a time'}: {some(starts)}."
