"""One file over HTTP: time-outs, redirects, retries, a size limit and a progress bar.

No message here quotes the text of a library's exception, which holds the whole address.
"""

import io
import logging
import math
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from http.client import responses
from importlib.metadata import version
from time import monotonic, sleep

import requests
import urllib3

from epicorrect.adapters.downloading.errors import DownloadError, MovedError, OutageError
from epicorrect.adapters.downloading.settings import setting

VALIDATORS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}
CHUNK = 1 << 16
FIRST_WAIT = 0.5  # seconds, doubled at each retry
LONGEST_WAIT = 120  # a server that asks for more is left alone until the next run
TIMEOUTS_IN_ALL = 60  # for one attempt, so that a trickle cannot hold a job for ever
MAX_REDIRECTS = 10


@dataclass(frozen=True)
class Answer:
    body: bytes
    validators: dict[str, str]  # the headers by which the server can later say that nothing has changed
    measured: bool  # whether the server marked the body's end, so that a broken connection would have shown


def get(address: str, validators: Mapping[str, str], label: str) -> Answer | None:
    """The file, or None if it still matches the ``validators``. An error's message is a clause that gives the cause."""
    attempt, retries = 0, setting("RETRIES")
    while True:
        try:
            with _unlogged():
                return _attempt(address, validators, label)
        except OutageError as outage:
            if attempt >= retries or outage.wait > LONGEST_WAIT:
                raise
            sleep(max(outage.wait, min(FIRST_WAIT * 2**attempt, LONGEST_WAIT)))
        attempt += 1


def _attempt(address: str, validators: Mapping[str, str], label: str) -> Answer | None:
    timeout = setting("TIMEOUT")
    headers = {VALIDATORS[name]: value for name, value in validators.items()}
    try:
        with requests.Session() as session:
            session.max_redirects = MAX_REDIRECTS
            session.headers["User-Agent"] = f"epicorrect/{version('epicorrect')}"
            session.hooks["response"].append(_skip_redirect_body)
            with session.get(address, headers=headers, timeout=timeout, stream=True) as response:
                if response.status_code == 304 and validators:
                    return None
                _check_status(response)
                return Answer(
                    _read(response, label, monotonic() + TIMEOUTS_IN_ALL * timeout),
                    {name: response.headers[name] for name in VALIDATORS if name in response.headers},
                    response.raw.chunked or "Content-Length" in response.headers,
                )
    except DownloadError:
        raise
    except requests.exceptions.SSLError:
        failure: DownloadError = OutageError("no secure connection could be made; is the certificate valid?", math.inf)
    except (requests.Timeout, urllib3.exceptions.TimeoutError):
        failure = OutageError(f"the server was silent for {timeout:g} seconds")
    except requests.TooManyRedirects:
        failure = OutageError("the server redirects without end", math.inf)
    except requests.ConnectionError:
        failure = OutageError("there is no connection to the server")
    except ValueError:
        failure = DownloadError("it is not a valid http or https address, or redirects to one that is not")
    except (requests.RequestException, urllib3.exceptions.HTTPError):
        failure = OutageError("the answer was cut short or damaged")
    raise failure  # out here, so that it does not carry the library's exception with it


def _skip_redirect_body(response: requests.Response, **_: object) -> None:
    """requests would read it all, whatever its size."""
    if response.is_redirect:
        response.raw.close()


def _check_status(response: requests.Response) -> None:
    status = response.status_code
    said = f"the server answered {status} {responses.get(status, '')}".strip()
    if status in (404, 410):
        raise MovedError(f"{said}, so the source has moved or is gone")
    if status in (408, 425, 429) or status >= 500:
        wait = 0.0
        with suppress(urllib3.exceptions.InvalidHeader, OverflowError, ValueError):
            wait = urllib3.Retry().parse_retry_after(response.headers.get("Retry-After", "0"))
        raise OutageError(said + (f" and asks for a wait of {wait:,.0f} seconds" if wait > LONGEST_WAIT else ""), wait)
    if status >= 400:
        raise DownloadError(said + (", so check the password or token" if status in (401, 403) else ""))
    if status != 200:
        raise OutageError(f"{said} in place of the file")


def _read(response: requests.Response, label: str, deadline: float) -> bytes:
    limit, length, body = setting("MAX_DOWNLOAD_MB"), response.raw.length_remaining, io.BytesIO()
    with _progress(label, length) as advance:
        while max(length or 0, body.tell()) <= limit * 1e6:
            if not (chunk := response.raw.read1(CHUNK, decode_content=True)):
                if response.raw.length_remaining:
                    raise OutageError("the answer was cut short or damaged")
                return body.getvalue()
            if monotonic() > deadline:
                raise OutageError("the server is too slow (see EPICORRECT_TIMEOUT)", math.inf)
            body.write(chunk)
            advance(response.raw.tell())
    raise DownloadError(f"it is over the limit of {limit:g} MB, which EPICORRECT_MAX_DOWNLOAD_MB can raise")


@contextmanager
def _progress(label: str, total: int | None) -> Iterator[Callable[[int], None]]:
    if not (sys.stderr and sys.stderr.isatty()):
        yield lambda _: None
        return
    from rich import progress
    from rich.console import Console

    name = progress.TextColumn("Downloading {task.description}", markup=False)
    columns = (name, progress.BarColumn(), progress.DownloadColumn(), progress.TransferSpeedColumn())
    with progress.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=total)
        yield lambda done: bar.update(task, completed=done)


@contextmanager
def _unlogged() -> Iterator[None]:
    """Keep this thread's requests out of urllib3's logs, which give each address in full."""
    thread = threading.get_ident()

    def elsewhere(record: logging.LogRecord) -> bool:
        return record.thread != thread

    loggers = [logging.getLogger(f"urllib3.{name}") for name in ("connectionpool", "connection")]
    for logger in loggers:
        logger.addFilter(elsewhere)
    try:
        yield
    finally:
        for logger in loggers:
            logger.removeFilter(elsewhere)
