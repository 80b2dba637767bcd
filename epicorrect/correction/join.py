"""Tests and population from one source, put on the dates of another."""

import numpy as np
import pandas as pd

from epicorrect.correction.testing import find_reports
from epicorrect.schemas import places
from epicorrect.schemas.errors import DataError, count, some, warn
from epicorrect.schemas.panel import Floats, Ints, Panel

AMONG_TESTS = ("positives", "antigen_tests", "antigen_positives")
ABOUT_TESTS = ("tests", *AMONG_TESTS, "tests_unit")  # replaced together, since each describes the others
ABOUT_PLACES = ("population", "median_age")


def match_series(wanted: pd.DataFrame, panel: Panel, subject: str) -> Ints:
    """The panel's series for each row of ``wanted``, or -1. ``subject`` names those rows in an error."""
    shared = [name for name in panel.keys.columns if name in wanted]
    if "location" in wanted and "location" not in shared and wanted["location"].nunique() > 1:
        raise DataError(
            f"The {subject} are for several places ({some(wanted['location'].unique())}), and the other frame has "
            "no location column. Add one, or keep a single place."
        )
    if not panel.told_apart_by(shared):
        lacking = [
            name for name, values in panel.keys.items() if name not in shared and values.nunique(dropna=False) > 1
        ]
        raise DataError(f"The {subject} need a column {some(lacking)} to say which series each row belongs to.")
    if not shared:
        return np.zeros(len(wanted), np.int64)
    keys = wanted[shared].astype(object)
    if "location" in shared:
        keys["location"] = keys["location"].map(places.match(keys["location"].unique(), panel.keys["location"]))
    series = pd.MultiIndex.from_frame(panel.keys[shared].astype(object).map(places.as_text))
    return series.get_indexer(pd.MultiIndex.from_frame(keys.map(places.as_text))).astype(np.int64)


def join_tests(panel: Panel, source_panel: Panel, source: pd.DataFrame) -> pd.DataFrame:
    """The source's columns about tests and places, for the panel's rows, in its frame's order.

    Each test count is spread evenly over the days that it covers, and summed again over each row's days.
    """
    series = match_series(panel.keys, source_panel, "counts")[panel.series]
    reports = find_reports(source_panel, source)

    def over_rows(values: Floats) -> Floats:
        end, start = (
            reports.panel.total_by(values, reports.days, series, day) for day in (panel.day, panel.day - panel.period)
        )
        return np.round(end - start, 6)

    covered = over_rows(reports.days.astype(np.float64))
    if not covered.any():
        raise DataError(
            "The source of tests has none for these places and dates. "
            f"It has {some(source_panel.labels(np.unique(reports.panel.series))) or 'no places with tests'}."
        )
    if (untested := (panel.total(covered) == 0)[panel.series]).any():
        warn(f"No tests were found for {count(int(untested[panel.first].sum()), 'place')}{panel.names(untested)}.")
    if (partly := (covered > 0) & (covered < panel.period)).any():
        warn(
            f"Tests cover only some days of {count(int(partly.sum()), 'row')}{panel.names(partly)}; "
            "the other days were given the same daily rate."
        )

    scale = panel.period / np.where(covered > 0, covered, np.nan)
    joined = {"tests": over_rows(source_panel.floats(source["tests"])[reports.rows]) * scale}
    for name in filter(source.columns.__contains__, AMONG_TESTS):
        values = source_panel.floats(source[name])[reports.rows]
        complete = over_rows(np.isnan(values).astype(np.float64)) == 0
        joined[name] = np.where(complete, over_rows(values) * scale, np.nan)
    result = pd.DataFrame({name: panel.restore(values) for name, values in joined.items()})
    for name in ("tests_unit", *ABOUT_PLACES):
        if name in source:
            known = source_panel.sort(source[name].notna().to_numpy())
            stated = source[name].array.take(source_panel.sort(np.arange(len(source)))[known])
            result[name] = stated.take(
                panel.restore(source_panel.where(known).locate(series, panel.day)), allow_fill=True
            )
    return result
