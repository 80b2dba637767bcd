"""The World Health Organization's daily and weekly cases. They come without tests or population."""

import pandas as pd

from epicorrect.adapters.layout import COUNTED, Layout, countries

ADDRESSES = {"who": "https://srhdpeuwpubsa.blob.core.windows.net/whdh/COVID/WHO-COVID-19-global-daily-data.csv"}
ISLANDS = ("XA", "XB", "XC")  # Bonaire, Saba and Sint Eustatius, which ISO 3166 and later files count as one


def _locate(frame: pd.DataFrame) -> pd.DataFrame:
    island = frame["location"].isin(ISLANDS)
    return countries(
        frame.assign(location=frame["location"].mask(island, "BQ"), part=frame["location"].where(island, ""))
    )


def _join_islands(frame: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    parts = frame["location"].isin(frame.loc[frame["part"] != "", "location"].unique())
    islands = frame[parts].groupby([*keys, "date"])
    joined = islands.first()
    joined.update(islands[[name for name in COUNTED if name in frame]].sum(min_count=1))
    return pd.concat([frame[~parts], joined.reset_index()]) if parts.any() else frame


LAYOUT = Layout(
    "WHO",
    {
        "location": "Country_code",
        "name": "Country",
        "date": "Date_reported",
        "cases": "New_cases",
        "deaths": "New_deaths",
    },
    required=("location", "date", "cases"),
    marks=("Date_reported", "Country_code", "WHO_region", "Cumulative_cases"),
    enough=3,
    locate=_locate,
    finish=_join_islands,
)
