"""The ``epicorrect`` command. Exit status: 0 done, 1 bad data or a failed source, 2 wrong usage."""

import io
import os
import sys
import warnings
from typing import Any

import click

from epicorrect.adapters.downloading.addresses import redact_text
from epicorrect.cli.cache import cache
from epicorrect.cli.check import check
from epicorrect.cli.correct import correct
from epicorrect.cli.ingest import ingest
from epicorrect.cli.model import model
from epicorrect.cli.report import report
from epicorrect.report.text import printable
from epicorrect.schemas.errors import DataError, DataWarning


class Commands(click.Group):
    """Tells errors and warnings in a line or a few, on standard error, and never as a traceback."""

    def invoke(self, ctx: click.Context) -> Any:
        told: set[str] = set()

        def tell(message: Warning | str, *_: object, **__: object) -> None:
            if (text := printable(redact_text(str(message)))) not in told:
                told.add(text)
                click.echo(f"Warning: {text}", err=True)

        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="replace")
        with warnings.catch_warnings():
            warnings.simplefilter("always", DataWarning)
            warnings.showwarning = tell
            try:
                return super().invoke(ctx)
            except BrokenPipeError:
                # The reader has all it wants. Python flushes standard output once more as it exits.
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            except (DataError, OSError) as error:
                raise click.ClickException(printable(redact_text(str(error)))) from None
            except click.UsageError as error:  # which may quote a misplaced address
                if (safe := printable(redact_text(error.format_message()))) == error.format_message():
                    raise
                raise click.UsageError(safe, error.ctx) from None


@click.group(
    cls=Commands,
    commands=[cache, check, correct, ingest, model, report],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="epicorrect")
def main() -> None:
    """Estimate true infections from reported cases and tests.

    Try: epicorrect report --source example
    """
