"""One source, from its input to a vintage and a summary."""

import math
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import click
import pandas as pd

from epicorrect.adapters.downloading.addresses import redact_text
from epicorrect.columns import ATTRS, groups
from epicorrect.ingest import changes
from epicorrect.ingest.job import Source
from epicorrect.ingest.store import DamagedError, Vintage, vintages
from epicorrect.ingest.writer import Writer, locked
from epicorrect.schemas.errors import DataError, DataWarning, warn
from epicorrect.schemas.validation import group_keys


@dataclass(frozen=True)
class Result:
    """What a source gives today."""

    frame: pd.DataFrame
    facts: Mapping[str, Any]  # for the manifest: source, sha256, inputs, parameters and version
    write_reports: Callable[[], list[str]]  # which gives their paths


class ShrunkError(DataError):
    """Most of the data is gone."""


def ingest(store: Path, source: Source, compute: Callable[[], Result], wait: float) -> dict[str, Any]:
    """The source's summary. Whatever goes wrong is told there, so that the other sources go on."""
    summary: dict[str, Any] = {"name": source.name, "status": "failed", "error": None}
    summary |= dict.fromkeys(("vintage", "rows", "places", "last_date", "age_days"))
    summary |= {"stale": False, "stale_places": [], "losses": []}
    summary |= dict.fromkeys(("added", "removed", "revised", "reestimated"), 0)
    summary |= {"largest_changes": {}, "pruned": 0, "reports": []}
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always", DataWarning)
        try:
            with locked(store, source.name, wait) as writer:
                _update(writer, source, compute, summary)
        except Exception as error:
            summary |= {"status": "shrunk" if isinstance(error, ShrunkError) else "failed", "error": _cause(error)}
    messages = dict.fromkeys(redact_text(str(each.message)) for each in told)
    return summary | {"warnings": [each for each in messages if not (summary["error"] and summary["error"] in each)]}


def _update(writer: Writer, source: Source, compute: Callable[[], Result], summary: dict[str, Any]) -> None:
    last, old, manifest = _last_good(writer.folder)
    if last and old is not None:
        summary |= _described(last, old, manifest["keys"], source)
        writer.repair_latest(last)
    result = compute()  # under the lock, so that a slow run cannot store older data over a quick one's
    new, keys = result.frame, group_keys(result.frame.columns, groups(result.frame, None))
    if old is not None and new.attrs[ATTRS]["source"].get("mirror") and not manifest["read_as"].get("mirror"):
        raise DataError("The publisher's own files cannot be had, and a mirror's are not to replace them unasked.")
    if (
        old is not None
        and last == vintages(writer.folder)[-1]
        and all(manifest[name] == result.facts[name] for name in ("source", "parameters"))
        and changes.is_same(old, new)
    ):
        summary["status"] = "unchanged"
    else:
        if old is not None and not source.allow_shrink and (lost := changes.shrinkage(old, new, keys)):
            raise ShrunkError(f"It has shrunk: {lost}. If that is right, run once with --allow-shrink.")
        revised = changes.revisions(old, new, keys)
        revised["losses"] = [] if old is None else changes.losses(old, new, keys)
        stored = writer.add(new, {"name": source.name, **result.facts, "keys": keys, "rows": len(new), **revised})
        summary |= {"status": "stored", **_described(stored, new, keys, source), **revised}
    if source.keep:
        summary["pruned"] = writer.prune(source.keep)
    try:
        summary["reports"] = result.write_reports()
    except Exception as error:
        summary["error"] = f"The vintage is stored, but a report was not written. {_cause(error)}"


def _last_good(folder: Path) -> tuple[Vintage | None, pd.DataFrame | None, dict[str, Any]]:
    for vintage in reversed(vintages(folder)):
        try:
            return vintage, *vintage.read()
        except DamagedError as error:
            warn(str(error))
    return None, None, {}


def _described(vintage: Vintage, frame: pd.DataFrame, keys: list[str], source: Source) -> dict[str, Any]:
    lasts, today = changes.by_series(frame, keys)["last"], pd.Timestamp(datetime.now(UTC).date())
    last = lasts.max() if lasts.notna().any() else frame["date"].max()
    age, limit = (today - last).days, math.inf if source.max_age_days is None else source.max_age_days
    return {
        "vintage": vintage.folder.name,
        "rows": len(frame),
        "places": changes.series(frame, keys),
        "last_date": f"{last:%Y-%m-%d}",
        "age_days": age,
        "stale": age > limit,
        "stale_places": list(lasts.index[(today - lasts).dt.days > limit]) if keys else [],
    }


def _cause(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"Cannot write: {error.strerror}" + (f" ({error.filename})." if error.filename else ".")
    known = isinstance(error, DataError | click.UsageError)
    return redact_text(str(error) if known else f"Unexpected {type(error).__name__}: {error}")
