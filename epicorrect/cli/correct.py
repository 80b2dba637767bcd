"""``epicorrect correct``."""

from pathlib import Path
from typing import Any

import click
import pandas as pd

from epicorrect.accessor import Accessor
from epicorrect.cli import inputs, options, output, surveys


@click.command()
@click.argument("source", metavar="INPUT")
@options.output_path("Write here, and not to standard output.")
@click.option(
    "--format", "form", type=click.Choice(list(output.FORMATS)), help="By default, as the file's name says, or csv."
)
@click.option("--split", is_flag=True, help="Also split infections by how they were found.")
@click.option("--scheduler", metavar="ADDRESS", help="Have this Dask cluster correct a Parquet folder.")
@options.reading
@options.correcting
@surveys.serology
def correct(source: str, path: Path | None, form: str | None, scheduler: str | None, **given: Any) -> None:
    """Estimate infections for each place and date.

    INPUT is a file, folder, zip or address with counts from OWID, WHO, ECDC or SSI, or with a plain table; the name
    of a source to download (owid, who, ecdc, ssi); 'example'; or '-' for standard input. The result has the counts,
    a, ascertainment, infections, flag, and running totals.
    """
    if path and path.is_dir() and not scheduler:
        raise click.UsageError(f"{path} is a folder. Give -o the name of a file.")
    form = output.choose_format(path, form or ("parquet" if scheduler and path and not path.suffix else None))
    inputs.refuse_to_overwrite(path, source, given)
    check_usage(given)
    surveys.refuse_to_share(path, given)
    if scheduler:
        from epicorrect.cli import cluster

        cluster.correct(source, scheduler, given, path, form)
        return
    with inputs.downloads(source, given).active():
        output.write(estimate(surveys.prepare(source, given)), path, form)


def check_usage(given: dict[str, Any]) -> None:
    fitting = given["calibrate"] is not None and not surveys.is_saved(given["calibrate"])
    if not fitting and (given["serology"] or any(surveys.assay(given).values())):
        raise click.UsageError("Here the options about surveys are for a new fit, with --calibrate. Or use 'report'.")


def estimate(prepared: surveys.Prepared) -> pd.DataFrame:
    """The counts, corrected and with running totals."""
    settings = inputs.settings(prepared.given, prepared.fit)
    return Accessor(Accessor(prepared.counts).correct(**settings, split=prepared.given["split"])).accumulate()
