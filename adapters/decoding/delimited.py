"""From delimited text to cells."""

import csv
import io
import re
from collections.abc import Collection, Iterator
from itertools import islice

import pandas as pd

from epicorrect.adapters.decoding.cells import HEADER_ROWS, find_header, key
from epicorrect.schemas.errors import DataError

SEPARATORS = ",;\t|"
DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)


def split(text: str, known: Collection[str]) -> tuple[list[str], pd.DataFrame, str, dict[int, str]]:
    """The header; the cells below it, indexed by line; the separator; and what is wrong with any uneven lines."""
    lines = text.split("\n", HEADER_ROWS)
    declared = DECLARED.match(text)
    # Line by line, so that a stray quote in a title cannot swallow the header.
    heads = {
        separator: [next(_records(line, separator), (0, []))[1] for line in lines[:HEADER_ROWS]]
        for separator in (declared[1] if declared else SEPARATORS)
    }
    found = {separator: find_header(head, known) for separator, head in heads.items()}
    separator = max(found, key=lambda each: found[each][1])
    top = found[separator][0]
    if top and lines[top].count('"') % 2 and lines[top - 1].count('"') % 2:  # a header cell that holds a line break
        top -= 1
    height, header = next(_records("\n".join(lines[top:HEADER_ROWS]), separator))
    body, first = "\n".join(lines[top + height :]), top + height + 1
    opening = [row for _, row in islice(_records(body[:10_000], separator), 2)]
    if [(len(row), row[:1]) for row in opening] == [(len(header) + 1, [number]) for number in "12"]:
        header.insert(0, "")  # R's write.table numbers the rows, and gives the numbers no header

    if (cells := _split_quickly(body, separator, len(header))) is not None:
        return header, cells.set_axis(cells.index + first), separator, {}
    needed = max((position + 1 for position, name in enumerate(header) if key(name) in known), default=0)
    width = max((position + 1 for position, name in enumerate(header) if name.strip()), default=0)
    rows, uneven, line = {}, {}, first
    for end, row in _records(body, separator):
        if first + end > line + 1 and _swallowed_rows(row, separator, width):
            raise DataError(f'Row {line} opens a quote (") that it does not close, which hides the rows after it.')
        if any(cell.strip() for cell in row[len(header) :]):
            uneven[line] = f"{len(row)} cells under {width} headers. Put quotes around values that hold '{separator}'."
        elif len(row) < needed:
            uneven[line] = f"{len(row)} cells under {width} headers. Was the file cut short, or a cell deleted?"
        rows[line], line = [*row, *[""] * (len(header) - len(row))][: len(header)], first + end
    return header, pd.DataFrame(list(rows.values()), list(rows), range(len(header)), object), separator, uneven


def _records(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each record, with the number of lines read so far."""
    reader = csv.reader(io.StringIO(text.replace("\0", "")), delimiter=separator, skipinitialspace=separator != " ")
    try:
        for row in reader:
            yield reader.line_num, row
    except csv.Error as error:
        raise DataError(f'It cannot be split into cells ({error}). Look for a quote (") that is not closed.') from None


def _swallowed_rows(row: list[str], separator: str, width: int) -> bool:
    later = (line for cell in row for line in islice(cell.split("\n"), 1, None))
    return any(line.count(separator) >= max(width - 2, 1) and re.search(r"\d[-/.]\d|\d{5}", line) for line in later)


def _split_quickly(body: str, separator: str, width: int) -> pd.DataFrame | None:
    """The cells of a regular file, one record on each line, or else None."""
    import pyarrow as pa
    import pyarrow.csv

    if f'{separator} "' in body or "\0" in body:
        return None
    names = [str(position) for position in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(body.encode()),
            pyarrow.csv.ReadOptions(column_names=names),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except (pa.ArrowException, ValueError):
        return None
    if table.num_rows != body.count("\n") + (not body.endswith("\n")):
        return None
    cells: pd.DataFrame = table.to_pandas(types_mapper=pd.ArrowDtype)
    return cells
