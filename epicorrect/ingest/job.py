"""The job file: which sources to ingest, and where to store them."""

import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from epicorrect.adapters.decoding.text import decode
from epicorrect.adapters.downloading.addresses import is_address, redact_text, with_variables
from epicorrect.ingest.store import check_name
from epicorrect.schemas.errors import DataError, show, suggestion, warn

DEFAULTS = ("keep", "max_age_days", "allow_shrink")  # at the top for every source, or in one source
TOP = ("store", "source", *DEFAULTS)
OWN = ("name", "input", "report", *DEFAULTS)


@dataclass(frozen=True)
class Source:
    name: str
    input: str
    options: Mapping[str, Any]  # those of ``epicorrect correct``
    reports: list[str]  # files, or folders for a report of each place
    keep: int | None = None
    max_age_days: int | None = None
    allow_shrink: bool = False


@dataclass(frozen=True)
class Job:
    folder: Path  # which paths are relative to
    store: Path
    sources: list[Source]


def read_job(path: Path, options: Collection[str]) -> Job:
    """The job, checked in full. ``options`` are the keys that a source may have, beside its own."""
    try:
        top = _table(_parsed(path), TOP, "", elsewhere=[*OWN, *options])
        listed = top.get("source")
        if not (isinstance(listed, list) and listed and all(isinstance(each, dict) for each in listed)):
            raise DataError("It needs at least one [[source]], in double brackets, with a name and an input.")
        store = _text(top, "store", "")
        if is_address(store):
            raise DataError("store must be a folder, not an address.")
        defaults = _limits(top, "")
        sources = [_source(each, position, defaults, options) for position, each in enumerate(listed, 1)]
        names = [each.name.casefold() for each in sources]
        if twice := [name for name in names if names.count(name) > 1]:
            raise DataError(f"Two sources are named {twice[0]}, and would share their vintages. Rename one.")
        reports = [Path(report) for each in sources for report in each.reports]
        if shared := [report for report in reports if reports.count(report) > 1]:
            raise DataError(f"Two reports are to be written to {shared[0]}, and one would be lost.")
    except DataError as error:
        raise DataError(f"{path}: {redact_text(str(error))}") from None
    folder = path.absolute().parent
    return Job(folder, folder / Path(store).expanduser(), sources)


def _parsed(path: Path) -> dict[str, Any]:
    text, _, guessed = decode(path.read_bytes(), None)
    if guessed:
        warn(f"{path}: {guessed.partition(' If ')[0]} If that is misspelt, save it as UTF-8.")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        hint = " Put a path with backslashes in single quotes." if "\\" in text else ""
        raise DataError(f"It is not valid TOML: {error}.{hint}") from None


def _source(given: dict[str, Any], position: int, defaults: Mapping[str, Any], options: Collection[str]) -> Source:
    where = f" in source {show(given.get('name', position))}"
    table = _table(given, [*OWN, *options], where, elsewhere=["store"])
    name, source = check_name(_text(table, "name", where)), _text(table, "input", where)
    rest = {key: value for key, value in table.items() if key not in OWN}
    if "-" in (source, *rest.values()):
        raise DataError(f"A job cannot read standard input ('-'{where}). Give a file.")
    reports = table.get("report", [])
    reports = reports if isinstance(reports, list) else [reports]
    if not all(isinstance(each, str) and each.strip() for each in reports):
        raise DataError(f'report{where} must be a path in quotes, such as "denmark.html", or a list of them.')
    return Source(name, source, rest, reports, **{**defaults, **_limits(table, where)})


def _table(given: Mapping[str, Any], keys: Collection[str], where: str, elsewhere: Collection[str]) -> dict[str, Any]:
    """The table, with its keys in their usual spelling."""
    table = {}
    for typed, value in given.items():
        key = typed.strip("-").replace("-", "_")
        if key in table:
            raise DataError(f"{key} is given twice{where}.")
        if key in keys:
            table[key] = value if key == "source" else _filled(value)
        elif key in elsewhere:
            raise DataError(f"{key} belongs {'above the first' if where else 'under a'} [[source]].")
        else:
            raise DataError(f"Unknown key {show(typed)}{where}.{suggestion(key, keys) or suggestion(key, elsewhere)}")
    return table


def _filled(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _filled(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_filled(each) for each in value]
    return with_variables(value) if isinstance(value, str) else value


def _text(table: Mapping[str, Any], key: str, where: str) -> str:
    if not isinstance(value := table.get(key), str) or not value.strip():
        raise DataError(f'{key} is needed{where}, as text in quotes: {key} = "...".')
    return value


def _limits(table: Mapping[str, Any], where: str) -> dict[str, Any]:
    for key, least in (("keep", 1), ("max_age_days", 0)):
        if key in table and (type(table[key]) is not int or table[key] < least):
            raise DataError(f"{key}{where} must be a whole number of {least} or more, not {table[key]!r}.")
    if not isinstance(table.get("allow_shrink", False), bool):
        raise DataError(f"allow_shrink{where} must be true or false, without quotes.")
    return {key: table[key] for key in DEFAULTS if key in table}
