"""From a user's frame, with its own names and index, to validated columns under ours, and back."""

from collections.abc import Mapping, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from epicorrect import schemas
from epicorrect.accumulation import totals
from epicorrect.correction import daily
from epicorrect.schemas.errors import DataError, show, some, suggestion, warn
from epicorrect.schemas.panel import Panel

if TYPE_CHECKING:
    from epicorrect.schemas.validation import FrameSchema

By = str | Sequence[str] | None
Source = str | float | pd.Series | np.ndarray | None
"""Where a quantity comes from: a column's name, one number, a value for each row, or None for the usual column."""

ATTRS = "epicorrect"
REMEMBERED = ("location", "date", "cases", "population")  # which every later stage needs
NOTED = ("tests", "positives", "variant_share")  # which only some do


def lookup(frame: pd.DataFrame, role: str, source: Source) -> pd.Series | None:
    """The values for ``role``, on the frame's index; None if it was not given and the frame has none."""
    if isinstance(source, pd.Series):
        if source.index.equals(frame.index):
            return source
        if not source.index.is_unique or not frame.index.isin(source.index).all():
            raise DataError(f"The Series given for {role} must have the frame's index. Or name a column instead.")
        return source.reindex(frame.index)
    if isinstance(source, np.ndarray):
        if source.shape != (len(frame),):
            raise DataError(f"The array given for {role} must have one value for each of the {len(frame):,} rows.")
        return pd.Series(source, frame.index)
    if isinstance(source, Real) and not isinstance(source, bool):
        return pd.Series(float(source), frame.index)
    if source is not None and not isinstance(source, str):
        raise DataError(f"{role} must be a column's name, a number or a Series, not {show(source)}.")
    name = source or role
    if name in frame.columns:
        if isinstance(values := frame[name], pd.DataFrame):
            raise DataError(f"The frame has two columns called {show(name)}. Drop or rename one.")
        return values
    if name in frame.index.names:
        return frame.index.get_level_values(name).to_series(index=frame.index)
    if name == "date":
        levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
        dated = [level for level in levels if level.inferred_type in ("datetime64", "date", "period")]
        if len(dated) == 1:
            return dated[0].to_series(index=frame.index)
    if name != role:
        raise DataError(
            f"There is no column {show(name)} to use as {role}.{suggestion(name, frame.columns)}\n"
            f"Columns found: {some(frame.columns, 15)}."
        )
    return None


def gather(
    frame: pd.DataFrame, schema: "FrameSchema", sources: Mapping[str, Source], by: By, required: Sequence[str]
) -> tuple[Panel, pd.DataFrame]:
    """The frame's series, and a validated frame with a column for each of ``sources`` that it has."""
    from epicorrect.schemas.validation import group_keys

    found = {role: lookup(frame, role, source) for role, source in {"location": None, **sources}.items()}
    keys = group_keys([role for role, values in found.items() if values is not None], by)
    found |= {name: lookup(frame, "a group", name) for name in keys if found.get(name) is None}
    columns = {role: values for role, values in found.items() if values is not None}
    schema.require([*frame.columns, *(name for name in columns if name not in frame.columns)], required)
    labels = {role: source for role, source in sources.items() if isinstance(source, str)}
    gathered = schema.conform(
        pd.DataFrame(columns, frame.index, copy=False).rename_axis([None] * frame.index.nlevels),
        partial=True,
        labels=labels,
    )
    return Panel.of(gathered, keys), gathered


def gather_counts(
    frame: pd.DataFrame, sources: Mapping[str, Source], by: By, *, antigen: bool
) -> tuple[Panel, pd.DataFrame]:
    """`gather` all that a correction needs."""
    usual = dict.fromkeys(["tests_unit", *(["antigen_tests", "antigen_positives"] if antigen else [])])
    panel, counts = gather(frame, schemas.COUNTS, {**usual, **sources}, by, ["date", "cases", "tests", "population"])
    if isinstance(sources["population"], Real) and len(panel.keys) > 1:
        warn(f"One population, {show(sources['population'])}, was given to all {len(panel.keys):,} series.")
    return panel, counts


