"""Figures for a reader, with no more digits than their interval supports."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from epicorrect.report.text import BLANK

Form = Callable[[float, int], str]
WITHOUT_INTERVAL = 2  # significant digits


def digits(value: float, lower: float, upper: float) -> int:
    """Those that a tenth of the interval's width would change: one or two, or three if it is very narrow."""
    if not (value > 0 and upper > lower):
        return WITHOUT_INTERVAL
    if upper > 10 * lower:
        return 1
    doubt = (upper - lower) / 10
    return min(max(_magnitude(value) - _magnitude(doubt) + 1, 1), 3 if doubt < value / 100 else 2)


def _magnitude(value: float) -> int:
    return math.floor(math.log10(abs(value)))


def significant(value: float, kept: int) -> str:
    """``0.50``, ``12`` and ``1,200`` have two digits each."""
    if not value or not math.isfinite(value):
        return f"{value:g}"
    rounded = float(f"{value:.{kept}g}")
    return f"{rounded:,.{max(kept - 1 - _magnitude(rounded), 0)}f}"


def people(value: float, kept: int) -> str:
    rounded = float(f"{value:.{kept}g}")
    for size, word in ((1e9, "billion"), (1e6, "million")):
        if rounded >= size:
            return f"{significant(rounded / size, kept)} {word}"
    return f"{rounded:,.0f}"


def share(value: float, kept: int = 2) -> str:
    return BLANK if pd.isna(value) else f"{significant(100 * value, kept)}%"


FORMS: dict[str, Form] = {"infections": people, "attack_rate": share, "factor": significant}


def estimate(row: Mapping[Any, Any], name: str) -> tuple[str, str]:
    """A figure of a summary's row, and its interval if it has one: ``4.1 million`` and ``3.5 to 4.9 million``."""
    value, lower, upper = (row.get(f"{name}{end}", math.nan) for end in ("", "_lower", "_upper"))
    if pd.isna(value):
        return BLANK, ""
    form, kept = FORMS[name], digits(value, lower, upper)
    if not (upper > lower and value > 0):
        return form(value, kept), ""
    low, high = (
        form(lower, kept),
        form(upper, max(kept, 1 + (_magnitude(upper) > _magnitude(value) and upper < 10 * lower))),
    )
    for unit in (" million", " billion", "%"):
        low = low.removesuffix(unit) if high.endswith(unit) else low
    return form(value, kept), f"{low} to {high}"


def with_interval(row: Mapping[Any, Any], name: str) -> str:
    value, interval = estimate(row, name)
    return f"{value} ({interval})" if interval else value


def day(date: pd.Timestamp) -> str:
    """``1 November 2021``."""
    return f"{date.day} {date.month_name()} {date.year}"
