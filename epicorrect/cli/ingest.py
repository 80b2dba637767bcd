"""``epicorrect ingest``."""

import contextlib
import dataclasses
import json
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import click

from epicorrect.report.text import number, printable
from epicorrect.schemas.errors import DataError, count, some
from epicorrect.schemas.places import series_name


@click.command()
@click.argument("path", metavar="JOB.toml", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--allow-shrink", is_flag=True, help="Store a source even if most of its data is gone.")
@click.option("--offline", is_flag=True, help="Use only what is cached, however old.")
@click.option("--fail-if-stale", is_flag=True, help="Exit with status 1 if data is older than max_age_days.")
@click.option("-q", "--quiet", is_flag=True, help="On standard error, tell only of failures, losses and stale data.")
@click.option(
    "--wait",
    type=click.FloatRange(0),
    default=600,
    show_default=True,
    metavar="SECONDS",
    help="How long to wait for another run that is at work on the same source.",
)
def ingest(path: Path, allow_shrink: bool, offline: bool, fail_if_stale: bool, quiet: bool, wait: float) -> None:
    """Fetch, correct and store each source of a job file, unattended.

    \b
        store = "store"    # paths are relative to this file
        keep = 30          # vintages; without it, all are kept
        max_age_days = 14  # report data that ends earlier than this
    \b
        [[source]]
        name = "denmark"
        input = "ssi"      # the options of 'correct' may follow

    A JSON summary goes to standard output. A source that fails or shrinks keeps its last good vintage, and
    gives exit status 1.
    """
    from epicorrect.cli import jobs
    from epicorrect.ingest import run
    from epicorrect.ingest.job import read_job

    summaries = []
    with contextlib.ExitStack() as stack:
        try:
            job = read_job(path, jobs.OPTIONS)
            stack.enter_context(contextlib.chdir(job.folder))
            contexts = [jobs.parsed(source) for source in job.sources]
        except DataError as error:
            raise click.UsageError(str(error)) from None
        for listed, context in zip(job.sources, contexts, strict=True):
            source = dataclasses.replace(listed, allow_shrink=listed.allow_shrink or allow_shrink)
            compute = partial(jobs.compute, source, context, job.store, offline=offline)
            summaries.append(run.ingest(job.store, source, compute, wait))
            with contextlib.suppress(OSError):  # a full log must not stop the other sources
                for line in [*(() if quiet else _news(summaries[-1])), *_alarms(summaries[-1])]:
                    click.echo(printable(f"{source.name}: {line}"), err=True)
    ok = all(not each["error"] and not (fail_if_stale and each["stale"]) for each in summaries)
    click.echo(json.dumps({"ok": ok, "store": str(job.store), "sources": summaries}, indent=2))
    click.get_current_context().exit(0 if ok else 1)


def _alarms(summary: Mapping[str, Any]) -> Iterator[str]:
    if summary["error"]:
        yield f"Error: {summary['error']}"
    if summary["status"] in ("failed", "shrunk"):
        yield f"The last good vintage stays: {summary['vintage']}." if summary["vintage"] else "Nothing was stored."
    yield from (f"Warning: {each}" for each in summary["losses"])
    if summary["stale"]:
        yield f"Warning: The data ends on {summary['last_date']}, {count(summary['age_days'], 'day')} ago."
    elif summary["stale_places"]:
        yield f"Warning: The data is older than max_age_days for {some(summary['stale_places'])}."


def _news(summary: Mapping[str, Any]) -> Iterator[str]:
    yield from (f"Warning: {each}" for each in summary["warnings"])
    if summary["status"] == "unchanged":
        yield f"Unchanged since {summary['vintage']}."
    if summary["status"] == "stored":
        kinds = [
            f"{summary[kind]:,} {kind}" for kind in ("added", "revised", "reestimated", "removed") if summary[kind]
        ]
        rows = count(summary["rows"], "row")
        yield f"Stored {summary['vintage']}, with {rows}: {', '.join(kinds) or 'the same figures'}."
    for name, change in summary["largest_changes"].items():
        place = f" in {series_name(change['place'], list(change['place']))}" if change["place"] else ""
        before, after = ("blank" if change[end] is None else number(change[end]) for end in ("before", "after"))
        yield f"Largest change in {name}: {before} to {after}, on {change['date']}{place}."
