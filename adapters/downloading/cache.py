"""The last good copy from each address, in requests-cache's SQLite backend.

A ``CachedSession`` is not used: it would save a response before anyone has read it, and with its secrets.
"""

import hashlib
import json
import os
import sqlite3
import zlib
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path

import platformdirs
from requests.structures import CaseInsensitiveDict
from requests_cache.backends.sqlite import SQLiteCache
from requests_cache.models.response import CachedResponse
from requests_cache.serializers.pipeline import SerializerPipeline, Stage

from epicorrect.schemas.errors import DataError, warn

FILE = "downloads.sqlite"
BUSY_SECONDS = 60


def folder() -> Path:
    return Path(os.environ.get("EPICORRECT_CACHE_DIR") or platformdirs.user_cache_dir("epicorrect")).expanduser()


def get(address: str) -> CachedResponse | None:
    """The copy from this address. A cache that cannot be read counts as empty."""
    try:
        with _opened() as cache:
            return cache.get_response(_key(address))
    except DataError:
        return None


def put(address: str, shown: str, body: bytes, validators: Mapping[str, str]) -> None:
    """Keep a copy. Of the address, only a hash and the form that is ``shown`` are stored."""
    copy = _response(body, shown, validators, datetime.now(UTC))
    try:
        with _opened() as cache:
            cache.responses[_key(address)] = copy
    except DataError as error:
        warn(f"The download was not kept. {error}")


def copies() -> Iterator[CachedResponse]:
    """Every copy that can be read."""
    if (folder() / FILE).exists():
        with _opened() as cache:
            yield from filter(None, map(cache.get_response, list(cache.responses)))


def clear() -> int:
    """Delete the cache, even if it is damaged, and give the bytes freed."""
    files = list(folder().glob(f"{FILE}*"))
    size = sum(file.stat().st_size for file in files)
    for file in files:
        file.unlink(missing_ok=True)
    return size


def age(copy: CachedResponse) -> str:
    """How long ago the server last vouched for the copy: ``3 days old``."""
    seconds = max((datetime.now(UTC) - copy.created_at).total_seconds(), 0)
    for unit, size in (("days", 86_400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * size:
            return f"{seconds // size:,.0f} {unit} old"
    return "under 2 minutes old"


@contextmanager
def _opened() -> Iterator[SQLiteCache]:
    serializer = SerializerPipeline([Stage(dumps=_dumps, loads=_loads)], name="epicorrect", is_binary=True)
    try:
        folder().mkdir(0o700, parents=True, exist_ok=True)
        with closing(SQLiteCache(folder() / FILE, serializer=serializer, timeout=BUSY_SECONDS)) as cache:
            yield cache
    except (OSError, sqlite3.Error, OverflowError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise DataError(
            f"The cache in {folder()} cannot be used ({cause}). "
            "Run 'epicorrect cache clear', or set EPICORRECT_CACHE_DIR to another folder."
        ) from None


def _key(address: str) -> str:
    return hashlib.sha256(address.encode(errors="surrogateescape")).hexdigest()


def _response(body: bytes, shown: str, validators: Mapping[str, str], time: datetime) -> CachedResponse:
    return CachedResponse(
        content=body, url=shown, headers=CaseInsensitiveDict(validators), created_at=time, status_code=200
    )


def _dumps(copy: CachedResponse) -> bytes:
    """A line of JSON and then the body. The default, a pickle, could run code, and breaks between versions."""
    facts = [copy.url, dict(copy.headers), copy.created_at.isoformat(), zlib.crc32(copy.content)]
    return json.dumps(facts).encode() + b"\n" + copy.content


def _loads(stored: bytes) -> CachedResponse:
    head, _, body = stored.partition(b"\n")
    shown, validators, time, checksum = json.loads(head)
    if zlib.crc32(body) != checksum:
        raise ValueError("The cached copy is damaged.")  # which requests-cache takes for a miss
    return _response(body, shown, validators, datetime.fromisoformat(time))
