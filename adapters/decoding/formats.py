"""The tables in a file, whose format is told from its content and never from its name."""

import json
import re
from collections.abc import Callable, Collection

import pandas as pd

from epicorrect.adapters.decoding import delimited
from epicorrect.adapters.decoding.files import File, blaming, check_size, unpack
from epicorrect.adapters.decoding.table import Hints, Table
from epicorrect.adapters.decoding.text import decode
from epicorrect.adapters.decoding.workbook import open_workbook
from epicorrect.schemas.errors import DataError, show, some

NOT_READ = {b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook", b"%PDF": "a PDF"}
DATA_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".parquet", ".jsonl", ".gz", ".bz2", ".xz", ".zip")
MAYBE_DATA_SUFFIXES = (".txt", ".json")


def open_tables(files: list[File], known: Collection[str], hints: Hints) -> list[Table]:
    """Every table in these files. ``known`` holds the keys of the headers that the caller could use."""
    tables = []
    for file in files:
        surely = len(files) == 1 or file.name.casefold().endswith(DATA_SUFFIXES)
        if surely or file.name.casefold().endswith(MAYBE_DATA_SUFFIXES):
            try:
                for member in unpack(file):
                    with blaming(member.name):
                        tables += _open(member.name, member.load(), known, hints)
            except DataError:
                if surely:
                    raise
    return tables


def only_table(tables: list[Table], useful: Callable[[Table], bool], what: str, name: str | None = None) -> Table:
    """The table with this name, or else the only one, or else the only ``useful`` one."""

    def labels(listed: list[Table]) -> str:
        short = [re.split(r"[/\\]", table.name) for table in listed]
        depth = 1 if len({parts[-1] for parts in short}) == len(short) else 2
        return some(("/".join(parts[-depth:]) for parts in short), 12)

    if not tables:
        raise DataError("It holds no table.")
    if name is not None:
        pattern = re.compile(rf"(^|[/\\]){re.escape(name)}(\.[\w.]+)?$", re.IGNORECASE)
        if not (named := [table for table in tables if pattern.search(table.name)]):
            raise DataError(f"It has no sheet or file called {show(name)}. It has {labels(tables)}.")
        tables = named
    chosen = tables if len(tables) == 1 else list(filter(useful, tables))
    if len(chosen) != 1:
        problem = f"Several of its tables hold {what}" if chosen else f"None of its tables plainly holds {what}"
        raise DataError(f"{problem}: {labels(chosen or tables)}. Choose one with table= (--table).")
    return chosen[0]


def _open(name: str, data: bytes, known: Collection[str], hints: Hints) -> list[Table]:
    for magic, kind in NOT_READ.items():
        if data.startswith(magic):
            raise DataError(f"It is {kind}. Save the table as xlsx or CSV.")
    if data.startswith(b"PK\x03\x04"):
        return open_workbook(name, data, known, hints)
    if data.startswith(b"PAR1"):
        return [Table.of_frame(name, _parquet(data), hints, {"format": "parquet"})]

    text, encoding, caveat = decode(data, hints.encoding)
    opening = text[:1000].lstrip()
    if not opening and not text.strip():
        raise DataError("It is empty. If it was downloaded, the download failed.")
    if re.match(r"<(!doctype|!--|\?xml|html|head|body|h1|title|meta|div|error)", opening, re.IGNORECASE):
        title = re.search(r"<(?:title|h1)[^>]*>([^<]+)", text[:10_000], re.IGNORECASE)
        raise DataError(
            f"It is an HTML or XML page{f' titled {show(title[1])!r}' if title else ''}, not a table. "
            "A download probably gave an error page."
        )
    if re.match(r'\{\s*["}]|\[\s*[\[{\]]', opening):
        return [Table.of_frame(name, _json(text), hints, {"format": "json", "encoding": encoding}, caveat)]
    header, cells, separator, uneven = delimited.split(text, known)
    understood = {"format": "text", "encoding": encoding, "separator": separator}
    return [Table.of(name, header, cells, hints, understood, caveat, uneven)]


def _parquet(data: bytes) -> pd.DataFrame:
    import pyarrow as pa
    import pyarrow.parquet

    try:
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(data))
        check_size(sum(file.metadata.row_group(each).total_byte_size for each in range(file.num_row_groups)))
        check_size(file.metadata.num_rows * file.metadata.num_columns * 4)
        frame: pd.DataFrame = file.read().to_pandas()
    except (pa.ArrowException, OSError) as error:
        raise DataError(f"It is damaged or cut short: {show(error)}") from None
    return frame


def _json(text: str) -> pd.DataFrame:
    try:
        try:
            records = json.loads(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            records = [json.loads(line) for line in text.split("\n") if line.strip()]
    except (ValueError, RecursionError) as error:
        raise DataError(f"It is not valid JSON ({error}). Was it cut short?") from None
    if isinstance(records, dict):
        lists = [value for value in records.values() if _are_records(value)]
        if not lists and records and all(isinstance(column, dict) for column in records.values()):
            return pd.DataFrame(records, dtype=object)  # by column, as pandas writes it unless told otherwise
        records = lists[0] if len(lists) == 1 else [records]
    if not _are_records(records):
        raise DataError('Its JSON is not a list of records, such as [{"date": "2021-03-04", "cases": 12}].')
    return pd.DataFrame(records, dtype=object)


def _are_records(value: object) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(each, dict) for each in value)
