"""From a job's source to its result, through the options of ``correct``, so that the two cannot drift apart."""

import hashlib
from collections.abc import Iterator, Mapping
from datetime import date
from pathlib import Path
from typing import Any

import click

import epicorrect
from epicorrect.adapters.decoding.partitioned import find_parts
from epicorrect.adapters.downloading.addresses import is_address, redact, redact_text
from epicorrect.cli import inputs, reports, surveys
from epicorrect.cli.correct import check_usage, correct, estimate
from epicorrect.ingest.job import Source
from epicorrect.ingest.run import Result
from epicorrect.schemas.errors import DataError, warn

NOT_PARAMETERS = ("source", "path", "form", "scheduler", "refresh", "offline", "urls", "save_calibration")
OPTIONS = {
    key.strip("-").replace("-", "_"): option
    for option in correct.params
    if isinstance(option, click.Option) and option.name not in ("path", "form", "refresh", "scheduler")
    for key in (str(option.name), *option.opts, *option.secondary_opts)
    if len(key) > 2 or key == option.name
}
"""The options by their flags' names and by their names in Python."""


def parsed(source: Source) -> click.Context:
    """The source's options, as if they had been typed."""
    try:
        words = [word for key, value in source.options.items() for word in _words(key, value)]
        context = correct.make_context("correct", [*words, "--", source.input])
        if not _targets(source):
            check_usage(context.params)
        inputs.downloads(source.input, context.params)
    except click.UsageError as error:
        raise DataError(f"In source {source.name}: {redact_text(error.format_message())}") from None
    return context


def compute(source: Source, context: click.Context, store: Path, *, offline: bool) -> Result:
    """Fetch, validate and correct. The working folder must be the job's."""
    given = dict(context.params)
    given["offline"] |= offline
    given["refresh"] = not given["offline"]
    downloads = inputs.downloads(source.input, given)
    downloads.variables, downloads.allow_shrink = True, source.allow_shrink
    paths = inputs.local_files(source.input, given)
    if any(Path(path).expanduser().resolve().is_relative_to((store / source.name).resolve()) for path in paths):
        raise DataError("Its input is its own folder in the store. Rename the source, or move the store.")

    hashes = {path: _hash(Path(path).expanduser()) for path in paths}
    with context.scope(cleanup=False), downloads.active():
        prepared = surveys.prepare(source.input, given)
        frame = estimate(prepared)
    if changed := [path for path in paths if hashes[path] != _hash(Path(path).expanduser())]:
        raise DataError(f"{changed[0]} changed while it was read. Write it under another name, and then rename it.")

    shown = inputs.source_name(source.input) or _plain(source.input)
    own = [each for each in downloads.used if each.source == shown]
    if outage := next((each.outage for each in own if each.outage), None):
        raise DataError(outage)
    files = [{"file": each.address, "sha256": each.sha256} for each in downloads.used]
    files += [{"file": path, "sha256": digest} for path, digest in hashes.items()]
    digests = [hashes[source.input]] if source.input in hashes else [each.sha256 for each in own]
    chosen = {name: value for name, value in given.items() if name not in NOT_PARAMETERS}
    facts = {
        "source": shown,
        "sha256": _combined(digests) if digests else None,
        "inputs": files,
        "parameters": {
            name: _plain(value) for name, value in sorted(chosen.items()) if value not in (None, (), [], {})
        },
        "version": epicorrect.__version__,
    }

    def write_reports() -> list[str]:
        with context.scope(cleanup=False), downloads.active():
            for target in _targets(source):
                target.path.parent.mkdir(parents=True, exist_ok=True)
                if (lead := reports.write(prepared, target).lead.method) != given["method"]:
                    warn(
                        f"{target.path} leads with the method {lead}, since testing is too low for the stored one. "
                        f'Set method = "{lead}" to store that too.'
                    )
        return [str(target.path.absolute()) for target in _targets(source)]

    return Result(frame, facts, write_reports)


def _targets(source: Source) -> list[reports.Target]:
    return [reports.Target.of(Path(each).expanduser(), every=each.endswith(("/", "\\"))) for each in source.reports]


def _words(key: str, value: Any) -> Iterator[str]:
    option = OPTIONS[key]
    flag = max(option.opts, key=len)
    if option.is_flag or (option.name == "calibrate" and isinstance(value, bool)):
        if option.name == "cumulative" and isinstance(value, list):
            yield from _words("cumulative_column", value)
        elif not isinstance(value, bool):
            raise click.UsageError(f"{key} must be true or false, without quotes.")
        elif value != key.startswith("no_"):
            yield flag if option.is_flag else f"{flag}="
        else:
            yield from option.secondary_opts
        return
    if isinstance(value, dict):
        values = [f"{name}={each}" for name, part in value.items() for each in inputs.listed(part)]
    else:
        values = [str(each) for each in inputs.listed(value)]
    if option.nargs == 2 and len(values) == 2:
        yield from (flag, *values)
    elif (
        isinstance(value, bool) or not values or option.nargs == 2 or (isinstance(value, list | dict) > option.multiple)
    ):
        takes = "two values" if option.nargs == 2 else "a value or a list of them" if option.multiple else "one value"
        raise click.UsageError(f"{key} takes {takes}: {option.make_metavar(click.Context(correct))}.")
    else:
        yield from (f"{flag}={each}" for each in values)


def _plain(value: Any) -> Any:
    """The value as JSON would give it back, without secrets."""
    if isinstance(value, Mapping):
        return {name: _plain(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    return f"{value:%Y-%m-%d}" if isinstance(value, date) else redact(value) if is_address(value) else value


def _hash(path: Path) -> str:
    try:
        if path.is_dir():
            files = find_parts(path) or [
                each for each in sorted(path.iterdir()) if each.is_file() and each.name[0] != "."
            ]
            return _combined([_hash(each) for each in files])
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise DataError(f"Cannot read {path}: {error.strerror}.") from None


def _combined(digests: list[str]) -> str:
    return digests[0] if len(digests) == 1 else hashlib.sha256("".join(digests).encode()).hexdigest()
