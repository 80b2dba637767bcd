"""``epicorrect ingest``."""

import contextlib
import dataclasses
import json
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import click

from epicorrect.report.text import number, printable, series_name
from epicorrect.schemas.errors import DataError, count


@click.command()
@click.argument("path", metavar="JOB.toml", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--allow-shrink", is_flag=True, help="Store a source even if most of its data is gone.")
@click.option("--offline", is_flag=True, help="Use only what is cached, however old.")
@click.option("--fail-if-stale", is_flag=True, help="Exit with status 1 if data is older than max_age_days.")
@click.option(
    "--wait",
    type=click.FloatRange(0),
    default=600,
    show_default=True,
    metavar="SECONDS",
    help="How long to wait for another run that is at work on the same source.",
)
def ingest(path: Path, allow_shrink: bool, offline: bool, fail_if_stale: bool, wait: float) -> None:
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
                for line in _lines(summaries[-1]):
                    click.echo(printable(f"{source.name}: {line}"), err=True)
    ok = all(each["status"] in run.GOOD and not (fail_if_stale and each["stale"]) for each in summaries)
    click.echo(json.dumps({"ok": ok, "store": str(job.store), "sources": summaries}, indent=2))
    click.get_current_context().exit(0 if ok else 1)


def _lines(summary: Mapping[str, Any]) -> Iterator[str]:
    yield from (f"Warning: {each}" for each in summary["warnings"])
    if summary["error"]:
        yield f"Error: {summary['error']}"
        yield f"The last good vintage stays: {summary['vintage']}." if summary["vintage"] else "Nothing was stored."
    elif summary["status"] == "unchanged":
        yield f"Unchanged since {summary['vintage']}."
    else:
        kinds = [
            f"{summary[kind]:,} {kind}" for kind in ("added", "revised", "reestimated", "removed") if summary[kind]
        ]
        rows = count(summary["rows"], "row")
        yield f"Stored {summary['vintage']}, with {rows}: {', '.join(kinds) or 'the same figures'}."
    for name, change in summary["largest_changes"].items():
        place = f" in {series_name(change['place'], list(change['place']))}" if change["place"] else ""
        before, after = ("blank" if change[end] is None else number(change[end]) for end in ("before", "after"))
        yield f"Largest change in {name}: {before} to {after}, on {change['date']}{place}."
    if summary["stale"]:
        yield f"Warning: The data ends on {summary['last_date']}, {count(summary['age_days'], 'day')} ago."
