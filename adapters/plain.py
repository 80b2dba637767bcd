"""Any table with a row for each date, under our column names or other usual ones."""

from collections.abc import Iterable, Mapping

import pandas as pd

from epicorrect.adapters.decoding.cells import key
from epicorrect.adapters.decoding.table import Table
from epicorrect.adapters.layout import COUNTED, ROLES, by_alias, missing_column
from epicorrect.schemas.places import are_provinces, country_code

NAME = "plain"
COUNTRY_CODES = "iso_code iso3 iso2 iso alpha_3 country_code"
COUNTRY_NAMES = "country country_name country_region nation"
REGIONS = "state province province_state region county district municipality city"
PLACES = ("place location_name area_name entity", COUNTRY_CODES, COUNTRY_NAMES, REGIONS)
TOTALS = {name: f"total_{name} cumulative_{name} cum_{name} {name}_total {name}_cumulative" for name in COUNTED}

# Groups of headers, the likeliest first.
ALIASES = {
    "location": PLACES,
    "date": (
        "date_reported report_date reporting_date date_rep specimen_date sample_date dato datum fecha",
        "week_ending week_end end_date",
        "week_start week_starting week_beginning week_commencing",
        "day timestamp datetime",
        "year_week iso_week week",
        "month time",
    ),
    "cases": (
        "new_cases daily_cases weekly_cases cases_new new_confirmed reported_cases case_count",
        "confirmed confirmed_cases",
        TOTALS["cases"],
    ),
    "tests": (
        "new_tests daily_tests weekly_tests tests_new new_tested tests_done tests_performed test_count",
        "tested",
        TOTALS["tests"],
    ),
    "population": ("pop population_size inhabitants",),
    "positives": ("new_positives positive_tests", TOTALS["positives"]),
    "antigen_tests": (TOTALS["antigen_tests"],),
    "antigen_positives": (TOTALS["antigen_positives"],),
    "deaths": ("new_deaths daily_deaths weekly_deaths", TOTALS["deaths"]),
    "median_age": (),
    "tests_unit": ("tests_units test_unit",),
    "variant_share": (),
}


def match(table: Table, given: Mapping[str, str], groups: Iterable[str]) -> dict[str, str]:
    """The table's header for each of our names."""
    found = by_alias(table, ALIASES, given, groups)
    if "date" not in found and (first := table.cells.columns[0]) not in table.headers and table.has_dates(first):
        found["date"] = first  # a date index that was saved without a name
    for name in ("date", "cases"):
        if name not in found and (name == "date" or "tests" not in found):
            raise missing_column(
                table,
                "It",
                name,
                ROLES[1:5],
                f"--column {name}=NAME" + (", --column tests=NAME" if name == "cases" else ""),
            )
    return found


def running_totals(found: Mapping[str, str], given: Mapping[str, str]) -> list[str]:
    """The counts whose header says that they are running totals, unless the user chose that column."""
    return [
        name for name in COUNTED if name not in given and key(found.get(name, "")) in map(key, TOTALS[name].split())
    ]


def standard_places(places: pd.Series, header: str) -> pd.Series:
    """Countries as alpha-3 codes, where these are countries; other places under their commonest spelling."""
    names = list(places.value_counts().index)
    codes = {name: country_code(name) for name in names}
    said = key(header) in map(key, f"{COUNTRY_CODES} {COUNTRY_NAMES}".split())
    # Georgia and CA may be states.
    if not said and (key(header) in map(key, REGIONS.split()) or not all(codes.values()) or are_provinces(names)):
        codes = {}
    spelling = {name.casefold(): name for name in reversed(names)}
    return places.map({name: codes.get(name) or spelling[name.casefold()] for name in names})
