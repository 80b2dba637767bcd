"""Our World in Data: the legacy file, the compact file and the testing database.

Hasell et al. (2020), A cross-country database of COVID-19 testing, Scientific Data 7, 345.
"""

import numpy as np
import pandas as pd

from epicorrect.adapters.layout import Layout, countries
from epicorrect.adapters.running import spread
from epicorrect.schemas.errors import count, warn
from epicorrect.schemas.panel import Floats, Panel

ADDRESSES = {
    "owid": "https://catalog.ourworldindata.org/garden/covid/latest/compact/compact.csv",
    "owid-legacy": "https://raw.githubusercontent.com/owid/covid-19-data/master/public/data/owid-covid-data.csv",
    "owid-testing": "https://github.com/owid/covid-19-data/raw/master/public/data/testing/"
    "covid-testing-all-observations.csv",
}
COLUMNS = {
    "date": "date",
    "cases": "new_cases",
    "total_cases": "total_cases",
    "tests": "new_tests",
    "total_tests": "total_tests",
    "population": "population",
    "deaths": "new_deaths",
    "median_age": "median_age",
    "tests_unit": "tests_units",
}
MARKS = ("new_cases_smoothed", "total_cases_per_million", "new_cases_per_million", "tests_per_case", "tests_units")
IMPLIED = {"cases": ("total_cases", "new_cases_smoothed"), "tests": ("tests_units", "new_tests_smoothed")}


def _finish(frame: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    panel, filled = Panel.of(frame, keys), {}
    if "total_tests" in frame:
        daily = panel.floats(frame["tests"]) if "tests" in frame else np.full(len(frame), np.nan)
        filled["tests"] = spread(panel, daily, panel.floats(frame["total_tests"]), frame.get("tests_unit"))
    if "total_cases" in frame:
        filled["cases"] = _restore_cases(panel, panel.floats(frame["cases"]), panel.floats(frame["total_cases"]))
    return frame.assign(**{name: panel.restore(values) for name, values in filled.items()})


def _restore_cases(panel: Panel, cases: Floats, total: Floats) -> Floats:
    """OWID blanks recounts and backlogs in its daily cases, while its total keeps them."""
    step = np.diff(total, prepend=np.nan)
    if (blanked := np.isnan(cases) & (np.abs(step) > 0) & ~panel.first & ~panel.after_hole).any():
        warn(
            f"OWID leaves new_cases blank on {count(int(blanked.sum()), 'day')} when total_cases moves"
            f"{panel.names(blanked)}. The change in the total was used, so that totals hold."
        )
    return np.where(blanked, step, cases)


def _locate_entities(frame: pd.DataFrame) -> pd.DataFrame:
    """``Entity`` is "Country - units". Where a country has several series, the one with the most rows stands for it."""
    parts = frame["name"].str.replace(" [\u2013\u2014] ", " - ", regex=True).str.partition(" - ")
    rows = frame.groupby("name")["name"].transform("size")
    chosen = frame.assign(rows=rows).sort_values(["rows", "name"]).groupby(parts[0])["name"].last()
    main = frame["name"].isin(chosen)
    names = parts[0].where(main, frame["name"])
    return countries(
        frame.assign(location=frame["location"].where(main), name=names, tests_unit=parts[2].where(parts[2] != ""))
    )


LEGACY = Layout(
    "OWID legacy",
    {"location": "iso_code", "name": "location", **COLUMNS},
    required=("location", "date"),
    marks=("iso_code", *MARKS),
    enough=2,
    implied=IMPLIED,
    finish=_finish,
)
COMPACT = Layout(
    "OWID compact",
    {"location": "code", "name": "country", **COLUMNS},
    required=("location", "date"),
    marks=MARKS,
    enough=2,
    implied=IMPLIED,
    finish=_finish,
)
TESTING = Layout(
    "OWID testing",
    {
        "location": "ISO code",
        "name": "Entity",
        "date": "Date",
        "tests": "Daily change in cumulative total",
        "total_tests": "Cumulative total",
    },
    required=("location", "name", "date", "tests"),
    marks=(
        "Entity",
        "Source label",
        "Cumulative total",
        "Daily change in cumulative total",
        "7-day smoothed daily change",
    ),
    enough=2,
    locate=_locate_entities,
    finish=_finish,
)
