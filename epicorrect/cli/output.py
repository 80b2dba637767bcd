"""Writing a frame, whole or not at all."""

import io
import re
import sys
from collections.abc import Callable
from pathlib import Path

import click
import pandas as pd

from epicorrect.atomic import write_file
from epicorrect.schemas.errors import DataError

XLSX_ROWS = 1_048_575
FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def _csv(frame: pd.DataFrame) -> bytes:
    def guard(value: object) -> object:
        """A spreadsheet runs text such as =1+1 unless it begins with an apostrophe. `epicorrect.read` removes that."""
        return f"'{value}" if isinstance(value, str) and FORMULA.match(value) else value

    plain = _plain(frame)
    for name, values in plain.items():
        if values.dtype.kind == "O" and any(guard(value) is not value for value in values.unique()):
            plain[name] = values.map(guard)
    return plain.rename(columns=guard).to_csv(index=False, lineterminator="\n").encode(errors="replace")


def _json(frame: pd.DataFrame) -> bytes:
    return _plain(frame).to_json(orient="records", double_precision=15, force_ascii=False).encode() + b"\n"


def _parquet(frame: pd.DataFrame) -> bytes:
    return frame.to_parquet(index=False)


def _xlsx(frame: pd.DataFrame) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    if len(frame) > XLSX_ROWS:
        raise DataError(f"A sheet holds {XLSX_ROWS:,} rows, and the result has {len(frame):,}. Write CSV or Parquet.")
    book = Workbook(write_only=True)
    sheet = book.create_sheet("infections")
    sheet.freeze_panes = "A2"
    for position, name in enumerate(frame.columns[:26]):
        sheet.column_dimensions[chr(ord("A") + position)].width = 24 if name == "location" else max(12, len(name) + 2)

    def cell(value: object) -> object:
        if isinstance(value, str) and value:
            text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", value))
            text.data_type = "s"  # openpyxl would store =1+1 as a formula
            return text
        return value.date() if isinstance(value, pd.Timestamp) else None if value == "" else value

    for row in [frame.columns, *frame.astype(object).where(frame.notna(), None).to_numpy()]:
        sheet.append([cell(value) for value in row])
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


FORMATS: dict[str, Callable[[pd.DataFrame], bytes]] = {"csv": _csv, "json": _json, "parquet": _parquet, "xlsx": _xlsx}


def choose_format(path: Path | None, given: str | None) -> str:
    """The format to write. A wrong name or a missing folder is refused here, before any work."""
    if path is None:
        if given in ("parquet", "xlsx") and sys.stdout.isatty():
            raise click.UsageError(f"{given} is not text. Write it to a file with -o.")
        return given or "csv"
    if (name := given or path.suffix.casefold().removeprefix(".")) not in FORMATS:
        raise click.UsageError(f"End the name {path} with one of .{', .'.join(FORMATS)}, or give --format.")
    check_folder(path)
    return name


def check_folder(path: Path) -> None:
    if not path.parent.is_dir():
        raise DataError(f"Cannot write {path}: there is no folder {path.parent}.")


def write(frame: pd.DataFrame, path: Path | None, name: str) -> None:
    """Write to standard output, or put a complete new file in the old one's place."""
    data = FORMATS[name](frame)
    if path is None:
        with memoryview(data) as rest:
            done = 0
            while done < len(data):  # an unbuffered stream may take only a part
                done += sys.stdout.buffer.write(rest[done:])
        sys.stdout.buffer.flush()
    else:
        write_file(path, data)


def _plain(frame: pd.DataFrame) -> pd.DataFrame:
    """Dates as ISO text, and whole numbers without ``.0``."""
    plain = frame.copy(deep=False)
    for name, values in frame.items():
        if values.dtype.kind == "M":
            plain[name] = (
                values.dt.strftime("%Y-%m-%d") if values.dropna().eq(values.dropna().dt.normalize()).all() else values
            )
        elif values.dtype.kind == "f" and (values.isna() | ((values % 1 == 0) & (values.abs() < 1e15))).all():
            plain[name] = values.astype("Int64")
    return plain
