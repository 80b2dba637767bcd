"""From cells to numbers, deciding for each column what its points and commas mean."""

import re
import unicodedata
from collections.abc import Callable
from typing import Literal

import numpy as np
import pandas as pd

from epicorrect.adapters.decoding.cells import Cell, is_missing
from epicorrect.schemas.panel import Floats

Kind = Literal["whole", "count", "fraction"]
"""What ``1.230`` is likely to be: surely 1230; 1230 unless the counts are smoothed; surely 1.23."""

OTHER = {".": ",", ",": "."}
SIGNS = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2019": "'", "_": "'"})


def _pattern(decimal: str) -> re.Pattern[str]:
    mark, group = re.escape(decimal), f"[ '{OTHER[decimal]}]"
    grouped = rf"[1-9]\d{{0,2}}(?:{group}\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}"  # 1,234,567 or 12,34,567
    return re.compile(rf"[+-]?(?:(?:\d+|{grouped})(?:{mark}\d*)?|{mark}\d+)(?:[eE][+-]?\d+)?", re.ASCII)


PATTERNS = {decimal: _pattern(decimal) for decimal in OTHER}


def plain_numbers(column: pd.Series) -> Floats | None:
    """A column of Arrow text in which every cell is blank or like ``-12.5``, if that can be read in only one way.

    This is what `Readings` would give, for the files that programs write, many times sooner.
    """
    import pyarrow as pa
    import pyarrow.compute as pc

    if column.dtype != pd.ArrowDtype(pa.string()):
        return None
    cells = pa.array(column)
    distinct = pc.unique(cells)

    def count(pattern: str) -> int:
        return int(pc.sum(pc.match_substring_regex(distinct, pattern), min_count=0).as_py())

    if count(r"^(-?[0-9]{1,20}(\.[0-9]+)?)?$") < len(distinct):
        return None
    if count(r"\.[0-9]{3}$") and not count(r"\.([0-9]{1,2}|[0-9]{4,})$"):  # 1.230, and nothing to show its mark
        return None
    return np.array(pc.cast(pc.if_else(pc.equal(cells, ""), None, cells), pa.float64()), np.float64)


class Readings:
    """A column's distinct cells, read both with a decimal point and with a decimal comma."""

    def __init__(self, cells: list[Cell]) -> None:
        self.cells = cells
        self.missing = np.array([is_missing(cell) for cell in cells], bool)
        self.percent = np.array([isinstance(cell, str) and cell.endswith("%") for cell in cells], bool)
        both = np.array([_read(cell) for cell in cells], np.float64).reshape(-1, 2)
        self.values: dict[str, Floats] = {".": both[:, 0], ",": both[:, 1]}
        self.unreadable = np.isnan(both).all(axis=1) & ~self.missing
        self.ambiguous = (both[:, 0] != both[:, 1]) & ~np.isnan(both).any(axis=1)

    def votes(self) -> dict[str, int]:
        """For each decimal mark, how many cells can be read only with it."""
        return {mark: int((~np.isnan(self.values[mark]) & np.isnan(self.values[OTHER[mark]])).sum()) for mark in OTHER}

    def decimal(self, kind: Kind, elsewhere: Callable[[], str | None], separator: str | None) -> str | None:
        """The column's decimal mark, or None if nothing settles it.

        Its own cells come first, then the mark that the file uses ``elsewhere``, then the separator.
        """
        votes = self.votes()
        if any(votes.values()) or not self.ambiguous.any():
            return max(votes, key=votes.__getitem__)
        marked = [str(cell) for cell, ambiguous in zip(self.cells, self.ambiguous, strict=True) if ambiguous]
        mark = "." if "." in marked[0] else ","
        if not all(mark in text for text in marked):
            return None
        if kind == "fraction":
            return mark
        if kind == "whole" or self._groups_thousands(mark, marked):
            return OTHER[mark]
        # Files with commas between cells write 1,230 for a thousand, and those with semicolons write 1.230.
        usual = (separator, mark) == (",", ",") or ((separator, mark) == (";", ".") and not self._blends_in(mark))
        return elsewhere() or (OTHER[mark] if usual else None)

    def _blends_in(self, mark: str) -> bool:
        """Whether cells such as 12.125 and 9.625, read as decimals, are of a size with plain ones such as 14."""
        sizes = np.abs(self.values[mark])
        plain, marked = sizes[~self.ambiguous & (sizes > 0)], sizes[self.ambiguous]
        return len(plain) > 0 and bool(marked.min() / 2 <= plain.min() and plain.max() <= 2 * marked.max())

    def _groups_thousands(self, mark: str, marked: list[str]) -> bool:
        """Whether cells such as 1.230 stand beside cells such as 987 in a way that decimals never do."""
        sizes = np.abs(self.values[mark])
        plain = sizes[~self.ambiguous & (sizes > 0)]
        if not len(plain) or plain.max() >= 1000:
            return False
        # Fixed decimals would give 987.000, and trimmed ones 1.23.
        return any(text.endswith("0") for text in marked) or bool(
            plain.max() > max(100, 2 * sizes[self.ambiguous].max())
        )


def _read(cell: Cell) -> tuple[float, float]:
    if isinstance(cell, float):
        return cell, cell
    if not isinstance(cell, str):
        return np.nan, np.nan
    if cell.isdecimal():
        return float(cell), float(cell)
    if cell.endswith(".0") and cell[:-2].isdecimal():
        return float(cell), np.nan
    text = (cell if cell.isascii() else _plain(cell)).translate(SIGNS).removesuffix("%").rstrip()
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    point, comma = (
        float(re.sub(f"[ '{OTHER[mark]}]", "", text).replace(",", ".")) if pattern.fullmatch(text) else np.nan
        for mark, pattern in PATTERNS.items()
    )
    return point, comma


def _plain(text: str) -> str:
    """Every kind of space as a space, and full-width characters as ASCII. A footnote's ¹ does not become a digit."""
    return "".join(each if unicodedata.category(each) == "No" else unicodedata.normalize("NFKC", each) for each in text)
