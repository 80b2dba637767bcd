"""The accessor's options, checked, and with columns' names turned into their values."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from epicorrect.accumulation.calibration import Calibration, for_rows
from epicorrect.columns import lookup
from epicorrect.correction import uncertainty
from epicorrect.correction.intensity import MAX_WINDOW
from epicorrect.correction.methods import METHODS, custom
from epicorrect.correction.methods.base import Estimate
from epicorrect.correction.uncertainty import Distribution, Spread, between
from epicorrect.models.voluntary.parameters import GAMMA, RHO
from epicorrect.schemas.errors import DataError, show, some, suggestion
from epicorrect.schemas.panel import Panel

Method = str | Callable[..., Any]
Range = tuple[float, float] | None
WHOLE = ("stages", "antigen_stages")
PER_STAGE = {"pedersen": ("sensitivity",)}


def choice(name: str, value: object, choices: Sequence[str]) -> None:
    if value not in choices:
        raise DataError(f"{name} must be one of {some(choices)}, not {show(value)}.{suggestion(str(value), choices)}")


def windows(test_window: object, pool_window: object) -> dict[str, int]:
    return {
        "test_window": _days("test_window", test_window, least=1),
        "pool_window": _days("pool_window", pool_window, least=0),
    }


def _days(name: str, value: object, *, least: int) -> int:
    if not isinstance(value, Integral) or not least <= int(value) <= MAX_WINDOW:
        raise DataError(f"{name} must be a whole number of days from {least} to {MAX_WINDOW:,}, not {show(value)}.")
    return int(value)


def value(frame: pd.DataFrame, panel: Panel, name: str, source: Any, *, per_stage: bool = False) -> Any:
    """A number, or a value for each row in the panel's order; or, if ``per_stage`` allows it, a list of those."""
    from epicorrect.schemas.frames import parameter_schema

    if per_stage and isinstance(source, list | tuple):
        if len(source) == 1:
            raise DataError(f"A list of one {name} would mean one stage. Give it bare, and stages=1 if that is meant.")
        return [value(frame, panel, name, each) for each in source]
    if isinstance(source, Real) and not isinstance(source, bool):
        for check in parameter_schema(name).columns[name].checks:
            if not check(pd.Series([float(source)])).check_passed:
                raise DataError(f"{name} cannot be {source}. {check.description}")
        return float(source)
    if source is None or (values := lookup(frame, name, source)) is None:
        raise DataError(f"{name} must be a number or a column. Columns found: {some(frame.columns, 15)}.")
    labels = {name: source} if isinstance(source, str) else {}
    column = parameter_schema(name).conform(values.to_frame(name), labels=labels)[name]
    return panel.floats(column)


def method(
    frame: pd.DataFrame, panel: Panel, chosen: Method, given: Mapping[str, Any]
) -> tuple[Callable[..., Estimate], dict[str, Any]]:
    """The method and its parameters. One that it does not take is an error, never ignored."""
    given = {name: source for name, source in given.items() if source is not None}
    if callable(chosen):
        columns = {
            name: source for name, source in given.items() if not isinstance(source, int | float | list | tuple | dict)
        }
        values = {name: value(frame, panel, name, source) for name, source in columns.items()}
        return partial(custom.estimate, chosen), given | values

    choice("method", chosen, list(METHODS))
    takes = dict(list(inspect.signature(METHODS[chosen]).parameters.items())[1:])
    if unknown := [name for name in given if name not in takes]:
        listed = some(takes, 10) or "no parameters"
        raise DataError(f"The method {chosen} takes {listed}, not {unknown[0]}.{suggestion(unknown[0], takes)}")
    if lacking := [name for name, spec in takes.items() if spec.default is spec.empty and name not in given]:
        raise DataError(f"The method {chosen} needs {some(lacking)}, as arguments or with --parameter NAME=VALUE.")
    values = {
        name: source
        if name in WHOLE
        else value(frame, panel, name, source, per_stage=name in PER_STAGE.get(chosen, ()))
        for name, source in given.items()
    }
    return METHODS[chosen], values


def limits(name: str, given: object) -> tuple[float, float]:
    """The two ends of a range of rho or of gamma."""
    top = 1 if name == "rho" else np.inf
    if (
        isinstance(given, list | tuple)
        and len(given) == 2
        and all(isinstance(each, Real) for each in given)
        and 0 < given[0] <= given[1] < top
    ):
        return float(given[0]), float(given[1])
    raise DataError(f"{name}_range must be (low, high), both possible values of {name}, not {show(given)}.")


def unsure(name: str, source: Any, ends: Range) -> tuple[Any, Spread]:
    """The middle of rho or of gamma, and its spread: from a distribution, from a 90% range, or by default."""
    scale: Callable[[float], Any] = uncertainty.odds if name == "rho" else float
    if isinstance(source, Distribution):
        if ends is not None:
            raise DataError(f"Give {name} as a distribution or give {name}_range, not both.")
        median = uncertainty.quantile(name, source, 0)
        return median, lambda z: scale(uncertainty.quantile(name, source, z)) / scale(median)
    if ends is None:
        factor = uncertainty.RHO_FACTOR if name == "rho" else uncertainty.GAMMA_FACTOR
        return source, between(1 / factor, factor)
    (low, high), middle = limits(name, ends), source if source is not None else RHO if name == "rho" else GAMMA
    if not isinstance(middle, Real) or not low <= float(middle) * (1 + 1e-12) <= high * (1 + 2e-12):
        raise DataError(f"{name}_range needs {name}= (--{name}) to be one number within it. It is {show(middle)}.")
    return middle, between(scale(low) / scale(float(middle)), scale(high) / scale(float(middle)))


def doubts(
    panel: Panel, rho: Any, settings: dict[str, Any], level: float | None, ranges: tuple[Range, Range], chosen: Method
) -> tuple[Any, Any, uncertainty.Interval | None]:
    """Rho and gamma as `value` takes them, and the interval that was asked for. ``settings`` hold gamma."""
    gamma, fitted = settings["gamma"], isinstance(rho, Calibration)
    if any(each is not None for each in ranges) and (level is None or chosen != "pedersen" or fitted):
        raise DataError("rho_range and gamma_range need interval= and the method pedersen, and no calibration.")
    if isinstance(gamma, Distribution) and chosen != "pedersen":
        raise DataError("Only the method pedersen takes a distribution for gamma.")
    if chosen in ("gharouni", "macdonald") and not (isinstance(gamma, float) and gamma == GAMMA):
        raise DataError(f"The method {chosen} does not use gamma. Gharouni's gamma is recovery_rate.")
    if fitted:
        # The fit has made up for any error in gamma.
        (rho, rho_spread), gamma_spread = for_rows(rho, panel, settings), between(1, 1)
        rho = panel.restore(rho)
    else:
        (rho, rho_spread), (gamma, gamma_spread) = unsure("rho", rho, ranges[0]), unsure("gamma", gamma, ranges[1])
    return (
        rho,
        gamma,
        None if level is None else uncertainty.Interval(uncertainty.z_of(level), rho_spread, gamma_spread),
    )
