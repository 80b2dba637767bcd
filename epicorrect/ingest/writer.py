"""Adding to the store so that no kill, full disk or second run can spoil it.

Everything is made under ``.work``, flushed to disk, and then put in place by one rename.
"""

import hashlib
import json
import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import filelock
import pandas as pd

from epicorrect.columns import ATTRS
from epicorrect.ingest.store import DATA, FORMAT, LATEST, MANIFEST, STAMP, WORK, Vintage, vintages
from epicorrect.schemas.errors import DataError


class Writer:
    """One source's part of the store, while this process holds its lock."""

    def __init__(self, folder: Path, drafts: Path) -> None:
        self.folder, self.drafts = folder, drafts

    def add(self, frame: pd.DataFrame, facts: Mapping[str, Any]) -> Vintage:
        """Store a vintage, with these facts in its manifest."""
        last = max(vintages(self.folder), default=None)
        now = datetime.now(UTC).replace(microsecond=0)
        number, time = (last.number + 1, max(now, last.time)) if last else (1, now)  # even if the clock is set back
        plain = frame.copy(deep=False)
        plain.attrs = {}
        data = plain.to_parquet(index=False)
        manifest = {"format": FORMAT, "vintage": number, "time": f"{time:%Y-%m-%dT%H:%M:%SZ}", **facts}
        manifest |= {"read_as": frame.attrs[ATTRS]["source"], "data_sha256": hashlib.sha256(data).hexdigest()}

        draft, vintage = self.drafts / "new", Vintage(number, time, self.folder / f"{number:06}-{time:{STAMP}}")
        draft.mkdir()
        _write(draft / DATA, data)
        _write(draft / MANIFEST, json.dumps(manifest, indent=2, allow_nan=False).encode() + b"\n")
        _write(self.drafts / LATEST, data)  # now, so that a full disk stops the run before anything has changed
        _flush(draft)
        self.folder.mkdir(exist_ok=True)
        _flush(self.folder.parent)
        draft.rename(vintage.folder)
        _flush(self.folder)
        (self.drafts / LATEST).replace(self.folder / LATEST)
        return vintage

    def repair_latest(self, vintage: Vintage) -> None:
        """A run may have been killed between storing the vintage and its copy."""
        data, latest = (vintage.folder / DATA).read_bytes(), self.folder / LATEST
        if not latest.is_file() or latest.read_bytes() != data:
            _write(self.drafts / LATEST, data)
            (self.drafts / LATEST).replace(latest)

    def prune(self, keep: int) -> int:
        """Remove all but the newest vintages, and say how many went."""
        old = vintages(self.folder)[:-keep]
        for vintage in old:
            vintage.folder.rename(self.drafts / vintage.folder.name)
        return len(old)


@contextmanager
def locked(store: Path, name: str, wait: float) -> Iterator[Writer]:
    """Wait for this source's lock, which the system frees when a process dies."""
    drafts = store / WORK / f"{name}.drafts"
    drafts.parent.mkdir(parents=True, exist_ok=True)
    try:
        held = filelock.FileLock(store / WORK / f"{name.casefold()}.lock").acquire(timeout=wait)
    except filelock.Timeout:
        raise DataError(f"Another run is still at work on it after {wait:g} seconds (--wait).") from None
    with held:
        shutil.rmtree(drafts, ignore_errors=True)
        drafts.mkdir()
        try:
            yield Writer(store / name, drafts)
        finally:
            shutil.rmtree(drafts, ignore_errors=True)


def _write(path: Path, data: bytes) -> None:
    with path.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _flush(folder: Path) -> None:
    if os.name == "posix":  # Windows cannot open a folder
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
