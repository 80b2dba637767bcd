"""Which rows of a source to keep: the places asked for, each date once."""

from collections.abc import Sequence

import pandas as pd

from epicorrect.adapters.layout import ROLES
from epicorrect.schemas import places
from epicorrect.schemas.errors import DataError, bad_rows, count, repeated_rows, warn


def select_places(frame: pd.DataFrame, wanted: Sequence[str], *, aggregates: bool) -> tuple[pd.DataFrame, list[str]]:
    """The rows to keep, and the entries left out as not being countries: those with a ``name`` and no ``location``."""
    if "location" not in frame:
        if len(wanted) > 1:
            raise DataError(
                "It has no column of places to choose from. Name one with columns= (--column location=NAME)."
            )
        return frame.assign(location=places.country_code(wanted[0]) or wanted[0]) if wanted else frame, []
    other = frame["location"].isna() & frame.get("name", frame["location"]).notna()
    if other.any():
        frame = frame.assign(location=frame["location"].astype(object).where(~other, frame["name"]))
    if (unnamed := frame["location"].isna()).any():
        cure = "Name the place on every row."
        raise bad_rows("The place is blank", frame.loc[unnamed, ["date"]], cure)
    if wanted:
        return frame[frame["location"].isin(places.find(wanted, frame["location"].unique()))], []
    if aggregates or not other.any():
        return frame, []
    if other.all():
        raise DataError("None of its places has a country's code. Keep them all with aggregates=True (--aggregates).")
    return frame[~other], sorted(frame.loc[other, "location"].unique())


def drop_repeats(frame: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """One row for each series and date. Copies are merged, even if one has blanks; rows that differ are an error."""
    identity = [*keys, "date"]
    repeated = frame.duplicated(identity, keep=False).to_numpy()
    if not repeated.any():
        return frame
    groups = frame[repeated].groupby(identity, dropna=False, sort=False)
    differ = (groups.nunique() > 1).any(axis=1).to_numpy()[groups.ngroup().to_numpy()]
    if differ.any():
        shown = [key for key in keys if key != "part"]
        raise repeated_rows(frame[repeated][differ], shown)
    first = ~frame.duplicated(identity).to_numpy()
    merged = groups.first().reset_index().set_axis(frame.index[repeated & first])[frame.columns]
    warn(f"Dropped {count(int((~first).sum()), 'repeated row')}, with no value that differs from the row kept.")
    return pd.concat([frame[~repeated], merged]) if not repeated.all() else merged


def in_order(frame: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Sorted by series and date, with the keys first, then our columns, then the rest."""
    order = list(dict.fromkeys([*keys, *(name for name in ROLES if name in frame), *frame.columns]))
    return frame[order].sort_values([*keys, "date"], ignore_index=True)
