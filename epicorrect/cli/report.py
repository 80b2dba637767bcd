"""``epicorrect report``."""

import warnings
from typing import Any

import click

from epicorrect.accessor import Accessor
from epicorrect.cli import inputs, options, surveys
from epicorrect.report import terminal
from epicorrect.schemas.errors import DataWarning


@click.command()
@click.argument("places", nargs=-1, callback=options.places, metavar="[PLACE]...")
@click.option(
    "--source",
    default="owid",
    show_default=True,
    metavar="INPUT",
    help="The counts: anything that 'correct' takes, such as 'example'.",
)
@options.reading
@options.correcting
@surveys.serology
def report(places: list[str], source: str, **given: Any) -> None:
    """Summarise reported and estimated infections, and compare them with serology.

    PLACE is a code or a name. Without one, every place in the source is shown.
    """
    click.get_current_context().with_resource(inputs.downloads(source, given).active())
    given["locations"] = [*places, *given["locations"]]
    counts = inputs.load(source, given)
    choose = surveys.chooser(source, counts, given)
    fit = surveys.calibration(source, counts, given, choose)
    with warnings.catch_warnings():
        # The report lists the flags itself. These two warnings say more than it does.
        warnings.filterwarnings("ignore", r"[\d,]+ rows? flagged (?!frozen|revised)", DataWarning)
        daily = inputs.corrected(counts, given, fit)
    chosen, assay = choose(), surveys.assay(given)
    compared = None if chosen is None else Accessor(daily).compare(chosen, **assay)
    click.echo(terminal.render(daily, compared, inputs.settings(given, fit), assay))
