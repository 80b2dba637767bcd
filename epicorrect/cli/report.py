"""``epicorrect report``."""

import warnings
from collections.abc import Mapping
from typing import Any

import click
import pandas as pd

import epicorrect
from epicorrect.accessor import Accessor
from epicorrect.cli import inputs, options
from epicorrect.columns import groups
from epicorrect.report import terminal
from epicorrect.schemas.errors import DataWarning, count, warn
from epicorrect.schemas.places import match


@click.command()
@click.argument("places", nargs=-1, callback=options.places, metavar="[PLACE]...")
@click.option("--source", metavar="INPUT", help="The counts: anything that 'correct' takes, such as 'example'.")
@click.option("--serology", metavar="FILE", help="Surveys to compare with, in place of the published ones.")
@click.option(
    "--serology-unit", type=click.Choice(["percent", "fraction"]), help="If the survey file does not show it."
)
@click.option(
    "--serology-column", multiple=True, callback=options.pairs, metavar="NAME=HEADER", help="As --column, for surveys."
)
@click.option("--serology-date-order", type=click.Choice(["dmy", "mdy", "ymd"]), help="As --date-order, for surveys.")
@options.reading
@options.correcting
def report(places: list[str], source: str | None, **given: Any) -> None:
    """Summarise reported and estimated infections, and compare them with serology.

    PLACE is a code or a name. Without one, every place in the source is shown.
    """
    if source is None:
        raise click.UsageError("Name the counts with --source FILE, or try --source example.")
    given["locations"] = [*places, *given["locations"]]
    counts = inputs.load(source, given)
    with warnings.catch_warnings():
        # The report lists the flags itself. These two warnings say more than it does.
        warnings.filterwarnings("ignore", r"[\d,]+ rows? flagged (?!frozen|revised)", DataWarning)
        daily = inputs.corrected(counts, given)
    surveys: pd.DataFrame | None
    if given["serology"]:
        surveys = Accessor(daily).compare(_own_surveys(counts, given))
    else:
        surveys = _built_in_surveys(daily, simulated=source == inputs.EXAMPLE)
    click.echo(terminal.render(daily, surveys, inputs.settings(given)))


def _own_surveys(counts: pd.DataFrame, given: Mapping[str, Any]) -> pd.DataFrame:
    own = {
        "unit": given["serology_unit"],
        "columns": given["serology_column"],
        "date_order": given["serology_date_order"],
    }
    surveys = inputs.read_another(epicorrect.read_surveys, given["serology"], given, **own)
    if given["locations"] and "location" in surveys:
        wanted = surveys["location"].isin(match(surveys["location"].unique(), counts["location"].unique()))
        surveys = surveys[wanted] if wanted.any() else surveys
    earlier = counts.loc[counts["date"] < given["start"], "cases"].sum() if given["start"] else 0
    if earlier > 0 and ("since" not in surveys or surveys["since"].isna().any()):
        warn(
            f"--start cuts {count(earlier, 'earlier case')}. A survey without a since date counts those too, "
            "so the estimate beside it is too low. Leave out --start, or add a since column."
        )
        warnings.filterwarnings("ignore", "The data opens with", DataWarning)  # which guesses the same
    return surveys


def _built_in_surveys(daily: pd.DataFrame, *, simulated: bool) -> pd.DataFrame | None:
    """The comparison with those of our surveys that are about the same people and, if one is counted, variant."""
    if "location" not in daily or groups(daily, None):
        return None
    surveys = epicorrect.example_surveys() if simulated else epicorrect.published_surveys()
    surveys = surveys[surveys["location"].isin(daily["location"].unique())]
    if "variant_share" in daily and (daily["variant_share"] < 1).any():
        surveys = surveys[surveys["end"] >= daily.loc[daily["variant_share"] > 0, "date"].min()]
    if not len(surveys):
        return None
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "No estimate for", DataWarning)  # nobody asked for these; the report says so
        return Accessor(daily).compare(surveys)
