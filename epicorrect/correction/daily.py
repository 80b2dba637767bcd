"""The correction itself: many whole series at a time."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from epicorrect.correction.intensity import Intensity, low_testing, measure
from epicorrect.correction.methods.base import Estimate, Testing, Value
from epicorrect.correction.tally import Tally
from epicorrect.correction.testing import CARRY_DAYS
from epicorrect.correction.uncertainty import Interval
from epicorrect.schemas.errors import DataError, bad_rows
from epicorrect.schemas.panel import BLOCK, Block, Floats, Panel, zero_filled

ADDED = ("a", "ascertainment", "infections", "flag")
BOUNDS = ("infections_lower", "infections_upper")
SPLIT = ("found_by_symptoms", "found_by_testing", "not_found")
MISSING_TESTS = ("zero", "nan", "raise")

_PART = ContextVar("part", default=False)


@dataclass(frozen=True)
class Request:
    """The checked arguments of ``correct()``. Arrays have a value for each row, in the panel's order."""

    method: Callable[..., Estimate]
    parameters: Mapping[str, Any]
    gamma: Value | list[Value]
    measuring: Mapping[str, Any]  # the other arguments of `prepare`
    interval: Interval | None
    split: bool
    calibrated: bool
    at_once: bool  # whether the method or the interval must see every row together


@contextmanager
def on_a_part() -> Iterator[None]:
    """The block corrects only some of a frame's series, so the others may have what all of these lack."""
    token = _PART.set(True)
    try:
        yield
    finally:
        _PART.reset(token)


def require_values(counts: pd.DataFrame) -> None:
    def blank(name: str) -> bool:
        return not _PART.get() and bool(np.isnan(counts[name].iloc[0]) and counts[name].isna().all())

    if blank("population"):
        raise DataError("No place has a population. Give it with population= (--population).")
    if blank("cases"):
        raise DataError("Every value of cases is missing, so there is nothing to correct.")


def prepare(
    panel: Panel,
    counts: pd.DataFrame,
    *,
    gamma: Value | list[Value],
    missing_tests: str,
    test_window: int,
    pool_window: int,
) -> tuple[Testing, Intensity]:
    """What a method needs, and the measurements behind it."""
    intensity = measure(panel, counts, test_window, pool_window)
    tau, untested = intensity.tau, intensity.flags["no_tests"]
    if missing_tests == "raise" and untested.any():
        raise bad_rows(
            f"There is no test count from the last {CARRY_DAYS} days",
            counts[panel.restore(untested)].filter([*panel.keys.columns, "date"]),
            "Cut those dates, or set missing_tests (--missing-tests) to 'zero' or 'nan'.",
        )
    if missing_tests == "zero":
        tau[untested & ~intensity.flags["no_population"]] = 0
    antigen = cache(lambda: zero_filled(intensity.antigen()))
    return Testing(panel, counts, intensity.cases, tau, untested, test_window, gamma, antigen), intensity


def infections_from(testing: Testing, ascertainment: Floats) -> Floats:
    """``cases * variant_share / ascertainment``, or NaN if nothing is expected to be recorded."""
    blind = ascertainment == 0
    infections = testing.cases / (np.where(blind, np.nan, ascertainment) if blind.any() else ascertainment)
    if "variant_share" in testing.counts:
        infections *= testing.panel.floats(testing.counts["variant_share"])
    return infections


def correct(panel: Panel, counts: pd.DataFrame, request: Request) -> pd.DataFrame:
    """The `ADDED` columns, and the `BOUNDS` and the `SPLIT` if asked, in the frame's order."""
    if len(counts) > BLOCK and not request.at_once:
        with suppress(DataError):  # which the whole frame then raises again, with all its bad rows
            return _assemble(panel, _parts(panel, counts), request)
    return _assemble(panel, [(panel.whole(), counts)], request)


def _parts(panel: Panel, counts: pd.DataFrame) -> Iterator[tuple[Block, pd.DataFrame]]:
    numbers = {str(name): panel.floats(each) for name, each in counts.items() if each.dtype == np.float64}
    if "tests_unit" in counts:
        numbers["tests_unit"] = panel.codes(counts["tests_unit"])
    for block in panel.blocks():
        yield block, pd.DataFrame({name: each[block.rows] for name, each in numbers.items()}, copy=False)


def _assemble(panel: Panel, parts: Iterable[tuple[Block, pd.DataFrame]], request: Request) -> pd.DataFrame:
    tally, columns = Tally(panel), defaultdict[str, Floats](lambda: np.empty(len(panel.day)))
    for block, counts in parts:
        for name, values in _block(block, counts, request, tally).items():
            columns[name][block.rows] = values
    tally.warn(request.measuring["missing_tests"])
    names = dict.fromkeys([*ADDED, *columns])
    return pd.DataFrame(
        {name: panel.restore(columns.pop(name)) if name in columns else tally.column() for name in names}, copy=False
    )


def _block(block: Block, counts: pd.DataFrame, request: Request, tally: Tally) -> dict[str, Floats]:
    def own(value: Any) -> Any:
        if isinstance(value, list) and not request.at_once:
            return [own(each) for each in value]
        return value[block.rows] if isinstance(value, np.ndarray) else value

    testing, intensity = prepare(block.panel, counts, gamma=own(request.gamma), **request.measuring)
    estimate = request.method(testing, **{name: own(each) for name, each in request.parameters.items()})
    ascertainment = estimate.ascertainment
    infections = infections_from(testing, ascertainment)
    added = dict(zip(ADDED, (testing.a, ascertainment, infections), strict=False))
    if request.interval:
        if estimate.bounds is None:
            raise DataError("Only the methods pedersen and adaptive have an interval.")
        least, most = estimate.bounds(request.interval)
        added |= dict(zip(BOUNDS, (infections_from(testing, most), infections_from(testing, least)), strict=True))
    if request.split:
        if estimate.by_symptoms is None:
            raise DataError("Only the methods pedersen and adaptive can split infections by how they were found.")
        by_symptoms = estimate.by_symptoms()
        shares = (by_symptoms, np.maximum(ascertainment - by_symptoms, 0), 1 - ascertainment)
        added |= {name: infections * share for name, share in zip(SPLIT, shares, strict=True)}

    flags = {"no_ascertainment": ascertainment == 0}
    if not estimate.capped:
        tally.infected[block.series] = block.panel.total(infections / block.panel.floats(counts["population"]))
    elif not request.calibrated:
        flags["low_testing"] = low_testing(testing.a, intensity)
    tally.add(block, testing, intensity, flags)
    return added
