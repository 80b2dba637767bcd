"""From a source's files to validated counts: the steps that every adapter shares."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from epicorrect.adapters import ecdc, owid, plain, running, ssi, who
from epicorrect.adapters.decoding.cells import key
from epicorrect.adapters.decoding.files import Input, beside, blaming, find_files, name_of
from epicorrect.adapters.decoding.formats import only_table, open_tables
from epicorrect.adapters.decoding.partitioned import find_parts, read_parts
from epicorrect.adapters.decoding.table import Hints, Table
from epicorrect.adapters.layout import COUNTED, ROLES, Layout, alias_keys, extract, named
from epicorrect.adapters.population import Population, set_population
from epicorrect.adapters.rows import drop_repeats, in_order, select_places
from epicorrect.schemas.errors import DataError, held_warnings, show, some, suggestion, warn
from epicorrect.schemas.frames import COUNTS
from epicorrect.schemas.panel import Panel
from epicorrect.schemas.suspicions import warn_if_running_total

LAYOUTS = (owid.LEGACY, owid.COMPACT, owid.TESTING, who.LAYOUT, ecdc.LAYOUT, ssi.NATIONAL, ssi.VARIANTS)
KNOWN = {key(header) for layout in LAYOUTS for header in layout.headers} | alias_keys(plain.ALIASES) | ssi.KNOWN
LEVELS = ("national", "municipality")

_SKIPPED: ContextVar[dict[Any, str] | None] = ContextVar("skipped", default=None)


@dataclass(frozen=True)
class Request:
    """The options of `epicorrect.read`."""

    locations: Sequence[str]
    population: Population | None
    columns: Mapping[str, str]
    by: Sequence[str]
    cumulative: bool | Sequence[str]
    aggregates: bool
    level: str | None
    antigen: bool
    variants: Input | None
    table: str | None
    hints: Hints

    def __post_init__(self) -> None:
        summed = () if isinstance(self.cumulative, bool) else self.cumulative
        levels = () if self.level is None else (self.level,)
        for option, typed, choices in (
            ("columns", self.columns, ROLES),
            ("cumulative", summed, COUNTED),
            ("level", levels, LEVELS),
        ):
            for name in typed:
                if name not in choices:
                    raise DataError(
                        f"{option} takes {some(choices, 12)}, not {show(name)}.{suggestion(str(name), choices)}"
                    )


@dataclass(frozen=True)
class Parsed:
    """A source's columns under our names, before its rows are chosen and checked."""

    frame: pd.DataFrame
    understood: dict[str, Any]
    layout: Layout | None = None
    groups: Sequence[str] = ()
    totals: Sequence[str] = ()  # counts whose header calls them running totals


def read_counts(source: Input, request: Request) -> pd.DataFrame:
    """See `epicorrect.read`."""
    parsed = _parse(source, request)
    with blaming(name_of(source)):
        frame, left_out = select_places(parsed.frame, request.locations, aggregates=request.aggregates)
        frame = _tidy_or_skip(frame, parsed, request)
    understood = {"left_out": left_out, "notes": [], **parsed.understood}
    if (
        parsed.understood["layout"] == ssi.NATIONAL.name
        and request.population is None
        and (frame["population"] == ssi.POPULATION).all()
    ):
        understood["notes"].append(f"The population is the default, {ssi.POPULATION:,} (1 January 2022).")
    frame.attrs = {"epicorrect": {"source": understood, "columns": {"by": list(parsed.groups)}}}
    return frame


@contextmanager
def skipping_bad_places(wanted: bool = True) -> Iterator[dict[Any, str]]:
    """Let the block's reads leave out places whose rows are invalid, and collect why."""
    skipped: dict[Any, str] = {}
    token = _SKIPPED.set(skipped if wanted else None)
    try:
        yield skipped
    finally:
        _SKIPPED.reset(token)


def _tidy_or_skip(frame: pd.DataFrame, parsed: Parsed, request: Request) -> pd.DataFrame:
    skipped, bad = _SKIPPED.get(), {}
    try:
        return _tidy(frame, parsed, request)
    except DataError:
        if skipped is None or "location" not in frame:
            raise
        for place, rows in frame.groupby("location"):
            try:
                with held_warnings():
                    _tidy(rows, replace(parsed, understood={**parsed.understood, "notes": []}), request)
            except DataError as error:
                bad[place] = str(error)
        if not 0 < len(bad) < frame["location"].nunique():
            raise
    skipped |= bad
    return _tidy(frame[~frame["location"].isin(list(bad))], parsed, request)


