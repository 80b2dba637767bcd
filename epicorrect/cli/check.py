"""``epicorrect check``."""

import json
from typing import Any

import click

from epicorrect.accessor import Accessor
from epicorrect.adapters.downloading.addresses import is_address, redact
from epicorrect.cli import inputs, options
from epicorrect.columns import ATTRS
from epicorrect.report import health


@click.command()
@click.argument("source", metavar="INPUT")
@options.as_json
@options.reading
def check(source: str, as_json: bool, **given: Any) -> None:
    """Show how a file is understood, and each place's span, test coverage and flags.

    INPUT is as for 'correct'. The exit status is 0 if the file can be read, whatever is flagged.
    """
    with inputs.downloads(source, given).active():
        counts = inputs.cut(inputs.load(source, given), given)
    source = redact(source) if is_address(source) else source
    understood = {"encoding": None, "separator": None, "columns": {}, **counts.attrs[ATTRS]["source"]}
    table = Accessor(counts).check().drop(columns=["layout", "encoding", "date_order"])
    understood["cadence"] = table["cadence"].mode()[0]
    understood["missing"] = [name for name in ("cases", "tests", "population") if name not in counts]
    if not as_json:
        click.echo(health.render(source, understood, table))
        return
    dates = {name: values.dt.strftime("%Y-%m-%d") for name, values in table.select_dtypes("datetime").items()}
    places = json.loads(table.assign(**{str(name): values for name, values in dates.items()}).to_json(orient="records"))
    click.echo(json.dumps({"source": source, **understood, "places": places}, indent=2))
