"""From the options to a report's findings and files, for ``epicorrect report`` and for the nightly job."""

import shlex
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

import click
import pandas as pd

from epicorrect import __version__
from epicorrect.adapters.downloading.addresses import redact_text
from epicorrect.atomic import write_file
from epicorrect.cli import inputs, surveys
from epicorrect.cli.surveys import Prepared
from epicorrect.report import files
from epicorrect.report.findings import Findings
from epicorrect.report.sections import About
from epicorrect.schemas.errors import DataError, count, some, warn

FORMS = {".html": "html", ".htm": "html", ".json": "json", ".md": "md"}
UNSAID = ("source", "places", "locations", "path", "form", "split", "every", "save_calibration", "refresh", "offline")


@dataclass(frozen=True)
class Target:
    """A report's file; or, for ``every`` place, the index beside their files."""

    path: Path
    every: bool

    @classmethod
    def of(cls, path: Path, *, every: bool) -> "Target":
        if every and path.suffix.casefold() not in FORMS:
            path /= "index.html"
        if path.suffix.casefold() not in FORMS:
            raise click.UsageError(
                f"End the name {path} with .html, .json or .md, or give --all for a folder (in a job, end it with /)."
            )
        return cls(path, every)

    @property
    def form(self) -> str:
        return FORMS[self.path.suffix.casefold()]


def findings(prepared: Prepared, counts: pd.DataFrame | None = None) -> Findings:
    """For all the counts, or for a part of them."""
    given, chosen = prepared.given, prepared.surveys()
    if counts is not None and chosen is not None:
        chosen = surveys.about(chosen, counts)
    picked = prepared.fit is not None or any(name in inputs.typed() for name in ("method", "rho", "mu"))
    settings = inputs.settings(given, prepared.fit)
    return Findings(
        prepared.counts if counts is None else counts, settings, chosen, surveys.assay(given), chosen=picked
    )


def write(prepared: Prepared, target: Target, skipped: Mapping[Any, str] = {}) -> Findings:
    """Write the report, or each place's and their index. ``skipped`` are places that could not be read."""
    source, given = prepared.source, prepared.given
    inputs.refuse_to_overwrite(target.path, source, given)
    words = [*given["locations"], *["--all"] * target.every]
    about = About(redact_text(source), _command(prepared, words, target.path), __version__, prepared.warnings)
    if not target.every:
        found = findings(prepared)
    else:
        counts, about = _write_places(prepared, target, replace(about, skipped=skipped))
        found = findings(prepared, counts)
    write_file(target.path, files.render(found, about, target.form, index=target.every))
    return found


def _write_places(prepared: Prepared, target: Target, about: About) -> tuple[pd.DataFrame, About]:
    counts, skipped = prepared.counts, dict(about.skipped)
    if "location" not in counts:
        raise DataError("The data has no column of places, so there is only one report to write. Leave out --all.")
    names = files.file_names(counts["location"].unique(), target.path.name)
    for name in names.values():
        inputs.refuse_to_overwrite(target.path.with_name(name), prepared.source, prepared.given)
    target.path.parent.mkdir(parents=True, exist_ok=True)
    for location, rows in _with_progress(list(counts.groupby("location", sort=False))):
        path = target.path.with_name(names[location])
        try:
            own = replace(about, command=_command(prepared, [str(location)], path), skipped={})
            content = files.render(findings(prepared, rows.reset_index(drop=True)), own, target.form)
        except DataError as error:
            skipped[location] = str(error)
        else:
            write_file(path, content)
    if not (written := {location: name for location, name in names.items() if location not in skipped}):
        raise DataError(f"No place has a report. {next(iter(skipped.values()))}")
    if skipped:
        warn(f"No report was written for {count(len(skipped), 'place')} ({some(skipped)}). The index says why.")
    kept = counts[counts["location"].isin(list(written))].reset_index(drop=True)
    return kept, replace(about, files=written, skipped=skipped)


def _with_progress(places: list[Any]) -> Iterator[Any]:
    from rich.console import Console
    from rich.progress import track

    yield from track(places, "Reports", console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty())


def _command(prepared: Prepared, places: list[str], path: Path) -> str:
    """The command that writes this report, from the options as they were understood, without secrets."""
    words = ["epicorrect", "report"]
    for place in places:
        words += ["-l", place] if place.startswith("-") and place != "--all" else [place]
    words += ["--source", prepared.source]
    for name, option in inputs.typed().items():
        if name not in UNSAID:
            words += _words(option, prepared.given[name])
    return shlex.join(redact_text(word) for word in [*words, "-o", str(path)])


def _words(option: click.Option, value: Any) -> Iterator[str]:
    flag = max(option.opts, key=len)
    if option.is_flag:
        yield from [flag] if value else option.secondary_opts
    elif option.nargs > 1:
        yield from (flag, *map(_text, value))
    elif isinstance(value, Mapping):
        pairs = [f"{name}={_text(each)}" for name, part in value.items() for each in inputs.listed(part)]
        yield from (word for pair in pairs for word in (flag, pair))
    else:
        yield from (word for each in inputs.listed(value) for word in ((flag, _text(each)) if each != "" else [flag]))


def _text(value: Any) -> str:
    return f"{value:%Y-%m-%d}" if isinstance(value, date) else str(value)
