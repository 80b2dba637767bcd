"""Choosing between the server's answer and the last good copy."""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from typing import TYPE_CHECKING, TypeVar

from epicorrect.adapters.decoding.files import File, Input
from epicorrect.adapters.downloading.addresses import expand, is_address, redact, scrub
from epicorrect.adapters.downloading.errors import DownloadError, OutageError
from epicorrect.adapters.downloading.settings import setting
from epicorrect.schemas.errors import DataError, held_warnings, warn

if TYPE_CHECKING:
    from requests_cache.models.response import CachedResponse

    from epicorrect.adapters.downloading.transfer import Answer

Result = TypeVar("Result")
Parse = Callable[[File], Result]

INSTEAD = "give a file instead (as INPUT, or --source FILE), or try the simulated data (example)"
CUT_SHORT = "the file looks cut short; if it has really shrunk, use --allow-shrink (ingest) or clear the cache"


@dataclass(frozen=True)
class Used:
    """A file that was read."""

    source: str  # the name or the address that the user gave, without secrets
    address: str  # without secrets
    sha256: str
    downloaded: datetime  # or when the server last said that it was unchanged
    outage: str | None  # why an older copy had to stand in


@dataclass
class Downloads:
    """How the files of one call or command are downloaded, and which ones were."""

    refresh: bool = False
    offline: bool = False
    urls: Mapping[str, str] = field(default_factory=dict)  # in place of the sources' usual addresses
    variables: bool = False  # whether ${NAME} in an address comes from the environment
    allow_shrink: bool = False
    used: list[Used] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.refresh and self.offline:
            raise DataError("refresh (--refresh) and offline (--offline) cannot both be set.")

    @contextmanager
    def active(self) -> Iterator["Downloads"]:
        """Apply to every address that is read inside the block, such as that of a table of populations."""
        token = _ACTIVE.set(self)
        try:
            yield self
        finally:
            _ACTIVE.reset(token)


_ACTIVE: ContextVar[Downloads] = ContextVar("downloads")


def current() -> Downloads:
    return _ACTIVE.get(None) or Downloads()


def opened(source: Input, parse: Callable[[Input], Result], check: Parse[object] | None = None) -> Result:
    """``parse`` the source, or what it serves if it is an address."""
    return download(source, parse, check) if is_address(source) else parse(source)


def download(address: str, parse: Parse[Result], check: Parse[object] | None = None, name: str = "") -> Result:
    """``parse`` the file at this address, and only then let it replace the last good copy.

    If ``parse`` fails and ``check`` does not, the file is sound and the fault lies in the user's options.
    ``name`` is that of the source that the file belongs to.
    """
    from epicorrect.adapters.downloading import cache, transfer

    call = _Call(current(), address.strip(), name)
    good = cache.get(call.target)
    if good is not None and not call.settings.refresh and not _expired(good):
        return call.read(parse, good.content, good.created_at)
    if call.settings.offline:
        if good is None:
            raise DownloadError(f"{call.subject} is not cached and downloads are off (--offline): {INSTEAD}.")
        warn(f"Downloads are off, so the copy of {call.subject} was used, which is {cache.age(good)}.")
        return call.read(parse, good.content, good.created_at)

    try:
        answer = transfer.get(call.target, {} if good is None else good.headers, name or call.shown.rpartition("/")[2])
        if answer and _is_cut_short(answer, b"" if good is None or call.settings.allow_shrink else good.content):
            raise OutageError(CUT_SHORT)
    except DownloadError as error:
        if isinstance(error, OutageError) and good is not None:
            return call.fall_back(parse, good, str(error))
        raise call.failure(error, good) from None
    if answer is not None:
        return call.replace(parse, check, answer, good)
    assert good is not None  # only a copy's validators can bring the answer "not modified"
    cache.put(call.target, call.shown, good.content, good.headers)
    return call.read(parse, good.content, datetime.now(UTC))


