"""Raising errors and warnings, and the pieces that keep their messages short."""

import difflib
import inspect
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import pandas as pd

from epicorrect.schemas.exceptions import DataError as DataError
from epicorrect.schemas.exceptions import DataWarning as DataWarning

SHOWN = 5  # bad rows or names in one message

_HELD: ContextVar[list[str]] = ContextVar("held_warnings")


@contextmanager
def held_warnings() -> Iterator[list[str]]:
    """Collect the block's warnings in place of issuing them. Unlike ``catch_warnings``, this is safe in threads."""
    held: list[str] = []
    token = _HELD.set(held)
    try:
        yield held
    finally:
        _HELD.reset(token)


def warn(message: str) -> None:
    """Issue a DataWarning that points at the caller's line, however deep in the package it arises."""
    if (held := _HELD.get(None)) is not None:
        held += [message] * (message not in held)
        return
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "epicorrect":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, DataWarning, stacklevel=level)


def show(value: object) -> str:
    """One value as it appears in a message: short, on one line, dates without a time."""
    if value is None or value is pd.NA or (pd.api.types.is_scalar(value) and value != value):
        return "(blank)"
    if isinstance(value, pd.Timestamp):
        return value.date().isoformat()
    text = f"{value:.12g}" if isinstance(value, float) else " ".join(str(value).split())
    return (text if len(text) <= 50 else text[:47] + "...") or "(blank)"


def some(values: Iterable[object], most: int = SHOWN) -> str:
    """The first few values, and how many more there are."""
    every = list(values)
    rest = f" and {len(every) - most:,} more" if len(every) > most else ""
    return ", ".join(map(show, every[:most])) + rest


def survey_names(surveys: pd.DataFrame) -> str:
    """The first few surveys, each by its place and first day."""
    return some(" ".join(map(show, row)) for row in surveys.filter(["location", "start"]).itertuples(index=False))


def count(number: float, noun: str) -> str:
    """``1 row``, ``1,200 rows``."""
    return f"{number:,.0f} {noun}{'' if number == 1 else 's'}"


def suggestion(typed: str, choices: Iterable[object]) -> str:
    """A sentence that offers the nearest choice, or nothing if none is near."""
    folded = {str(choice).casefold(): choice for choice in choices}
    near = difflib.get_close_matches(typed.casefold(), folded, n=1)
    return f" Did you mean {show(folded[near[0]])}?" if near else ""


def bad_rows(problem: str, rows: pd.DataFrame, cure: str) -> DataError:
    """An error that states a problem, shows the first rows that have it, and offers a cure."""
    lines = [f"  row {show(row[0])}:  " + "  ".join(map(show, row[1:])) for row in rows.head(SHOWN).itertuples()]
    return DataError("\n".join([f"{problem}, in {count(len(rows), 'row')}:", *lines, cure]))


def repeated_rows(rows: pd.DataFrame, keys: list[str]) -> DataError:
    """The error for rows that share a place and a date. ``rows`` holds all of them."""
    identity = [*keys, "date"]
    groups = rows.groupby(identity, dropna=False, observed=True, sort=False)
    differing = [name for name, differs in (groups.nunique(dropna=False) > 1).any().items() if differs]
    lines = []
    for key in rows[identity].drop_duplicates().head(SHOWN).itertuples(index=False):
        same = rows[(rows[identity].isna() | rows[identity].eq(list(key))).all(axis=1)]
        values = [f"{show(name)} {some(same[name], 3)}" for name in differing[:3]]
        lines.append("  " + "  ".join([*map(show, key), *values]))
    how = f"with different {some(differing)}" if differing else "with the same values"
    cure = "If the rows are separate groups, such as ages, name that column with by= (--by)."
    if not differing:
        cure += " If they are copies, use drop_duplicates()."
    return DataError("\n".join([f"Repeated rows for {count(groups.ngroups, 'date')}, {how}:", *lines, cure]))