def gather_corrected(
    frame: pd.DataFrame, given: Mapping[str, Source], by: By, *, whole: bool = False
) -> tuple[Panel, pd.DataFrame]:
    """`gather` what totals need of a corrected frame; or the ``whole`` of it, for summaries and charts."""
    needed = ["date", "cases", "population", "infections", *["tests", "ascertainment", "flag"] * whole]
    optional = ["location", *daily.BOUNDS, *["tests_unit", "variant_share"] * whole]
    sources = recall(frame, dict.fromkeys([*needed, *optional]) | dict(given))
    return gather(frame, schemas.CORRECTED, sources, groups(frame, by), needed)


def attach(frame: pd.DataFrame, added: pd.DataFrame) -> pd.DataFrame:
    """A copy of the frame with these columns, matched by position, so that any index will do."""
    result = frame.assign()
    for name, values in added.items():
        result[name] = values.set_axis(frame.index)
    return result


def without_results(frame: pd.DataFrame, coming: Sequence[str]) -> pd.DataFrame:
    """The frame, less what an earlier correction added. A user's own column is never overwritten."""
    if "ascertainment" in frame and "infections" in frame:
        stale = [
            *daily.ADDED,
            *daily.BOUNDS,
            *daily.SPLIT,
            *totals.ADDED,
            *totals.BOUNDS,
            *(f"{role}_used" for role in REMEMBERED),
        ]
        return frame.drop(columns=stale, errors="ignore")
    if taken := [name for name in (*daily.ADDED, *daily.BOUNDS, *coming) if name in frame]:
        raise DataError(f"correct() would overwrite the frame's own {some(taken)}. Rename or drop it first.")
    return frame


def remember(result: pd.DataFrame, gathered: pd.DataFrame, sources: Mapping[str, Source], by: list[str]) -> None:
    """Note on a corrected frame where its inputs came from, for the later stages of a chain.

    pandas loses ``attrs`` in a merge, and no file keeps them. Usually the next stage then misses a column
    and says so. Where it would take another column of the usual name in silence, the values that were used
    go into a column of their own, such as ``population_used``.
    """
    notes: dict[str, Any] = {"by": by} | {role: name for role in NOTED if isinstance(name := sources[role], str)}
    for role in REMEMBERED:
        source = sources[role]
        if source is None or (isinstance(source, str) and source == role):
            continue
        usual = lookup(result, role, None)
        if usual is not None and usual.equals(gathered[role]):
            continue
        if usual is not None or isinstance(source, pd.Series | np.ndarray):
            notes[role] = f"{role}_used"
            result[notes[role]] = gathered[role].array
        else:
            notes[role] = source if isinstance(source, str) else float(source)
    result.attrs = {**result.attrs, ATTRS: {**result.attrs.get(ATTRS, {}), "columns": notes}}


def recall(frame: pd.DataFrame, given: Mapping[str, Source]) -> dict[str, Source]:
    """The sources for a corrected frame: those given now, or else those that ``correct()`` had."""
    notes = frame.attrs.get(ATTRS, {}).get("columns", {})
    sources = dict(given)
    for role in (role for role in (*REMEMBERED, *NOTED) if role in given and given[role] is None):
        note, used = notes.get(role), f"{role}_used"
        if used in frame:
            sources[role] = used
        elif note == used:
            raise DataError(f"correct() kept its {role} in the column {used}, which is gone. Keep it, or give {role}=.")
        elif role in NOTED or role == "location":
            sources[role] = note if note in frame.columns or note in frame.index.names else None
        elif role not in frame:
            sources[role] = note
    return sources


def variant(frame: pd.DataFrame) -> str | None:
    """What to call the variant whose share of cases the frame gives, if that is ever less than all of them."""
    shares = lookup(frame, "variant_share", recall(frame, {"variant_share": None})["variant_share"])
    if shares is None or not (pd.to_numeric(shares) < 1).any():
        return None
    return str(frame.attrs.get(ATTRS, {}).get("source", {}).get("variant", "the variant"))


def groups(frame: pd.DataFrame, by: By) -> list[str]:
    """The columns of groups: those given now, or else those that an earlier stage had.

    If they are forgotten, their rows share dates, which is an error and never a wrong number.
    """
    if by is not None:
        return [by] if isinstance(by, str) else list(by)
    noted = frame.attrs.get(ATTRS, {}).get("columns", {}).get("by", ())
    return [name for name in noted if name in frame.columns or name in frame.index.names]
