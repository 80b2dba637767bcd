"""The European Centre for Disease Prevention and Control's weekly cases and tests, dated by each week's Sunday."""

import pandas as pd

from epicorrect.adapters.layout import Layout, countries

ADDRESSES = {"ecdc": "https://opendata.ecdc.europa.eu/covid19/testing/csv/data.csv"}


def _locate(frame: pd.DataFrame) -> pd.DataFrame:
    """Some releases list regions below each country, under the country's code."""
    if "level" not in frame:
        return countries(frame)
    national = frame["level"].str.casefold() != "subnational"
    return countries(frame.assign(location=frame["location"].where(national), name=frame.get("region", frame["level"])))


LAYOUT = Layout(
    "ECDC",
    {
        "location": "country_code",
        "date": "year_week",
        "cases": "new_cases",
        "tests": "tests_done",
        "population": "population",
        "level": "level",
        "region": "region",
    },
    required=("location", "date", "cases", "tests", "population"),
    marks=("year_week", "tests_done", "testing_rate", "region_name", "testing_data_source"),
    enough=3,
    locate=_locate,
)
