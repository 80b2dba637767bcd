"""A pandera schema whose failures are short and say what to do."""

import datetime
import re
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pandera.pandas as pa
from pandera.errors import SchemaError, SchemaErrors

from epicorrect.schemas.errors import DataError, bad_rows, show, some, suggestion
from epicorrect.schemas.panel import Panel
from epicorrect.schemas.sorting import CHUNK, ticks_per_day

MAX_SPAN_YEARS = 50
ISO_DATE = r"^\s*(\d{4}-\d\d-\d\d)(?:[T ].*)?$"
THOUSAND_OR_FRACTION = re.compile(r"\s*-?[1-9]\d{0,2}\.\d{3}\s*")  # 1.230
READ_IT = "epicorrect.read() understands the usual ways of writing them."


def rule(test: Callable[[Any], Any], problem: str, cure: str) -> pa.Check:
    """A check that knows how to word its failure. ``test`` sees missing values too, and gives True for good rows."""
    return pa.Check(test, name=problem, description=cure, ignore_na=False, n_failure_cases=1)


def bounded(least: float, most: float, problem: str, cure: str) -> pa.Check:
    """A rule that numbers lie within these limits. Their extremes usually show it, without a mask of every row."""

    def test(values: pd.Series) -> pd.Series | bool:
        numbers = values.to_numpy()
        if (least == -np.inf or np.fmin.reduce(numbers) >= least) and (
            most == np.inf or np.fmax.reduce(numbers) <= most
        ):
            return True
        return ~((values < least) | (values > most))

    return rule(test, problem, cure)


def filled(values: pd.Series) -> pd.Series | bool:
    return not values.hasnans or values.notna()


def column(kind: str, *rules: pa.Check, required: bool = True, absent: str = "") -> pa.Column:
    """A ``number``, ``date`` or ``text`` column. ``absent`` is the cure when a frame lacks it."""
    dtype = float if kind == "number" else None
    return pa.Column(dtype, list(rules), nullable=True, required=required, metadata={"kind": kind, "absent": absent})


def group_keys(columns: Iterable[Hashable], by: str | Sequence[str] | None) -> list[str]:
    """The columns that tell one series from another: ``location`` if it is there, and ``by``."""
    names = [by] if isinstance(by, str) else list(by or ())
    return list(dict.fromkeys(["location", *names] if "location" in columns else names))


class FrameSchema(pa.DataFrameSchema):
    """A pandera schema that raises `DataError`, with the column, the first bad rows and the likely cure."""

    def validate(
        self, check_obj: pd.DataFrame, *args: Any, by: str | Sequence[str] | None = None, **kwargs: Any
    ) -> pd.DataFrame:
        """Check every row, and return a copy with numbers as floats and dates as datetimes.

        ``by`` names the columns that tell series apart beside ``location``. Pandera's own arguments are
        accepted, so that its decorators work, and have no effect.
        """
        indexed = _index_columns(check_obj) if isinstance(check_obj, pd.DataFrame) else {}
        frame = self.conform(check_obj.assign(**indexed) if indexed else check_obj)
        if "date" in self.columns:
            keys = group_keys(frame.columns, by)
            self.require(frame.columns, keys)
            Panel.of(frame.reset_index(drop=True), keys)
        return frame.drop(columns=list(indexed))

    def require(self, found: Collection[Hashable], names: Iterable[str]) -> None:
        """Raise unless these columns are among those found."""
        if missing := [name for name in names if name not in found]:
            others = [name for name in found if name not in self.columns]
            cures = [self.columns[name].metadata["absent"] for name in missing if name in self.columns]
            lead = f"The {self.name} have no {' or '.join(missing)} column.{suggestion(missing[0], others)}"
            raise DataError("\n".join([lead, f"Columns found: {some(found, 15)}.", *filter(None, cures)]))

    def conform(self, frame: pd.DataFrame, *, partial: bool = False, labels: Mapping[str, str] = {}) -> pd.DataFrame:
        """Convert and check the values. ``partial`` lets columns be absent; ``labels`` are the user's names."""
        if not isinstance(frame, pd.DataFrame):
            raise DataError(f"The {self.name} must be a DataFrame, not {type(frame).__name__}.")
        if twice := [name for name in frame.columns[frame.columns.duplicated()] if name in self.columns]:
            raise DataError(f"The {self.name} have two columns called {twice[0]}. Drop or rename one.")
        if not partial:
            self.require(frame.columns, [name for name, spec in self.columns.items() if spec.required])
        if not len(frame):
            raise DataError(f"The {self.name} have no rows. Check the filter or the dates that selected them.")

        def failure(name: str | None, problem: str, bad: Any, cure: str) -> DataError:
            context = ["location", "date", "start"] if name else ["location", *self.columns]
            shown = [each for each in dict.fromkeys([*context, name]) if each in frame][:7]
            subject = f"Column {show(labels.get(name, name))} has" if name else f"The {self.name} have"
            return bad_rows(f"{subject} {problem}", frame.loc[np.asarray(bad, bool), shown], cure)

        known = {name: frame[name].reset_index(drop=True) for name in self.columns if name in frame}
        for name, values in known.items():
            kind = self.columns[name].metadata["kind"]
            if kind != "text":
                known[name] = _numbers(values) if kind == "number" else _dates(values)
                if known[name].dtype != values.dtype and (lost := known[name].isna() & values.notna()).any():
                    raise failure(
                        name, f"values that are not plainly {kind}s", lost, f"Convert them to {kind}s. {READ_IT}"
                    )
        present = pa.DataFrameSchema({name: self.columns[name] for name in known}, checks=self.checks)
        try:
            present.validate(pd.DataFrame(known, copy=False), inplace=True)
        except (SchemaError, SchemaErrors) as caught:
            error = caught.schema_errors[0] if isinstance(caught, SchemaErrors) else caught
            if error.check_output is None:
                raise
            name = error.schema.name if isinstance(error.schema, pa.Column) else None
            raise failure(name, error.check.name, ~error.check_output, error.check.description) from None
        result = frame.copy(deep=False)
        for name, values in known.items():
            result[name] = values.set_axis(frame.index)
        return result


