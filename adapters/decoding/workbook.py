"""From an xlsx workbook to tables."""

import io
import re
import warnings
import zipfile
from collections.abc import Collection
from itertools import zip_longest
from typing import Any

import pandas as pd

from epicorrect.adapters.decoding.cells import find_header
from epicorrect.adapters.decoding.table import Hints, Table
from epicorrect.schemas.errors import DataError, show

NEVER_CALCULATED = re.compile(rb"</f>(<v ?/>|<v></v>)?</c>")


def open_workbook(name: str, data: bytes, known: Collection[str], hints: Hints) -> list[Table]:
    """A table for each sheet that is not empty."""
    try:
        sheets, caveat = _sheets(data)
    except Exception as error:  # openpyxl lets the errors of its zip and XML parsers through
        raise DataError(f"It is not a readable xlsx workbook ({show(error)}). Save it as xlsx or CSV.") from None
    tables = []
    for title, rows in sheets.items():
        if any(cell is not None for row in rows for cell in row):
            top = find_header(rows, known)[0]
            cells = pd.DataFrame(dict(enumerate(zip_longest(*rows))), range(1, len(rows) + 1), dtype=object)
            label = f"{name}/{title}" if len(sheets) > 1 else name
            tables.append(
                Table.of(label, list(cells.iloc[top]), cells.iloc[top + 1 :], hints, {"format": "xlsx"}, caveat)
            )
    if not tables:
        raise DataError("The workbook is empty.")
    return tables


def _sheets(data: bytes) -> tuple[dict[str, list[list[object]]], str]:
    """Each sheet's rows, and a warning if some of their values are not in the file."""
    import openpyxl

    archive = zipfile.ZipFile(io.BytesIO(data))
    markup = b"".join(archive.read(name) for name in archive.namelist() if name.startswith("xl/worksheets/"))
    merged = b"mergeCell " in markup  # which only the slower way of loading reports
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # about styles and extensions, which hold no data
        book: Any = openpyxl.load_workbook(io.BytesIO(data), read_only=not merged, data_only=True)
        sheets = {sheet.title: _rows(sheet, merged=merged) for sheet in book.worksheets}
    caveat = "Some formulas were never calculated, so they are blank. Open the workbook and save it again."
    return sheets, caveat if NEVER_CALCULATED.search(markup) else ""


def _rows(sheet: Any, *, merged: bool) -> list[list[object]]:
    if not merged:
        sheet.reset_dimensions()  # some programs state the wrong size
    rows = [[_shown(cell) for cell in row] for row in sheet.iter_rows()]
    # A name or a date that is merged over several rows belongs to each. A count does not.
    for area in sheet.merged_cells.ranges if merged else ():
        label = rows[area.min_row - 1][area.min_col - 1]
        if not isinstance(label, int | float):
            for row in rows[area.min_row : area.max_row]:
                row[area.min_col - 1] = label
    return rows


def _shown(cell: Any) -> object:
    """A cell's value. One that is shown as a percentage keeps its sign, which settles its unit."""
    if isinstance(cell.value, int | float) and re.search(r'(?<!["\\])%', cell.number_format or ""):
        return f"{cell.value * 100:.13g}%"
    return cell.value
