"""What the model commands share: their options, and their answers in words, JSON or a table."""

import json
import math
import textwrap
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import click
import numpy as np
import pandas as pd

from epicorrect.cli import options, output
from epicorrect.models.arrays import MAX_DAYS, FloatArray

SHARE, RATE, POSITIVE = options.Number(1, zero=True), options.Number(zero=True), options.Number()


def option(name: str, kind: options.Number, text: str, default: str | None = None, **more: Any) -> Callable[[Any], Any]:
    """An option that shows its default, if it has one."""
    if default is not None:
        more |= {"default": [default] if more.get("multiple") else default, "show_default": True}
    return click.option(name, type=kind, help=text, **more)


simulating = options.together(
    option("--r0", RATE, "R0 without testing.", required=True),
    click.option("--days", type=click.IntRange(1, MAX_DAYS), default=365, show_default=True, metavar="N"),
    option("--seeded", SHARE, "Share infected at the start.", "1e-5"),
    click.option("--population", type=click.IntRange(1), default=1_000_000, show_default=True, metavar="N"),
    click.option("--start", type=options.DATE, default="2021-01-01", show_default=True, metavar="YYYY-MM-DD"),
    options.output,
)


def percent(share: Any) -> str:
    return f"{100 * float(share):.3g}%"


def answer(figures: Mapping[str, Any], sentences: Iterable[str], *, as_json: bool) -> None:
    """Print the sentences, or the figures as JSON."""
    if as_json:
        plain = {name: _plain(value) for name, value in figures.items()}
        click.echo(json.dumps(plain, indent=2))
    else:
        click.echo("\n".join(textwrap.fill(sentence, 100) for sentence in sentences))


def _plain(value: Any) -> float | str | None:
    """JSON has neither infinity nor NaN."""
    if isinstance(value, str) or math.isinf(value):
        return str(value)
    return None if math.isnan(value) else float(value)


def write_days(shares: Mapping[str, FloatArray], start: Any, population: int, path: Path | None) -> None:
    """Write a simulation as people per day, in a table that ``epicorrect correct`` reads."""
    frame = pd.DataFrame({name: np.round(values * population, 6) for name, values in shares.items()})
    frame.insert(0, "date", pd.date_range(start, periods=len(frame), unit="s"))
    frame.insert(0, "location", "Simulated")
    frame.insert(4, "population", population)
    output.write(frame, path, output.choose_format(path, None))
