"""The correction itself: every row of every series at once."""

from collections.abc import Callable
from functools import cache

import numpy as np
import pandas as pd

from epicorrect.correction.flags import flag_column, warn_about
from epicorrect.correction.intensity import Intensity, low_testing, measure
from epicorrect.correction.methods.base import Estimate, Testing, Value
from epicorrect.correction.testing import CARRY_DAYS
from epicorrect.correction.uncertainty import Interval
from epicorrect.schemas.errors import DataError, bad_rows, warn
from epicorrect.schemas.panel import Floats, Panel, zero_filled
from epicorrect.schemas.suspicions import warn_if_running_total

ADDED = ("a", "ascertainment", "infections", "flag")
BOUNDS = ("infections_lower", "infections_upper")
SPLIT = ("found_by_symptoms", "found_by_testing", "not_found")
MISSING_TESTS = ("zero", "nan", "raise")


def prepare(
    panel: Panel,
    counts: pd.DataFrame,
    *,
    gamma: Value | list[Value],
    missing_tests: str,
    test_window: int,
    pool_window: int,
) -> tuple[Testing, Intensity]:
    """What a method needs, and the measurements behind it."""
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
    intensity.details["no_tests"] = " Infections are missing there." if missing_tests == "nan" else " a = 0 was used."
    antigen = cache(lambda: zero_filled(intensity.antigen()))
    return Testing(panel, counts, intensity.cases, tau, untested, test_window, gamma, antigen), intensity


def infections_from(testing: Testing, ascertainment: Floats) -> Floats:
    """``cases * variant_share / ascertainment``, or NaN if nothing is expected to be recorded."""
    blind = ascertainment == 0
    infections = testing.cases / (np.where(blind, np.nan, ascertainment) if blind.any() else ascertainment)
    if "variant_share" in testing.counts:
        infections *= testing.panel.floats(testing.counts["variant_share"])
    return infections


def correct(
    testing: Testing,
    intensity: Intensity,
    method: Callable[[Testing], Estimate],
    *,
    interval: Interval | None,
    split: bool,
    calibrated: bool,
) -> pd.DataFrame:
    """The `ADDED` columns, and the `BOUNDS` and the `SPLIT` if asked, in the frame's order."""
    panel, estimate = testing.panel, method(testing)
    ascertainment = estimate.ascertainment
    infections = infections_from(testing, ascertainment)
    more: dict[str, Floats] = {}
    if interval:
        if estimate.bounds is None:
            raise DataError("Only the methods pedersen and adaptive have an interval.")
        more |= dict(
            zip(BOUNDS, (infections_from(testing, each) for each in estimate.bounds(interval)[::-1]), strict=True)
        )
    if split:
        if estimate.by_symptoms is None:
            raise DataError("Only the methods pedersen and adaptive can split infections by how they were found.")
        by_symptoms = estimate.by_symptoms()
        shares = (by_symptoms, np.maximum(ascertainment - by_symptoms, 0), 1 - ascertainment)
        more |= {name: infections * share for name, share in zip(SPLIT, shares, strict=True)}

    flags = intensity.flags | {
        "low_testing": low_testing(testing.a, intensity) & (estimate.capped and not calibrated),
        "no_ascertainment": ascertainment == 0,
    }
    warn_about(panel, flags, intensity.details)
    if not estimate.capped:
        _warn_if_impossible(panel, infections, panel.floats(testing.counts["population"]))
    added = (*map(panel.restore, (testing.a, ascertainment, infections)), flag_column(panel, flags))
    return pd.DataFrame(
        dict(zip(ADDED, added, strict=True)) | {name: panel.restore(each) for name, each in more.items()}, copy=False
    )


def _warn_if_impossible(panel: Panel, infections: Floats, population: Floats) -> None:
    if (over := panel.total(infections / population) > 1).any():
        warn(
            f"Estimated infections exceed the whole population{panel.names(over[panel.series])}. Reinfections explain "
            "some of that over years; otherwise the method does not suit this data."
        )