def _parse(source: Input, request: Request) -> Parsed:
    files = find_files(source)
    archive = ssi.Archive(files, request.hints)
    municipal = any(map(archive.has, (ssi.CASES, ssi.TESTS, ssi.PEOPLE)))
    if request.level == "municipality" or (municipal and not archive.has(ssi.PCR) and request.level is None):
        if len(files) == 1 and (municipal or archive.has(ssi.PCR)):
            archive = ssi.Archive(beside(source), request.hints)
        with blaming(name_of(source)):
            return _with_variants(Parsed(*ssi.municipalities(archive)), request)

    if request.table is None and (parts := find_parts(source)):
        with blaming(name := name_of(source)):
            table = Table.of_frame(name, read_parts(Path(name), parts), request.hints, {"format": "parquet"})
    elif archive.has(ssi.PCR) and len(files) > 1 and request.table is None:
        table = archive.table(ssi.PCR)
    else:
        tables = open_tables(files, KNOWN | set(map(key, [*request.columns.values(), *request.by])), request.hints)
        with blaming(name_of(source)):
            table = only_table(tables, lambda each: _holds_counts(each, request), "counts", request.table)
    layout = _layout(table)
    table.understood["layout"] = layout.name if layout else plain.NAME
    if layout is ssi.NATIONAL:
        if (
            request.antigen
            and len(files) == 1
            and archive.has(ssi.PCR)
            and ssi.Archive(beside(source), request.hints).has(ssi.ANTIGEN)
        ):
            warn(
                "Only PCR tests were read. SSI's antigen file is in the same folder: give the folder to add its tests."
            )
        return _with_variants(
            Parsed(ssi.national(table, archive, request.columns, antigen=request.antigen), table.understood), request
        )
    if layout is ssi.VARIANTS:
        return Parsed(ssi.variant_table(table), table.understood)
    with blaming(table.name):
        if not request.antigen or request.variants is not None:
            raise DataError(
                f"antigen (--no-antigen) and variants are for SSI's files, not this {table.understood['layout']} file."
            )
        return _parse_table(table, layout, request)


def _parse_table(table: Table, layout: Layout | None, request: Request) -> Parsed:
    groups = named(table, {name: name for name in request.by if name != "location"})
    found = layout.match(table, request.columns) if layout else plain.match(table, request.columns, groups.values())
    if clash := [name for name, header in groups.items() if name in ROLES or header in found.values()]:
        raise DataError(f"by (--by) names columns of groups, such as ages, but {show(clash[0])} has another use here.")
    table = table.body(found["date"])
    frame = extract(table, found).assign(**{name: table.text(header) for name, header in groups.items()})
    if layout:
        return Parsed(layout.locate(frame), table.understood, layout, list(groups))
    if "location" in frame and frame["location"].isna().all():
        frame = frame.drop(columns="location")
    elif "location" in frame:
        frame["location"] = plain.standard_places(frame["location"], found["location"])
    others = [header for header in table.headers if header not in (*found.values(), *groups.values())]
    kept = {f"{header} (unused)" if header in (*frame, *ROLES) else header: table.other(header) for header in others}
    return Parsed(
        frame.assign(**kept), table.understood, None, list(groups), plain.running_totals(found, request.columns)
    )


def _tidy(frame: pd.DataFrame, parsed: Parsed, request: Request) -> pd.DataFrame:
    keys = [name for name in ("location", *parsed.groups) if name in frame]
    layout, headers = parsed.layout, parsed.understood.get("columns", {})
    if request.population is not None:
        frame = set_population(frame, keys, request.population)
    frame = COUNTS.conform(frame, partial=True, labels=headers)
    if layout:
        frame = drop_repeats(
            frame.drop(columns=["name", "level", "region"], errors="ignore"),
            [*keys, *frame.columns.intersection(["part"])],
        )
        frame = layout.finish(frame, keys) if layout.finish else frame
        frame = frame.filter([*keys, *ROLES[1:]])
    else:
        frame = drop_repeats(frame, keys)

    if isinstance(request.cumulative, bool):
        daily = [name for name, header in headers.items() if key(header).startswith(("new", "daily", "weekly"))]
        counted = [name for name in COUNTED if name in frame and request.cumulative]
        asked = [name for name in counted if name not in daily] or counted
    else:
        COUNTS.require(frame.columns, asked := list(request.cumulative))
    if totals := list(dict.fromkeys([*asked, *parsed.totals])):
        frame = running.undo(frame, keys, totals)
        parsed.understood.setdefault("notes", []).append(f"Read as running totals: {some(totals)}.")
    panel = Panel.of(frame, keys)
    for name in ("cases", "tests"):
        if name in frame and name not in totals:
            warn_if_running_total(panel, name, panel.floats(frame[name]))

    frame = in_order(frame, keys)
    texts = {name: pd.Series(frame[name].tolist()) for name in keys if frame[name].dtype == object}
    return COUNTS.conform(frame.assign(**texts), partial=True)


def _layout(table: Table) -> Layout | None:
    best = max(LAYOUTS, key=lambda layout: layout.fit(table))
    return best if best.fit(table) else None


def _holds_counts(table: Table, request: Request) -> bool:
    try:
        return bool(_layout(table) or plain.match(table, request.columns, ()))
    except DataError:
        return False


def _with_variants(parsed: Parsed, request: Request) -> Parsed:
    if request.by:
        raise DataError("SSI's files have no groups to name with by (--by). Use level='municipality' (--level).")
    if request.variants is not None:
        parsed.frame["variant_share"] = ssi.variant_share(parsed.frame["date"], request.variants, request.hints)
        parsed.understood["variant"] = "Omicron"
    return parsed