def within_span(dates: pd.Series) -> pd.Series | bool:
    """False for the dates that stretch a column beyond `MAX_SPAN_YEARS`: those far from its median."""
    limit = pd.Timedelta(days=365.25 * MAX_SPAN_YEARS)
    ticks = dates.to_numpy().view(np.int64)  # a blank is the least of all, and then pandas must pass over it
    if int(ticks.max()) - int(ticks.min()) <= limit.days * ticks_per_day(dates.to_numpy().dtype):
        return True
    if not dates.max() - limit > dates.min():
        return True
    middle = dates.median()
    return dates.isna() | dates.between(middle - limit / 2, middle + limit / 2)


def _index_columns(frame: pd.DataFrame) -> dict[str, pd.Index]:
    """The index levels that stand in for columns: those with a name, or an index of dates."""
    if isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex):
        return {} if "date" in frame else {"date": frame.index}
    return {
        name: frame.index.get_level_values(name)
        for name in frame.index.names
        if isinstance(name, str) and name not in frame
    }


def _numbers(values: pd.Series) -> pd.Series:
    """Floats, with NaN for whatever is not plainly a number."""
    if values.dtype == np.float64:
        return values
    if values.dtype.kind in "iuf":
        return pd.Series(values.to_numpy(np.float64, na_value=np.nan))
    texts = ["" if isinstance(value, str) and THOUSAND_OR_FRACTION.fullmatch(value) else str(value) for value in values]
    return pd.to_numeric(pd.Series(texts), errors="coerce").astype(np.float64)


def _dates(values: pd.Series) -> pd.Series:
    """Midnights without a zone, with NaT for whatever is not plainly a date. A period gives its last day."""
    if isinstance(values.dtype, pd.PeriodDtype):
        values = values.dt.end_time
    if isinstance(values.dtype, pd.DatetimeTZDtype):
        values = values.dt.tz_localize(None)
    if not pd.api.types.is_datetime64_dtype(values) or not isinstance(values.dtype, np.dtype):
        codes, distinct = pd.factorize(values, use_na_sentinel=False)
        text = pd.Series([str(each) if isinstance(each, str | datetime.date) else "" for each in distinct])
        parsed = pd.to_datetime(text.str.extract(ISO_DATE)[0], format="%Y-%m-%d", errors="coerce")
        values = parsed.take(codes).reset_index(drop=True)
    ticks = values.to_numpy()
    day, parts = ticks_per_day(ticks.dtype), np.array_split(ticks.view(np.int64), len(ticks) // CHUNK + 1)
    if all((each // day * day == each).all() for each in parts):
        return values
    return pd.Series(ticks.astype("datetime64[D]").astype(ticks.dtype))
