"""Denmark's Statens Serum Institut: the surveillance files, alone, in a folder or in their zip.

The files count people, once a day, and leave out those who tested positive before (``0_read_me.txt``).
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from epicorrect.adapters.decoding.cells import key
from epicorrect.adapters.decoding.files import File, Input, blaming, find_files, stem_of
from epicorrect.adapters.decoding.formats import only_table, open_tables
from epicorrect.adapters.decoding.table import Hints, Table
from epicorrect.adapters.downloading.client import opened
from epicorrect.adapters.layout import Layout, extract, missing_column
from epicorrect.adapters.rows import drop_repeats
from epicorrect.schemas.errors import DataError, bad_rows, show, some, warn
from epicorrect.schemas.places import EXONYMS
from epicorrect.schemas.sorting import day_numbers

POPULATION = 5_873_420  # on 1 January 2022, as ECDC's testing file gives it
PCR, ANTIGEN, DEATHS = "Test_pos_over_time", "Test_pos_over_time_antigen", "Deaths_over_time"
CASES, TESTS, PEOPLE = (
    "Municipality_cases_time_series",
    "Municipality_tested_persons_time_series",
    "Municipality_test_pos",
)
MUNICIPAL_DATES = ("SampleDate", "date_sample", "PrDate_adjusted")
NOT_MUNICIPALITIES = ("na", "christiansø")  # no address, and some islets that the state governs
NEGLIGIBLE = 0.01  # of tests

NATIONAL = Layout(
    "SSI",
    {"date": "Date", "cases": "NewPositive", "tests": "NotPrevPos"},
    required=("date", "cases", "tests"),
    marks=("NewPositive", "NotPrevPos", "PosPct", "PrevPos", "Tested_kumulativ"),
    enough=2,
)
DEAD = Layout("SSI deaths", {"date": "Dato", "deaths": "Antal_døde"}, required=("date", "deaths"), marks=(), enough=1)
POPULATIONS = Layout(
    "SSI population",
    {"location": "Kommune_(navn)", "population": "Befolkningstal"},
    required=("location", "population"),
    marks=(),
    enough=1,
)
VARIANTS = Layout(
    "SSI variant",
    {"date": "date", "variant_share": "omicron_percent"},
    required=("date", "variant_share"),
    marks=("omicron_percent", "confirmed_omicron", "other_variants"),
    enough=1,
)
KNOWN = {key(name) for each in (NATIONAL, DEAD, POPULATIONS, VARIANTS) for name in (*each.headers, *MUNICIPAL_DATES)}


@dataclass(frozen=True)
class Archive:
    """SSI's files, by their names."""

    files: list[File]
    hints: Hints

    def has(self, stem: str) -> bool:
        return any(stem_of(file.name) == stem.casefold() for file in self.files)

    def table(self, stem: str) -> Table:
        files = [file for file in self.files if stem_of(file.name) == stem.casefold()]
        if not files:
            raise DataError(f"This needs SSI's {stem}.csv. Give the folder or zip that holds it.")
        return only_table(open_tables(files, KNOWN, self.hints), lambda _: True, stem)


def national(pcr: Table, archive: Archive, given: Mapping[str, str], *, antigen: bool) -> pd.DataFrame:
    """PCR cases, with tests and positives summed over PCR and, if wanted and there, antigen."""
    frame = _series(pcr, NATIONAL, given)
    frame = frame.assign(location="DNK", positives=frame.get("positives", frame["cases"]))
    notes = pcr.understood.setdefault("notes", [])
    if "population" not in frame:
        frame["population"] = float(POPULATION)
    if stem_of(pcr.name) == ANTIGEN.casefold():
        warn("These are SSI's antigen tests alone, so cases are antigen positives. Give the folder to include PCR.")
    elif antigen and archive.has(ANTIGEN):
        rapid = _series(archive.table(ANTIGEN), NATIONAL, given)
        outside = (frame["date"] < rapid["date"].min()) | (frame["date"] > rapid["date"].max())
        added = rapid.set_index("date").reindex(frame["date"]).set_axis(frame.index).mask(outside, 0, axis=0)
        last_week = frame["date"].isin(rapid["date"].nlargest(7))
        if (
            frame["date"].max() > rapid["date"].max()
            and added["tests"][last_week].sum() > NEGLIGIBLE * frame["tests"][last_week].sum()
        ):
            warn(f"SSI's antigen tests end on {show(rapid['date'].max())}. Later days count PCR tests only.")
        frame = frame.assign(tests=frame["tests"] + added["tests"], positives=frame["positives"] + added["cases"])
        frame = frame.assign(antigen_tests=added["tests"], antigen_positives=added["cases"])
        notes.append("Tests are PCR and antigen; cases are PCR positives.")
    else:
        notes.append("Tests are PCR only.")
    if archive.has(DEATHS):
        deaths = _series(archive.table(DEATHS), DEAD, {}).set_index("date")["deaths"]
        frame["deaths"] = deaths.reindex(frame["date"], fill_value=0).to_numpy()
        frame["deaths"] = frame["deaths"].mask(frame["date"] > deaths.index.max())
    return frame


