"""From INPUT and the reading options to counts."""

import inspect
import os
import sys
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import click
import pandas as pd
from click.core import ParameterSource

import epicorrect
from epicorrect.accessor import Accessor
from epicorrect.accumulation.calibration import Calibration
from epicorrect.adapters.decoding.files import Input
from epicorrect.adapters.decoding.partitioned import find_parts
from epicorrect.adapters.downloading.addresses import is_address, redact_text
from epicorrect.adapters.downloading.client import Downloads
from epicorrect.adapters.publishers import ADDRESSES, known, usual_name
from epicorrect.cli.options import CORRECTING
from epicorrect.correction.join import ABOUT_TESTS
from epicorrect.fetching import join_tests, read_source
from epicorrect.schemas.errors import DataError, show, warn

EXAMPLE = "example"
HINTS = ("encoding", "date_order", "decimal")
READING = ("locations", "population", "columns", "by", "aggregates", "level", "antigen", "variants", "table", *HINTS)
OTHER_FILES = ("tests_from", "population", "variants", "serology", "calibrate")


def source_name(source: str) -> str | None:
    """The source that INPUT names, if it does. A file or folder of that name comes first."""
    return name if (name := usual_name(source)) and not Path(source).exists() else None


def downloads(source: str, options: Mapping[str, Any]) -> Downloads:
    """What ``--refresh``, ``--offline`` and ``--url`` say."""
    urls = {}
    try:
        for each in options["urls"]:
            name, _, address = (source_name(source), "", each) if is_address(each) else each.partition("=")
            if name is None:
                raise DataError("INPUT is not a source's name, so say whose address --url is: SOURCE=ADDRESS.")
            if not is_address(address):
                raise DataError("--url takes SOURCE=ADDRESS, such as owid=https://host/file.csv.")
            urls[known(name)] = address
        return Downloads(options["refresh"], options["offline"], urls)
    except DataError as error:
        raise click.UsageError(str(error)) from None


def load(source: str, options: Mapping[str, Any]) -> pd.DataFrame:
    """The source's counts on all their dates, with tests joined if that was asked."""
    if options["start"] and options["end"] and options["start"] > options["end"]:
        raise click.UsageError("--start is after --end.")
    own = {name: options[name] for name in READING}
    columns, totals = options["columns"], list(options["cumulative_column"])
    if options["tests_from"] is None:
        return _reader(source)(**own, cumulative=totals or options["cumulative"])

    # What is said about tests is meant for the file that has them.
    own["columns"] = {name: header for name, header in columns.items() if name not in ABOUT_TESTS}
    own["cumulative"] = [name for name in totals if name not in ABOUT_TESTS] or options["cumulative"]
    counts = _reader(source, join=False)(**own)
    other = read_another(
        _reader(options["tests_from"], join=False),
        options["tests_from"],
        options,
        locations=options["locations"],
        aggregates=options["aggregates"],
        columns={name: header for name, header in columns.items() if name in ABOUT_TESTS},
        cumulative=[name for name in totals if name in ABOUT_TESTS],
    )
    return join_tests(counts, other)


def read_another(
    reader: Callable[..., pd.DataFrame], source: str, options: Mapping[str, Any], **own: Any
) -> pd.DataFrame:
    """Read a second file. Hints such as ``--date-order`` are meant for INPUT, so it gets them only if it needs them."""
    try:
        return reader(**own)
    except DataError as error:
        needed = {name: options[name] for name in HINTS if options[name] and f"{name}=" in str(error)}
        if not needed:
            raise
    flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in needed.items())
    warn(f"{redact_text(source)} was also read with {flags}.")
    return reader(**own | needed)


def cut(counts: pd.DataFrame, options: Mapping[str, Any]) -> pd.DataFrame:
    """The rows from ``--start`` to ``--end``."""
    if not (options["start"] or options["end"]):
        return counts
    first, last = counts["date"].min(), counts["date"].max()
    kept = counts[counts["date"].between(options["start"] or first, options["end"] or last)]
    if not len(kept):
        raise DataError(f"No rows are left after --start and --end. The data runs from {show(first)} to {show(last)}.")
    if kept["date"].nunique() == 1 and counts["date"].drop_duplicates().sort_values().diff().min() > pd.Timedelta(
        days=1
    ):
        raise DataError("One date is left after --start and --end, and would be taken for a single day. Keep two.")
    return kept.reset_index(drop=True)


def settings(options: Mapping[str, Any], fit: Calibration | None) -> dict[str, Any]:
    """The arguments of ``correct()`` that the options give."""
    own = {*inspect.signature(Accessor.correct).parameters, *CORRECTING}
    if taken := [name for name in options["parameters"] if name in own]:
        raise click.UsageError(f"{taken[0]} is not a parameter of the method. See --help for the options.")
    chosen = {name: options[name] for name in CORRECTING} | ({"rho": fit, "rho_range": None} if fit else {})
    return {name: value for name, value in chosen.items() if value is not None} | dict(options["parameters"])


def typed() -> dict[str, click.Option]:
    """The options that the user gave, by their names in Python."""
    context = click.get_current_context()
    options = {str(each.name): each for each in context.command.params if isinstance(each, click.Option)}
    return {
        name: each
        for name, each in options.items()
        if context.get_parameter_source(name) is not ParameterSource.DEFAULT
    }


def listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def local_files(source: str, options: Mapping[str, Any]) -> list[str]:
    """The inputs that are files or folders."""
    every = [each for each in (source, *(options[name] for name in OTHER_FILES)) if each and each not in (EXAMPLE, "-")]
    return [each for each in every if os.path.exists(os.path.expanduser(each))]  # noqa: PTH110, PTH111  (Path's raise)


def refuse_to_overwrite(path: Path | None, source: str, options: Mapping[str, Any]) -> None:
    # In this order, since finding the parts opens every one of them.
    if path and path.resolve().is_relative_to(os.path.realpath(os.path.expanduser(source))) and find_parts(source):  # noqa: PTH111
        raise click.UsageError(f"{path} would become a part of the input. Write elsewhere.")
    if path and path.is_file() and any(path.samefile(Path(each).expanduser()) for each in local_files(source, options)):
        raise click.UsageError(f"{path} is also an input, and would be lost. Write to another file.")


def opened(source: str) -> Input:
    """What `epicorrect.read` is to be given."""
    if source == EXAMPLE:
        return epicorrect.example_counts().to_csv(index=False).encode()
    if source != "-":
        return source
    if sys.stdin.isatty():
        raise click.UsageError("INPUT is '-', but nothing is piped in.")
    return sys.stdin.buffer


def _reader(source: str, *, join: bool = True) -> Callable[..., pd.DataFrame]:
    if name := source_name(source):
        return partial(read_source, name, join=join)
    if source.casefold() in ADDRESSES:
        warn(f"{source} is a file or folder here, so it was read and nothing was downloaded. ./{source} says so.")
    return partial(epicorrect.read, opened(source))
