"""``epicorrect report``."""

import warnings
from pathlib import Path
from typing import Any

import click

from epicorrect.cli import inputs, options, output, surveys
from epicorrect.schemas.errors import DataWarning, warn


@click.command()
@click.argument("places", nargs=-1, callback=options.places, metavar="[PLACE]...")
@click.option(
    "--source",
    default="owid",
    show_default=True,
    metavar="INPUT",
    help="The counts: anything that 'correct' takes, such as a file, ssi or example.",
)
@options.output_path("Write a .html page, .md or .json, and not a summary to standard output.")
@click.option("--all", "every", is_flag=True, help="Write a page for each place, and an index, into the folder -o.")
@options.reading
@options.correcting
@surveys.serology
def report(places: list[str], source: str, path: Path | None, every: bool, **given: Any) -> None:
    """Report infections against reported cases and serology, in the terminal or as a page to forward.

    PLACE is a code or a name. Several places are compared; without one, every place in the source is. A file gives
    both the paper's and the adaptive estimate, and leads with the one that suits the testing unless you give --method.
    """
    from epicorrect.adapters.counts import skipping_bad_places
    from epicorrect.cli import reports
    from epicorrect.report import cautions, terminal

    given["locations"] = [*places, *given["locations"]]
    target = reports.Target.of(path or Path("reports"), every=every) if path or every else None
    if target and not every:
        output.check_folder(target.path)
    surveys.refuse_to_share(path, given)
    with inputs.downloads(source, given).active():
        with skipping_bad_places(every) as skipped:
            prepared = surveys.prepare(source, given)
        findings = reports.write(prepared, target, skipped) if target else reports.findings(prepared)

    with warnings.catch_warnings():
        # The report lists the flags itself. These two warnings say more than it does.
        warnings.filterwarnings("ignore", r"[\d,]+ rows? flagged (?!frozen|revised)", DataWarning)
        for message in filter(
            None, [*(findings.lead if target else findings.own).warnings, cautions.different_units(findings)]
        ):
            warn(message)
    if target:
        click.echo(f"Wrote {target.path}" + " and a report for each place." * every, err=True)
    else:
        click.echo(terminal.render(findings))