def municipalities(archive: Archive) -> tuple[pd.DataFrame, dict[str, Any]]:
    """PCR cases and tests for each municipality, and how the table of cases was understood."""
    table, listed = archive.table(CASES), _populations(archive.table(PEOPLE))
    wide = {"cases": _wide(table), "tests": _wide(archive.table(TESTS))}

    days = pd.date_range(
        min(each.index.min() for each in wide.values()), max(each.index.max() for each in wide.values())
    )
    names = sorted({*wide["cases"], *wide["tests"]})
    left_out = [name for name in names if name.casefold() in NOT_MUNICIPALITIES]
    if lost := wide["cases"].filter(left_out).sum().sum():
        warn(f"Left out {lost:,.0f} cases that belong to no municipality ({some(left_out)}).")
    index = pd.MultiIndex.from_product(
        [[name for name in names if name not in left_out], days], names=["location", "date"]
    )
    frame = index.to_frame(index=False)
    for name, values in wide.items():
        # The tables skip days on which nothing happened.
        filled = values.reindex(days[days <= values.index.max()], fill_value=0).reindex(days)
        frame[name] = filled.reindex(columns=index.unique("location")).to_numpy().ravel("F")
    frame["population"] = frame["location"].map(listed.set_index("location")["population"])
    return frame, table.understood | {
        "layout": "SSI municipalities",
        "left_out": left_out,
        "notes": ["Tests are PCR only."],
    }


def variant_table(table: Table) -> pd.DataFrame:
    """Omicron's share of cases on the days that have one."""
    with blaming(table.name):
        found = VARIANTS.match(table, {})
        table = table.body(found["date"])
        frame = drop_repeats(extract(table, found), [])
        signs = table.percent_signs(found["variant_share"])
        if len(signs) != 1:
            raise DataError("omicron_percent must have values, all with a percent sign or all without.")
        frame["variant_share"] /= 1 if True in signs else 100
        if (bad := (frame["variant_share"] < 0) | (frame["variant_share"] > 1)).any():
            raise bad_rows(
                "omicron_percent is outside 0 to 100",
                table.cells.loc[frame.index[bad], list(found.values())],
                "Correct it.",
            )
    return frame.dropna(subset="variant_share").sort_values("date").assign(location="DNK")


def variant_share(dates: pd.Series, source: Input, hints: Hints) -> np.ndarray:
    """Omicron's share on these dates: 0 before the variant table, 1 after it, and interpolated over its blanks."""

    def parse(files: Input) -> pd.DataFrame:
        tables = open_tables(find_files(files), KNOWN, hints)
        return variant_table(only_table(tables, lambda each: bool(VARIANTS.fit(each)), "variants"))

    known = opened(source, parse)
    end, last = known[["date", "variant_share"]].iloc[-1]
    if last < 0.9 and dates.max() > end:
        warn(f"The variant table ends on {show(end)} at {last:.0%}. Later days were taken as 100% Omicron.")
    return np.asarray(
        np.interp(day_numbers(dates), day_numbers(known["date"]), known["variant_share"], left=0, right=1)
    )


def checked(file: File) -> File:
    """One of SSI's files, once it has been read by itself without error."""
    stem = next(each for each in (PCR, ANTIGEN, DEATHS, CASES, TESTS, PEOPLE) if Archive([file], Hints()).has(each))
    table = Archive([file], Hints()).table(stem)
    if stem in (PCR, ANTIGEN, DEATHS):
        _series(table, DEAD if stem == DEATHS else NATIONAL, {})
    else:
        (_populations if stem == PEOPLE else _wide)(table)
    return file


def _populations(table: Table) -> pd.DataFrame:
    with blaming(table.name):
        found = POPULATIONS.match(table, {})
        listed = extract(table.body(found["population"], dated=False), found).drop_duplicates()
        if (twice := listed["location"].duplicated(keep=False)).any():
            raise bad_rows("It gives more than one population", listed[twice], "Keep one row for each municipality.")
    return listed


def _series(table: Table, layout: Layout, given: Mapping[str, str]) -> pd.DataFrame:
    with blaming(table.name):
        found = layout.match(table, given)
        return drop_repeats(extract(table.body(found["date"]), found, "whole"), [])


def _wide(table: Table) -> pd.DataFrame:
    """A table with a column for each municipality, indexed by date."""
    with blaming(table.name):
        if not (date := next(filter(None, map(table.find, MUNICIPAL_DATES)), None)):
            raise missing_column(table, "This SSI file", MUNICIPAL_DATES[0], MUNICIPAL_DATES, "")
        table = table.body(date)
        names = [name for name in table.headers if name != date and key(name) not in ("total", "ialt")]
        columns = {EXONYMS.get(name, name): table.numbers(name, "whole") for name in names}
        return drop_repeats(pd.DataFrame({"date": table.dates(date)[0], **columns}), []).set_index("date")
