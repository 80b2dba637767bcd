"""Single cells: headers, text and blanks."""

import datetime
import re
import unicodedata
from collections.abc import Collection, Sequence
from decimal import Decimal

import numpy as np
import pandas as pd

from epicorrect.schemas.panel import Ints

Cell = str | float | datetime.date
"""Text as it was typed, or a value that a workbook, Parquet or JSON had typed already. A blank is ``""``."""

HEADER_ROWS = 100  # how far down a header may be
MISSING = re.compile(
    r"[-\u2013\u2014.]{0,3}|[:?]|#?n[/.]?a\.?|<na>|\\n|nan|nat|n\.?d\.?|nr|null|none|missing|unknown|no data"
    r"|not (available|reported)",
    re.IGNORECASE,
)
INVISIBLE = dict.fromkeys(map(ord, "\0\u00ad\u200b\u200e\u200f\u202a\u202c\u2060\ufeff"))
KEPT_AS_TEXT = re.compile(r"""'([=+\-@].*|[\d.,/-]+)|="(.*)\"""", re.DOTALL)  # how spreadsheets are told not to convert


def clean(value: object) -> Cell:
    """A value without padding, invisible characters or a spreadsheet's quoting."""
    if isinstance(value, str):
        text = value.strip() if value.isascii() else unicodedata.normalize("NFC", value.translate(INVISIBLE)).strip()
        quoted = KEPT_AS_TEXT.fullmatch(text) if text.startswith(("'", "=")) else None
        return quoted[1] or quoted[2] if quoted else text
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, int | float | Decimal | np.number) and not isinstance(value, bool):
        return float(str(value)) if value == value else ""
    if isinstance(value, pd.Period):
        return value.end_time
    return value if isinstance(value, datetime.date) else str(value)


def distinct(column: pd.Series) -> tuple[Ints, list[Cell]]:
    """A column's distinct cells, cleaned, and each row's position among them. Each is then read only once."""
    codes, values = pd.factorize(column, use_na_sentinel=False)
    return codes, [clean(value) for value in values.tolist()]


def is_missing(cell: Cell) -> bool:
    """Whether a cell among numbers or dates says that there is no value."""
    return isinstance(cell, str) and bool(MISSING.fullmatch(cell))


def key(header: object) -> str:
    """A header without case, spaces or punctuation, so that ``New cases`` is ``new_cases``."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", str(header)).casefold().replace("%", "pct"))


def find_header(rows: Sequence[Sequence[object]], known: Collection[str]) -> tuple[int, tuple[int, int]]:
    """Which of the first rows is the header, and its score: it has the most known keys, or else the most cells."""
    keys = [{key(clean(cell)) for cell in row} - {""} for row in rows[:HEADER_ROWS]]
    hits = [len(row.intersection(known)) for row in keys]
    if any(hits):
        scores = list(zip(hits, map(len, keys), strict=True))
    else:
        scores = [(0, sum(not each.isdigit() for each in row)) for row in keys] or [(0, 0)]
    return scores.index(max(scores)), max(scores)
