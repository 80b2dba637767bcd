"""How an estimate was made, in words."""

import inspect
import math
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from epicorrect.accumulation.calibration import Calibration
from epicorrect.correction.methods import METHODS
from epicorrect.models.voluntary.parameters import RHO
from epicorrect.schemas.errors import count, show
from epicorrect.schemas.places import series_name

CITATIONS = {"gharouni": "Gharouni et al. (2021)", "macdonald": "Macdonald et al. (2021)"}
PLAIN = ("method", "missing_tests", "test_window", "pool_window", "interval")  # settings that are not the model's


def method(daily: pd.DataFrame, settings: Mapping[str, Any]) -> Iterator[str]:
    """``settings`` are the arguments that ``correct()`` was given."""
    yield _method(daily, settings["method"], {name: each for name, each in settings.items() if name not in PLAIN})
    if "interval" in settings:
        fitted = isinstance(settings.get("rho"), Calibration)
        basis = "the range of the fitted rho alone" if fitted else "the range of rho and gamma alone"
        if settings["method"] == "adaptive":
            basis = "its errors in places left out of its fit"
        yield f"The {settings['interval']:.0%} interval reflects {basis}."


def assay(given: Mapping[str, Any]) -> Iterator[str]:
    """``given`` are the arguments that ``compare()`` was."""
    if allowed := {name: each for name, each in given.items() if each}:
        yield f"The estimates beside the surveys allow for {_listed(allowed)}."


def limit(settings: Mapping[str, Any]) -> float:
    """The most that the paper's method can multiply cases by; infinite if rho is not one number."""
    shares = [settings[name] for name in ("rho", "mu", "eta") if name in settings] or [RHO]
    return 1 / math.prod(shares) if all(isinstance(each, float) for each in shares) else math.inf


def shown_limit(settings: Mapping[str, Any]) -> str:
    return f"{most:.3g}" if (most := limit(settings)) < math.inf else "1/rho"


def survey_credits(compared: pd.DataFrame) -> list[str]:
    """Whose the surveys are that have an estimate, and how many have none."""
    shown, credits = compared[compared["estimate"].notna()], []
    for credit, rounds in shown.groupby("credit", sort=False) if "credit" in shown else ():
        first, since = rounds.iloc[0], rounds["start"].dt.strftime("%b %Y").unique()
        when = since[0] if len(since) == 1 else f"{since[0]} to {since[-1]}"
        about = f", counting infections since {show(first['since'])}" if pd.notna(first.get("since")) else ""
        credits.append(f"{when}: {first.get('study', 'Survey')}{about}. {credit}")
    if outside := len(compared) - len(shown):
        credits.append(f"Not shown: {count(outside, 'survey')} of places or dates that the data does not cover.")
    return credits


def _method(daily: pd.DataFrame, method: str, given: dict[str, Any]) -> str:
    if method == "adaptive":
        aged = "median_age" in daily or "median_age" in given
        *first, last = ["testing", "positivity", *["median age"] * aged, *["deaths"] * (aged and "deaths" in daily)]
        inputs = f"{', '.join(first)} and {last}"
        return f"Pedersen et al. (2024), with a rho that follows {inputs}. Its constants are for COVID-19 in 2020-22."
    if method != "pedersen":
        defaults = inspect.signature(METHODS[method]).parameters.values()
        given = {each.name: given.get(each.name, each.default) for each in defaults if each.kind is each.KEYWORD_ONLY}
        return f"{CITATIONS[method]}, with {_listed(given)}."
    if isinstance(fit := given.get("rho"), Calibration):
        keys = list(fit.table.columns[: fit.table.columns.get_loc("rho")])
        rows = fit.table.to_dict("records")
        fitted = [
            f"{row['rho']:.2g} ({row['lower']:.2g}-{row['upper']:.2g}) in {series_name(row, keys)}" for row in rows
        ]
        listed = "; ".join(fitted[:5]) + (f"; and {len(fitted) - 5} more" if len(fitted) > 5 else "")
        return f"Pedersen et al. (2024), with rho fitted to surveys, so that they are no test of it: {listed}."
    given = given if "mu" in given else {"rho": RHO} | given
    caveat = f"It multiplies cases by at most {shown_limit(given)}, so it suits places that test a lot."
    return f"Pedersen et al. (2024), with {_listed(given)}. {caveat}"


def _listed(given: Mapping[str, Any]) -> str:
    def shown(value: Any) -> str:
        if isinstance(value, list | tuple):
            return f"[{', '.join(map(shown, value))}]"
        return f"column {value}" if isinstance(value, str) else f"{value:.3g}"

    return ", ".join(name if each is True else f"{name} = {shown(each)}" for name, each in given.items())
