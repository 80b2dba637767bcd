"""The store's layout, and reading from it. docs/nightly.md describes the format."""

import hashlib
import io
import json
import os
import re
import unicodedata
from dataclasses import dataclass
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any

import pandas as pd

from epicorrect.atomic import RESERVED
from epicorrect.columns import ATTRS
from epicorrect.schemas.errors import DataError, show, some, suggestion

FORMAT = 1
DATA, MANIFEST, LATEST, WORK = "data.parquet", "manifest.json", "latest.parquet", ".work"
STAMP = "%Y%m%dT%H%M%SZ"
VINTAGE = re.compile(r"(\d{6,})-(\d{8}T\d{6}Z)")


class NewerFormatError(DataError):
    """A later release wrote it."""


class DamagedError(DataError):
    """Something other than epicorrect has changed a vintage."""


@dataclass(frozen=True, order=True)
class Vintage:
    """A folder that never changes once it has its name."""

    number: int
    time: datetime
    folder: Path

    def read(self) -> tuple[pd.DataFrame, dict[str, Any]]:
        """The data, checked against the manifest, and the manifest."""
        try:
            manifest = json.loads((self.folder / MANIFEST).read_bytes())
            if manifest["format"] > FORMAT:
                raise NewerFormatError(
                    f"{self.folder} has format {manifest['format']}, and this release reads up to {FORMAT}. "
                    "Upgrade epicorrect."
                )
            data = (self.folder / DATA).read_bytes()
            if hashlib.sha256(data).hexdigest() == manifest["data_sha256"]:
                frame = pd.read_parquet(io.BytesIO(data))
                groups = [key for key in manifest["keys"] if key != "location"]
                vintage = {"number": self.number, "time": manifest["time"]}
                frame.attrs = {ATTRS: {"source": manifest["read_as"], "columns": {"by": groups}, "vintage": vintage}}
                return frame, manifest
            problem = f"{DATA} is not the file that was stored"
        except NewerFormatError:
            raise
        except (FileNotFoundError, NotADirectoryError) as error:
            problem = f"{Path(error.filename).name} is missing"
        except OSError as error:
            raise DataError(f"Cannot read {self.folder}: {error.strerror}.") from None
        except (ValueError, KeyError, TypeError):
            problem = f"{MANIFEST} cannot be understood"
        raise DamagedError(f"{self.folder} is damaged: {problem}. Restore it, or move it out of the store.")


def check_name(name: str) -> str:
    """A source's name is a folder's, on any system."""
    name = unicodedata.normalize("NFC", name)
    letters = "".join(each for each in name if not unicodedata.category(each).startswith("M"))
    if len(name) > 60 or not re.fullmatch(r"\w(?:[\w .-]*\w)?", letters) or RESERVED.fullmatch(name):
        raise DataError(
            f"'{show(name)}' cannot name a source, since it is to name a folder. "
            "Use up to 60 letters and digits, with - _ . or spaces between them."
        )
    return name


def vintages(folder: Path) -> list[Vintage]:
    """Those of one source, oldest first."""
    found = [VINTAGE.fullmatch(each.name) for each in folder.iterdir()] if folder.is_dir() else []
    return sorted(
        Vintage(int(each[1]), datetime.strptime(each[2], STAMP).replace(tzinfo=UTC), folder / each[0])
        for each in found
        if each
    )


def read_store(store: str | os.PathLike[str], name: str, as_of: str | date | None = None) -> pd.DataFrame:
    """The latest vintage that ``epicorrect ingest`` stored for a source, or the one that was known at some time.

    Parameters
    ----------
    store, name
        The job's ``store`` folder, and the source's ``name``.
    as_of
        A date, such as ``"2022-02-01"``, for the last vintage stored by the end of that day; a time; or a
        vintage's name. Dates and times are in UTC unless they have a time zone.

    Raises
    ------
    DataError
        If there is no such vintage, or it has been damaged.
    """
    folder, named = Path(store).expanduser() / check_name(name), VINTAGE.fullmatch(str(as_of))
    moment = None if named else _moment(as_of)
    while True:
        every = vintages(folder)
        known = [each for each in every if moment is None or each.time <= moment]
        known = [each for each in known if not named or each.folder.name == as_of]
        try:
            if known:
                return known[-1].read()[0]
            if every == vintages(folder):
                raise _absent(folder, every, as_of)
        except DamagedError:
            if known[-1].folder.exists():  # or else a run has just pruned it, and there is a newer one
                raise


def _moment(as_of: str | date | None) -> pd.Timestamp | None:
    if as_of is None:
        return None
    try:
        moment = pd.Timestamp(datetime.fromisoformat(as_of.strip()) if isinstance(as_of, str) else as_of)
    except (ValueError, TypeError):
        moment = None
    if moment is None or pd.isna(moment) or pd.api.types.is_number(as_of):
        raise DataError(f"as_of must be a date such as 2022-02-01, or a time, not {show(as_of)}.")
    timed = type(as_of) is datetime or moment.tz or (isinstance(as_of, str) and len(as_of.strip()) > len("2022-02-01"))
    if moment == moment.normalize() and not timed:  # pandas has no type for a day but a Timestamp at midnight
        moment = moment.replace(hour=23, minute=59, second=59)
    return moment if moment.tz else moment.tz_localize(UTC)


def _absent(folder: Path, every: list[Vintage], as_of: object) -> DataError:
    if every:
        first, gone = every[0].time, " Earlier ones were removed." * (every[0].number > 1)
        return DataError(f"{folder} has no vintage as of {as_of}. Its first is from {first:%Y-%m-%d %H:%M} UTC.{gone}")
    if not folder.parent.is_dir():
        return DataError(f"There is no store at {folder.parent}. 'epicorrect ingest' makes one.")
    names = sorted(each.name for each in folder.parent.iterdir() if vintages(each))
    hint = suggestion(folder.name, names) or f" It has: {some(names, 10) or 'no source'}."
    return DataError(f"{folder.parent} has no vintage of {folder.name}.{hint}")
