"""A table of raw cells, and its columns as text, numbers and dates."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import zip_longest
from typing import Any, Self

import numpy as np
import pandas as pd

from epicorrect.adapters.decoding.cells import clean, distinct, is_missing, key
from epicorrect.adapters.decoding.dates import ORDERS, are_local_midnights, choose_order, readings
from epicorrect.adapters.decoding.numbers import OTHER, Kind, Readings, plain_numbers
from epicorrect.schemas.errors import DataError, bad_rows, show, warn
from epicorrect.schemas.panel import Ints, Mask
from epicorrect.schemas.places import as_text

TOTAL = re.compile(
    r"\b((sub|grand )?totals?|totale|totaal|sum|summe|gesamt|insgesamt|i alt|antal personer|average|mean)\b"
)
NOTE = re.compile(r"[#*©]|[^\W\d]+( [^\W\d]+){0,3}:")  # such as "Source: SSI, 2021"
CUT_DATE = re.compile(r"^[\d\W]*\d[\d\W]*$")
SPOILT_NUMBER = re.compile(r"\d|#.*[!?]|^-?inf", re.IGNORECASE)
EVIDENCE_ROWS = 2000  # of the other columns, searched for a decimal mark


@dataclass(frozen=True)
class Hints:
    """What the user says about a file that its content may not settle."""

    encoding: str | None = None
    date_order: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        if self.date_order not in (None, *ORDERS):
            raise DataError(f"date_order must be dmy, mdy or ymd, not {show(self.date_order)}.")
        if self.decimal not in (None, *OTHER):
            raise DataError(f"decimal must be '.' or ',', not {show(self.decimal)}.")


@dataclass(frozen=True)
class Table:
    """Cells under their headers, indexed by their row in the file so that an error can point there."""

    name: str
    cells: pd.DataFrame
    hints: Hints
    understood: dict[str, Any]  # how the file was read; filled in as its columns are
    caveat: str = ""  # a warning that is due if this table is the one used
    uneven: Mapping[int, str] = field(default_factory=dict)  # rows with too many or too few cells

    @classmethod
    def of(cls, name: str, header: Sequence[object], cells: pd.DataFrame, *rest: Any) -> Self:
        """Give every column a name of its own: ``cases``, ``cases (2)``, ``(column 3)``."""
        names: list[str] = []
        for position, cell in enumerate(header, 1):
            text = " ".join(as_text(clean(cell)).split())
            if not text or re.fullmatch(r"Unnamed: \d+|\.\.\.\d+", text):
                text = f"(column {position})"
            names.append(f"{text} ({position})" if text in names else text)
        return cls(name, cells.set_axis(names, axis=1), *rest)

    @classmethod
    def of_frame(cls, name: str, frame: pd.DataFrame, *rest: Any) -> Self:
        """The table of a frame whose values may be typed already."""
        if any(frame.index.names) or isinstance(frame.index, pd.DatetimeIndex):
            frame = frame.reset_index(names=[each or "" for each in frame.index.names], allow_duplicates=True)
        cells = frame.set_axis(range(1, len(frame) + 1)).set_axis(range(frame.shape[1]), axis=1)
        for position, values in cells.items():
            if values.dtype == object:  # which may hold lists and other things that cannot be hashed
                cells[position] = values.map(clean).astype(object)
        return cls.of(name, list(frame.columns), cells, *rest)

    @property
    def headers(self) -> list[str]:
        """The columns that have a name."""
        return [name for name in self.cells.columns if not name.startswith("(column ")]

    def has(self, name: str) -> bool:
        return key(name) in self._keys

    def has_dates(self, column: str) -> bool:
        """Whether most of a column is dates, and not numbers that could pass for them."""
        cells = distinct(self.cells[column])[1]
        return sum(bool(readings(cell)) and not as_text(cell).isdecimal() for cell in cells) > len(cells) / 2

    def find(self, name: str) -> str | None:
        """The header that spells this name in any case or punctuation. Two that differ in content are an error."""
        found = [each for each in self.cells.columns if key(name) in (key(each), key(re.sub(r" \(\d+\)$", "", each)))]
        if name in found and not any(each.startswith(f"{name} (") for each in found):
            return name
        if any(not self.cells[each].equals(self.cells[found[0]]) for each in found[1:]):
            raise DataError(f"It has two different columns called {show(name)}. Drop or rename one.")
        return found[0] if found else None

    def body(self, anchor: str, *, dated: bool = True) -> Self:
        """The rows of data, without empty rows, repeated headers, notes or totals.

        ``anchor`` is a column that every row of data fills: with a date if ``dated``, or else with a number.
        A row that lacks it but holds numbers stays, to be refused when the column is read.
        """
        if self.caveat:
            warn(f"{self.name}: {self.caveat}")
        codes, cells = distinct(self.cells[anchor])
        if dated:
            keep = np.array([readings(cell, key(anchor)) is not None for cell in cells], bool)[codes]
        else:
            keep = ~np.isnan(np.fmax(*Readings(cells).values.values()))[codes]
        data, others = self.cells[keep], self.cells[~keep]
        others = others[(others.notna() & others.astype(object).ne("")).any(axis=1)]
        if len(others) > 100 + len(data):  # it is the column that is wrong, and not each of its rows
            return replace(self, cells=pd.concat([data, others]).sort_index())
        spoilt = CUT_DATE if dated else SPOILT_NUMBER
        strays = [row for row, cells in others.iterrows() if not self._is_remark(cells, anchor, data, spoilt)]
        rows = self.cells[keep | self.cells.index.isin(strays)] if strays else data
        if not len(rows):
            raise DataError(f"It has a header but no rows{f' with a date in {show(anchor)}' if dated else ''}.")
        if uneven := [row for row in self.uneven if row in rows.index]:
            first_of = f", the first of {len(uneven):,} like it," if len(uneven) > 1 else ""
            raise DataError(f"Row {uneven[0]}{first_of} has {self.uneven[uneven[0]]}")
        return replace(self, cells=rows)

    def text(self, column: str) -> pd.Series:
        """A column as text, with single plain spaces. Only an empty cell is missing: ``NA`` is Namibia."""
        codes, cells = distinct(self.cells[column])
        return self._spread(pd.Series([" ".join(as_text(cell).split()) or None for cell in cells]), codes)

    def numbers(self, column: str, kind: Kind = "count") -> pd.Series:
        """A column as floats. Only a ``fraction`` may carry a percent sign, which divides it by 100."""
        if self.cells[column].dtype.kind in "iuf":
            return pd.Series(self.cells[column].to_numpy(np.float64, na_value=np.nan), self.cells.index)
        if self.hints.decimal != "," and (plain := plain_numbers(self.cells[column])) is not None:
            return pd.Series(plain, self.cells.index)
        codes, cells = distinct(self.cells[column])
        read = Readings(cells)
        cure = "Correct them, or leave unknown values blank."
        self._refuse(column, (read.unreadable | (read.percent & (kind != "fraction")))[codes], "are not numbers", cure)

        mark = self.hints.decimal or read.decimal(kind, lambda: self._decimal, self.understood.get("separator"))
        cure = "Give the decimal mark, '.' or ',', with decimal= (--decimal)."
        if mark is None:
            self._refuse(column, read.ambiguous[codes], "could be thousands or decimals", cure)
        values = read.values[mark or "."]
        cure = "Write every number in the column the same way, and check decimal= (--decimal) if you gave it."
        self._refuse(column, (np.isnan(values) & ~read.missing)[codes], f"do not fit the decimal mark '{mark}'", cure)
        doubtful = read.ambiguous & (values < np.fmax(*read.values.values()))
        if kind == "count" and doubtful.any() and not self.hints.decimal and not any(read.votes().values()):
            warn(
                f"{self.name}: {show(cells[doubtful.argmax()])} in {show(column)} was read as a decimal number, as "
                f"in the other columns. If '{mark}' marks thousands, say so with decimal= (--decimal)."
            )
        return self._spread(pd.Series(np.where(read.percent, values / 100, values)), codes)

    def percent_signs(self, column: str) -> set[bool]:
        """``{True}`` if all of a column's values end in %, ``{False}`` if none does, and both if some do."""
        return {as_text(cell).endswith("%") for cell in distinct(self.cells[column])[1] if not is_missing(cell)}

    def dates(self, *columns: str, optional: Sequence[str] = (), opening: Sequence[bool] = ()) -> list[pd.Series]:
        """Columns as dates, in one order of day and month. Only ``optional`` ones may have blanks.

        A week or a month stands for its last day, or for its first where ``opening`` is true for the column.
        """
        parts = [distinct(self.cells[column]) for column in columns]
        found = [
            [readings(cell, key(column), opening=bool(first)) or {} for cell in cells]
            for column, (_, cells), first in zip_longest(columns, parts, opening)
        ]
        every = [cell for _, cells in parts for cell in cells]
        order = choose_order(every, [each for column in found for each in column], self.hints.date_order)
        self.understood["date_order"] = ORDERS[order] if order else "unambiguous"
        if are_local_midnights(every):
            warn(
                f"{self.name}: Dates such as {show(every[0])} were read as written. "
                "If they are local midnights converted to UTC, each is one day early."
            )
        result = []
        for column, (codes, cells), meanings in zip(columns, parts, found, strict=True):
            days = pd.Series(np.array([each.get(order or "ymd") for each in meanings], "datetime64[D]"))
            bad = days.isna().to_numpy() & ~np.array([column in optional and is_missing(cell) for cell in cells], bool)
            problem = f"are not dates{f' with the {ORDERS[order]}, as the rest are' if order else ''}"
            self._refuse(
                column, bad[codes], problem, "Correct or remove those rows. 2021-03-04 and 2021-W09 are safe forms."
            )
            result.append(self._spread(days.astype("datetime64[ns]"), codes))
        return result

    def other(self, column: str) -> pd.Series:
        """A column that has no role: numbers if it plainly holds them, and text otherwise, as with codes like 007."""
        if self.cells[column].dtype.kind in "iuf":
            return self.numbers(column)
        if self.cells[column].dtype.kind in "bM":
            return self.cells[column]
        cells = distinct(self.cells[column])[1]
        if all(map(is_missing, cells)) or any(re.match(r"0\d|\d{16}", as_text(cell)) for cell in cells):
            return self.text(column)
        try:
            return self.numbers(column, "fraction" if self.percent_signs(column) == {True} else "count")
        except DataError:
            return self.text(column)

    @cached_property
    def _keys(self) -> set[str]:
        return {key(name) for name in self.cells.columns}

    @cached_property
    def _decimal(self) -> str | None:
        """The decimal mark of those columns of numbers that show theirs, if they agree."""
        marks = set()
        for _, column in self.cells.iloc[:: len(self.cells) // EVIDENCE_ROWS + 1].items():
            read = Readings(distinct(column)[1])
            if not read.unreadable.any():
                marks |= {mark for mark, votes in read.votes().items() if votes}
        return marks.pop() if len(marks) == 1 else None

    def _is_remark(self, row: pd.Series, anchor: str, data: pd.DataFrame, spoilt: re.Pattern[str]) -> bool:
        """Whether a row that lacks its anchor is a note, a header or a total, so that no count is lost with it."""
        cells = [clean(cell) for cell in row]
        words = " ".join(cell for cell in cells if isinstance(cell, str)).casefold()
        if NOTE.match(words.strip()) or TOTAL.search(words):
            return True
        read = Readings(cells)
        if not len(filled := np.flatnonzero(~read.missing & ~read.unreadable)):
            return not spoilt.search(as_text(clean(row[anchor])))
        if not len(data) or row.name < data.index[-1] or re.search(r"\d", as_text(clean(row[anchor]))):
            return False
        for position in filled.tolist():
            codes, above = distinct(data[str(data.columns[position])])
            for mark, values in Readings(above).values.items():
                if np.count_nonzero(values[codes] > 0) > 1 and np.isclose(
                    np.nansum(values[codes]), read.values[mark][position], rtol=1e-9
                ):
                    return True
        return False

    def _spread(self, values: pd.Series, codes: Ints) -> pd.Series:
        return values.take(codes).set_axis(self.cells.index)

    def _refuse(self, column: str, bad: Mask, problem: str, cure: str) -> None:
        if bad.any():
            raise bad_rows(f"Column {show(column)} has values that {problem}", self.cells.loc[bad, [column]], cure)
