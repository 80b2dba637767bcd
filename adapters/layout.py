"""What an adapter says about its source, and how a table's columns are found and read by that."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from epicorrect.adapters.decoding.cells import key
from epicorrect.adapters.decoding.numbers import Kind
from epicorrect.adapters.decoding.table import Table
from epicorrect.schemas.errors import DataError, bad_rows, show, some, suggestion
from epicorrect.schemas.places import country_code

COUNTED = ("cases", "tests", "positives", "antigen_tests", "antigen_positives", "deaths")
ROLES = (
    "location",
    "date",
    "cases",
    "tests",
    "population",
    "positives",
    "antigen_tests",
    "antigen_positives",
    "deaths",
    "median_age",
    "tests_unit",
    "variant_share",
)
TEXTS = ("location", "tests_unit", "name", "level", "region")
KINDS: dict[str, Kind] = {"population": "whole", "median_age": "fraction", "variant_share": "fraction"}


def countries(frame: pd.DataFrame) -> pd.DataFrame:
    """Put alpha-3 codes in ``location``, and a blank for whatever is not a country."""
    codes = frame["location"].dropna().unique()
    names = frame["name"].fillna(frame["location"]) if "name" in frame else frame["location"]
    return frame.assign(location=frame["location"].map({code: country_code(code) for code in codes}), name=names)


@dataclass(frozen=True)
class Layout:
    """One form of a publisher's file."""

    name: str
    columns: Mapping[str, str]  # the source's header for each of our names
    required: Sequence[str]  # of our names; a file with all of these, if they include a count, has this layout
    marks: Sequence[str]  # headers typical of the source, by which it is still known after a column is renamed
    enough: int  # of the marks
    implied: Mapping[str, Sequence[str]] = field(default_factory=dict)  # required if one of these headers is there
    locate: Callable[[pd.DataFrame], pd.DataFrame] = countries
    finish: Callable[[pd.DataFrame, list[str]], pd.DataFrame] | None = None  # gets rows without repeats, and their keys

    def fit(self, table: Table) -> int:
        """How many of this layout's headers the table has; 0 if it is not this source's."""
        complete = all(table.has(self.columns[name]) for name in self.required) and not set(COUNTED).isdisjoint(
            self.required
        )
        return sum(map(table.has, self.headers)) if complete or sum(map(table.has, self.marks)) >= self.enough else 0

    @property
    def headers(self) -> set[str]:
        return {*self.columns.values(), *self.marks}

    def match(self, table: Table, given: Mapping[str, str]) -> dict[str, str]:
        """The table's header for each of our names. A column that the user added under our name counts too."""
        own = {role: role for role in ROLES if key(role) not in map(key, self.headers) and role not in self.columns}
        names = {**own, **self.columns}
        found = {name: header for name, theirs in names.items() if name not in given and (header := table.find(theirs))}
        found |= named(table, given)
        implied = [name for name, signs in self.implied.items() if any(map(table.has, signs))]
        for name in (*self.required, *implied):
            if name not in found and not (name == "tests" and "total_tests" in found):
                cure = f"--column {name}=NAME" if name in ROLES else ""
                raise missing_column(table, f"This {self.name} file", self.columns[name], self.columns.values(), cure)
        return found


def missing_column(table: Table, subject: str, header: str, expected: Iterable[str], option: str) -> DataError:
    """The error for a column that was renamed or is gone."""
    unused = [each for each in table.headers if key(each) not in map(key, expected)]
    return DataError(
        f"{subject} has no column {header}.{suggestion(header, unused)}\n"
        f"Expected: {some(expected, 12)}.\nFound: {some(table.headers, 24)}."
        + (f"\nIf it has another name, give it with columns= ({option})." if option else "")
    )


def named(table: Table, given: Mapping[str, str]) -> dict[str, str]:
    """The headers that the user named, as the table spells them."""
    found = {}
    for name, typed in given.items():
        if not (header := table.find(typed)):
            raise DataError(
                f"It has no column {show(typed)}.{suggestion(typed, table.headers)}\nFound: {some(table.headers, 24)}."
            )
        found[name] = header
    return found


def by_alias(
    table: Table, aliases: Mapping[str, Sequence[str]], given: Mapping[str, str], taken: Iterable[str] = ()
) -> dict[str, str]:
    """The header for each name: the one given, or else the only one from its likeliest group of aliases."""
    if unknown := [name for name in given if name not in aliases]:
        raise DataError(
            f"columns= (--column) takes {some(aliases, 12)}, not {show(unknown[0])}.{suggestion(unknown[0], aliases)}"
        )
    found = named(table, given)
    used = {*taken, *found.values()}
    for name, groups in aliases.items():
        for group in () if name in given else (name, *groups):
            headers = {header for alias in group.split() if table.has(alias) and (header := table.find(alias))} - used
            if len(headers) > 1 and name != "location":
                raise DataError(
                    f"{some(sorted(headers))} could each be {name}. Choose with columns= (--column {name}=NAME)."
                )
            if headers:
                found[name] = max(sorted(headers), key=lambda header: table.cells[header].nunique())
                break
    return found


def alias_keys(aliases: Mapping[str, Sequence[str]]) -> set[str]:
    """The keys of every header that these aliases accept."""
    return {key(alias) for name, groups in aliases.items() for group in (name, *groups) for alias in group.split()}


def extract(table: Table, found: Mapping[str, str], counts: Kind = "count") -> pd.DataFrame:
    """The columns of a table's body under our names, each read as its name requires."""

    def column(name: str, header: str) -> pd.Series:
        if name == "date":
            return _last_days(table.dates(header)[0], key(header))
        if name in TEXTS:
            return table.text(header)
        values = table.numbers(header, KINDS.get(name, counts))
        if name in COUNTED and not table.hints.decimal:
            _refuse_lost_thousands(values.rename(header))
        return values

    table.understood["columns"] = {name: found[name] for name in ROLES if name in found}
    return pd.DataFrame({name: column(name, header) for name, header in found.items()}, copy=False)


def _last_days(dates: pd.Series, header: str) -> pd.Series:
    """Dates whose header shows that they open a week or a month, moved to its last day."""
    if "month" in header and dates.dt.is_month_start.all():
        return dates + pd.offsets.MonthEnd()
    return dates + pd.Timedelta(days=6) if re.match("week(start|begin|commenc)", header) else dates


def _refuse_lost_thousands(values: pd.Series) -> None:
    """A spreadsheet in another language turns 987, 1.230 and 1.045 into 987, 1.23 and 1.045."""
    fractions = values[values - values.round() != 0].dropna()
    if (
        len(fractions)
        and max(100, 2 * fractions.abs().max()) < values.max() < 1000
        and (fractions.abs() > 1).all()
        and fractions.equals(fractions.round(3))
    ):
        raise bad_rows(
            f"Column {show(values.name)} has small fractions among whole counts in the hundreds",
            fractions.to_frame(),
            "A spreadsheet probably took a thousands mark for a decimal one: use the file as it was before. "
            "If they are right, confirm the mark with decimal= (--decimal).",
        )
