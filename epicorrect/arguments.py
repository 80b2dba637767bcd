"""The accessor's options, checked, and with columns' names turned into their values."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from numbers import Integral, Real
from typing import Any

import pandas as pd

from epicorrect.columns import lookup
from epicorrect.correction.daily import MAX_WINDOW
from epicorrect.correction.methods import METHODS, custom
from epicorrect.correction.methods.base import Estimate, Testing
from epicorrect.schemas.errors import DataError, show, some, suggestion
from epicorrect.schemas.panel import Panel

Method = str | Callable[..., Any]
WHOLE = ("stages", "antigen_stages")
PER_STAGE = {"pedersen": ("sensitivity",)}


def choice(name: str, value: object, choices: Sequence[str]) -> None:
    if value not in choices:
        raise DataError(f"{name} must be one of {some(choices)}, not {show(value)}.{suggestion(str(value), choices)}")


def days(name: str, value: object, *, least: int) -> int:
    if not isinstance(value, Integral) or not least <= int(value) <= MAX_WINDOW:
        raise DataError(f"{name} must be a whole number of days from {least} to {MAX_WINDOW:,}, not {show(value)}.")
    return int(value)


def value(frame: pd.DataFrame, panel: Panel, name: str, source: Any, *, per_stage: bool = False) -> Any:
    """A number, or a value for each row in the panel's order; or, if ``per_stage`` allows it, a list of those."""
    from epicorrect.schemas.frames import parameter_schema

    if per_stage and isinstance(source, list | tuple):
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
) -> Callable[[Testing], Estimate]:
    """The method with its parameters filled in. One that it does not take is an error, never ignored."""
    given = {name: source for name, source in given.items() if source is not None}
    if callable(chosen):
        columns = {
            name: source for name, source in given.items() if not isinstance(source, int | float | list | tuple | dict)
        }
        return partial(
            custom.estimate,
            chosen,
            **given | {name: value(frame, panel, name, source) for name, source in columns.items()},
        )

    choice("method", chosen, list(METHODS))
    takes = dict(list(inspect.signature(METHODS[chosen]).parameters.items())[1:])
    if unknown := [name for name in given if name not in takes]:
        raise DataError(
            f"The method {chosen} takes {some(takes, 10)}, not {unknown[0]}.{suggestion(unknown[0], takes)}"
        )
    if lacking := [name for name, spec in takes.items() if spec.default is spec.empty and name not in given]:
        raise DataError(f"The method {chosen} needs {some(lacking)}, as arguments or with --parameter NAME=VALUE.")
    values = {
        name: source
        if name in WHOLE
        else value(frame, panel, name, source, per_stage=name in PER_STAGE.get(chosen, ()))
        for name, source in given.items()
    }
    return partial(METHODS[chosen], **values)
