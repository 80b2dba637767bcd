"""A population from the user: one number, a mapping, or a table."""

import os
from collections.abc import Hashable, Mapping
from numbers import Real

import numpy as np
import pandas as pd

from epicorrect.adapters import plain
from epicorrect.adapters.decoding.cells import clean
from epicorrect.adapters.decoding.files import File, blaming, find_files
from epicorrect.adapters.decoding.formats import only_table, open_tables
from epicorrect.adapters.decoding.numbers import Readings
from epicorrect.adapters.decoding.table import Hints, Table
from epicorrect.adapters.downloading.addresses import is_address
from epicorrect.adapters.downloading.client import download
from epicorrect.adapters.layout import alias_keys, by_alias, missing_column
from epicorrect.schemas import places
from epicorrect.schemas.errors import DataError, bad_rows, show, some, warn

Population = float | str | os.PathLike[str] | Mapping[str, float] | pd.Series | pd.DataFrame
ALIASES = {"location": (*plain.PLACES, "name code"), "population": plain.ALIASES["population"]}


def set_population(frame: pd.DataFrame, keys: list[str], given: Population) -> pd.DataFrame:
    """Replace the frame's population. Series that a table does not list keep their own."""
    if isinstance(given, str) and not (read := Readings([clean(given)])).unreadable.any() and not read.percent.any():
        given = float(np.fmax(*read.values.values())[0])
    if isinstance(given, Real) and not isinstance(given, bool):
        if not 1 <= float(given) < np.inf:
            raise DataError("The population must be a number of people, at least 1.")
        if keys and (series := len(frame[keys].drop_duplicates())) > 1:
            warn(f"One population, {given:,.0f}, was given to all {series:,} series. A table can give each its own.")
        return frame.assign(population=float(given))

    def parse(source: object) -> tuple[str, pd.DataFrame]:
        table = _open(source)
        with blaming(table.name):
            return table.name, _listed(table, keys)

    name, listed = download(given, parse) if is_address(given) else parse(given)
    with blaming(name):
        shared = [name for name in keys if name in listed]
        if "location" in shared:
            listed = _matched(listed, frame["location"].unique())
        if (twice := listed.duplicated(shared or None, keep=False) | (not shared and len(listed) > 1)).any():
            cure = (
                f"It needs one row for each {' and '.join(keys)}." if keys else "Name the place with locations= (-l)."
            )
            raise bad_rows("It gives more than one population", listed[twice], cure)
        if lacking := [name for name in keys if name not in shared and frame[name].nunique() > 1]:
            raise DataError(f"It needs a column {some(lacking)}, to give each series its own population.")
        if shared:
            values = (
                frame[shared]
                .astype(object)
                .merge(listed.astype(dict.fromkeys(shared, object)), "left", shared)["population"]
                .to_numpy()
            )
        else:
            values = np.full(len(frame), listed["population"].iloc[0])
        if np.isnan(values).all():
            raise DataError(f"It has no population for any of {some(frame[shared[0]].unique())}.")
    return frame.assign(population=np.where(np.isnan(values), frame.get("population", np.nan), values))


def _open(given: object) -> Table:
    if isinstance(given, Mapping | pd.Series):
        given = pd.DataFrame(list(given.items()), columns=["location", "population"])
    if isinstance(given, pd.DataFrame):
        return Table.of_frame("The population table", given, Hints(), {})
    if not (isinstance(given, File) or (isinstance(given, str | os.PathLike) and os.path.exists(given))):  # noqa: PTH110
        raise DataError(f"The population must be a number, such as 5800000, or a table; {show(given)} is neither.")
    tables = open_tables(find_files(given), alias_keys(ALIASES), Hints())
    return only_table(tables, lambda table: table.has("population"), "populations")


def _listed(table: Table, keys: list[str]) -> pd.DataFrame:
    groups = {name: header for name in keys if name != "location" and (header := table.find(name))}
    found = by_alias(table, ALIASES, {}, groups.values()) | groups
    if "population" not in found:
        raise missing_column(table, "It", "population", [*keys, "population"], "")
    table = table.body(found["population"], dated=False)
    columns = {
        name: table.numbers(header, "whole") if name == "population" else table.text(header)
        for name, header in found.items()
    }
    return pd.DataFrame(columns).drop_duplicates()


def _matched(listed: pd.DataFrame, known: "np.ndarray | pd.api.extensions.ExtensionArray") -> pd.DataFrame:
    """The rows for the frame's places, under the frame's names for them."""
    names: dict[Hashable, Hashable] = places.match(listed["location"].dropna().unique(), list(known))
    return listed.assign(location=listed["location"].map(names)).dropna(subset="location").drop_duplicates()
