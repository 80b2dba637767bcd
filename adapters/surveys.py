"""Tables of serosurveys."""

import re
from collections.abc import Mapping

import pandas as pd

from epicorrect.adapters import plain
from epicorrect.adapters.decoding.cells import key
from epicorrect.adapters.decoding.files import Input, blaming, find_files, name_of
from epicorrect.adapters.decoding.formats import only_table, open_tables
from epicorrect.adapters.decoding.table import Hints, Table
from epicorrect.adapters.layout import alias_keys, by_alias, missing_column
from epicorrect.schemas.errors import DataError, bad_rows, count, show, warn
from epicorrect.schemas.frames import usable_surveys

UNITS = {"fraction": 1, "percent": 100}
SHARES = {
    "prevalence": "prevalence seroprevalence serum_pos_prevalence seropositivity",
    "lower": "lower lower_ci ci_lower ci_low lower_bound low lcl lower_95 lower_95_ci lower_95%_ci 95%_ci_lower",
    "upper": "upper upper_ci ci_upper ci_high upper_bound high ucl upper_95 upper_95_ci upper_95%_ci 95%_ci_upper",
}
ALIASES = {
    "location": plain.PLACES,
    "start": ("start_date sampling_start sampling_start_date from", "date"),
    "end": ("end_date sampling_end sampling_end_date to", "date"),
    **{
        name: (" ".join(each + unit for each in names.split() for unit in ("", "_pct", "_percent")),)
        for name, names in SHARES.items()
    },
    "n": ("sample_size",),
    "since": (),
    "lag_days": ("lag",),
    "study": ("study_name",),
}


def read_table(
    source: Input, given: Mapping[str, str], unit: str | None, name: str | None, hints: Hints
) -> pd.DataFrame:
    """See `epicorrect.read_surveys`."""
    if unit not in (None, *UNITS):
        raise DataError(f"unit must be percent or fraction, not {show(unit)}.")
    headers = set(map(key, given.values()))
    tables = open_tables(find_files(source), alias_keys(ALIASES) | headers, hints)
    signs = headers | alias_keys({"prevalence": ALIASES["prevalence"]})
    with blaming(name_of(source)):
        table = only_table(tables, lambda each: any(map(each.has, signs)), "surveys", name)
    with blaming(table.name):
        found = by_alias(table, ALIASES, given)
        for needed in ("start", "end", "prevalence"):
            if needed not in found:
                raise missing_column(
                    table, "It", needed, ["location", "start", "end", "prevalence"], f"--serology-column {needed}=NAME"
                )
        frame = _extract(table.body(found["start"]), found, unit)
        if repeats := int(frame.duplicated().sum()):
            warn(f"Dropped {count(repeats, 'repeated survey')}, identical to the one kept.")
        return usable_surveys(frame.drop_duplicates(), found).reset_index(drop=True)


def _extract(table: Table, found: Mapping[str, str], unit: str | None) -> pd.DataFrame:
    dated = {name: found[name] for name in ("start", "end", "since") if name in found}
    days = table.dates(*dated.values(), optional=[found.get("since", "")], opening=[name != "end" for name in dated])
    columns = dict(zip(dated, days, strict=True))
    columns |= _shares(table, {name: found[name] for name in SHARES if name in found}, unit)
    columns |= {name: table.numbers(found[name], "whole") for name in ("n", "lag_days") if name in found}
    if "location" in found:
        columns["location"] = plain.standard_places(table.text(found["location"]), found["location"])
    if "study" in found:
        columns["study"] = table.text(found["study"])
    others = [header for header in table.headers if header not in (*found.values(), *ALIASES)]
    return pd.DataFrame(
        {name: columns[name] for name in ALIASES if name in columns}
        | {header: table.other(header) for header in others}
    )


def _shares(table: Table, found: Mapping[str, str], unit: str | None) -> dict[str, pd.Series]:
    """The prevalence and its interval as fractions. Values without a percent sign share one unit."""
    values = {name: table.numbers(header, "fraction") for name, header in found.items()}
    signs = {name: table.percent_signs(header) for name, header in found.items()}
    cure = "Write every value as a fraction (0.089) or with its sign (8.9%), or give unit= (--serology-unit)."
    if not (bare := [name for name in found if False in signs[name]]):
        return values
    if mixed := [name for name in bare if True in signs[name]]:
        raise DataError(f"Only some values of {show(found[mixed[0]])} have a percent sign. Write them all in one way.")

    prevalence, above_one = values["prevalence"], (pd.DataFrame(values)[bare] > 1).any(axis=1)
    if unit is None and True in signs["prevalence"]:
        unit = "percent"
    if unit is None and any(re.search(r"(?<!\d)(pct|percent)", key(found[name])) for name in bare):
        unit = "percent"
    if unit is None and "prevalence" in bare and (prevalence.dropna() > 1).all():
        unit = "percent"
    if unit is None and (unclear := above_one | (prevalence == 1)).any():
        rows = table.cells.loc[unclear, list(found.values())]
        raise bad_rows("It is unclear whether prevalences are fractions or percent. Values reach 1 or more", rows, cure)
    return values | {name: values[name] / UNITS[unit or "fraction"] for name in bare}