class _Call:
    def __init__(self, settings: Downloads, address: str, name: str) -> None:
        self.settings, self.address, self.name = settings, address, name
        self.target = expand(address) if settings.variables else address
        self.shown = redact(address)
        self.subject = f"{name} ({self.shown})" if name else self.shown

    def file(self, body: bytes) -> File:
        return File(self.shown, lambda: body)

    def read(self, parse: Parse[Result], body: bytes, time: datetime, outage: str | None = None) -> Result:
        before = len(self.settings.used)
        try:
            result = parse(self.file(body))
        except DataError:
            del self.settings.used[before:]
            raise
        used = Used(self.name or self.shown, self.shown, hashlib.sha256(body).hexdigest(), time, outage)
        self.settings.used.insert(before, used)
        return result

    def fall_back(self, parse: Parse[Result], good: "CachedResponse", cause: str) -> Result:
        from epicorrect.adapters.downloading import cache

        outage = f"{self.subject} could not be downloaded: {cause.removesuffix('.')}."
        with held_warnings() as told:
            result = self.read(parse, good.content, good.created_at, outage)
        for message in (f"{outage} The last good copy was used, which is {cache.age(good)}.", *told):
            warn(message)
        return result

    def replace(
        self, parse: Parse[Result], check: Parse[object] | None, answer: "Answer", good: "CachedResponse | None"
    ) -> Result:
        from epicorrect.adapters.downloading import cache

        try:
            with held_warnings() as told:
                result = self.read(parse, answer.body, datetime.now(UTC))
        except DataError as error:
            failure, problem = error, scrub(str(error), self.address)
        else:
            cache.put(self.target, self.shown, answer.body, answer.validators)
            if good is not None and len(answer.body) < len(good.content) / 2:
                warn(f"{self.subject} has shrunk from {len(good.content):,} bytes to {len(answer.body):,}.")
            for message in told:
                warn(message)
            return result

        if good is not None and good.content != answer.body:
            with suppress(DataError):
                cause = problem.removeprefix(f"{self.shown}: ").partition("\n")[0].rstrip(":")
                return self.fall_back(parse, good, f"what came cannot be read. {cause}")
        if isinstance(failure, DownloadError) or not _passes(check, self.file(answer.body)):
            raise DownloadError(problem)
        cache.put(self.target, self.shown, answer.body, answer.validators)
        raise failure

    def failure(self, error: DownloadError, good: "CachedResponse | None") -> DownloadError:
        from epicorrect.adapters.downloading import cache

        if isinstance(error, OutageError):
            return DownloadError(f"{self.subject} is not cached and cannot be downloaded, as {error}: {INSTEAD}.")
        cures = [f"Give another address with url= (--url {self.name}=ADDRESS)."] if self.name else []
        if good is not None:
            cures.append(f"offline=True (--offline) uses the last good copy, which is {cache.age(good)}.")
        told = type(error)(" ".join([f"{self.subject} cannot be downloaded: {error}.", *cures]))
        told.cached = good is not None
        return told


def _expired(copy: "CachedResponse") -> bool:
    return not timedelta(0) <= datetime.now(UTC) - copy.created_at < timedelta(hours=setting("CACHE_HOURS"))


def _passes(check: Parse[object] | None, file: File) -> bool:
    with suppress(DataError), held_warnings():
        if check:
            check(file)
            return True
    return False


def _is_cut_short(answer: "Answer", good: bytes) -> bool:
    """Whether text ends too soon. Unlike an archive, it may still parse."""
    body = answer.body
    if not body or b"\0" in body[:1000]:
        return False
    if good.startswith(body) and good[len(body) :].strip():
        return True
    if body.endswith((b"\n", b"\r", b">", b"]", b"}")):
        return False
    if good.endswith(b"\n") and len(body) < len(good.rstrip()) and body[:20] == good[:20]:
        return True
    *_, before, last = [b"", *body[-100_000:].splitlines()]
    return not answer.measured and any(last.count(mark) < before.count(mark) for mark in b",;\t")
