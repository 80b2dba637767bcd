"""Pieces of terminal output. A user's text is never taken for markup or control codes."""

import io
import math
import re
import shutil
import sys
from collections.abc import Iterable, Mapping, Sequence

import pandas as pd
from rich import box
from rich.console import Console, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from epicorrect.correction.flags import MEANINGS

BLANK = "-"
WIDTH = 100  # of prose; a table takes what it needs when there is no terminal to fit


def printable(value: object) -> str:
    """Text without the control characters that a terminal would obey."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", str(value))


def number(value: float, digits: int | None = None) -> str:
    """A whole number with separators, rounded to some significant ``digits`` if it is an estimate."""
    if pd.isna(value):
        return BLANK
    return f"{round(value, min(0, digits - 1 - math.floor(math.log10(value)))) if digits and value > 0 else value:,.0f}"


def percent(share: float) -> str:
    """A fraction in percent, with a second decimal if it is small."""
    return BLANK if pd.isna(share) else f"{share:.{2 if 0 < share < 0.01 else 1}%}"


def times(factor: float) -> str:
    return BLANK if pd.isna(factor) else f"{factor:.2f}"


def heading(text: str) -> Text:
    return Text(printable(text), style="bold")


def table(rows: Iterable[Sequence[str]], align: str, headers: Sequence[str] = ()) -> RenderableType:
    """An indented table. ``align`` has an ``l`` or an ``r`` for each column, or a ``w`` for text that may wrap."""
    grid = Table(box=box.SIMPLE_HEAD if headers else None, show_header=bool(headers), show_edge=False, pad_edge=False)
    grid.padding = (0, 0, 0, 1) if headers else (0, 1)
    for position, side in enumerate(align):
        header = Text(printable(headers[position]) if headers else "")
        grid.add_column(
            header, justify="right" if side == "r" else "left", no_wrap=side != "w", overflow="fold", max_width=72
        )
    for row in rows:
        grid.add_row(*(Text(printable(cell)) for cell in row))
    return Padding(grid, (0, 0, 0, 2), expand=False)


def flag_table(rows: Mapping[str, int]) -> RenderableType:
    """How many rows have each flag, and what it means."""
    return table(
        ([name, number(rows[name]), meaning] for name, meaning in MEANINGS.items() if rows.get(name)),
        "lrw",
        ["Flag", "Rows", "Meaning"],
    )


def join(parts: Iterable[RenderableType]) -> str:
    """The parts as one text, fitted to the terminal if there is one. Figures are never cut to fit."""
    terminal, lines = sys.stdout.isatty(), []
    room = shutil.get_terminal_size().columns if terminal else 140
    for part in parts:
        console = Console(file=io.StringIO(), width=400, force_terminal=terminal)
        least = console.measure(part).minimum
        console.width = min(room, WIDTH) if isinstance(part, str | Text) else max(room, least)
        with console.capture() as capture:
            console.print(Text(printable(part)) if isinstance(part, str) else part)
        lines += [line.rstrip() for line in capture.get().splitlines()]
    return "\n".join(lines).strip("\n")
