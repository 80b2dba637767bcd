"""Questions to the voluntary-testing model."""

import math
from pathlib import Path
from typing import Any

import click
import numpy as np

from epicorrect.cli import options
from epicorrect.cli.model.answers import POSITIVE, RATE, SHARE, answer, option, percent, simulating, write_days
from epicorrect.models import voluntary
from epicorrect.models.voluntary.parameters import RHO, STAGES
from epicorrect.schemas.errors import DataError

symptoms = options.together(
    option("--rho", SHARE, "Share of infections confirmed through symptoms.  [default: 0.5]"),
    option("--mu", SHARE, "With --eta, in place of --rho: share who get symptoms."),
    option("--eta", SHARE, "Share of those with symptoms who get tested."),
)
testing = options.together(
    option("--tau", RATE, "Voluntary tests per person per day."),
    option("--a", RATE, "In place of --tau: tests per person per stage, tau / gamma."),
    option("--gamma", POSITIVE, "Disease stages passed per day.", "1/3"),
)
delay = option("--delay", SHARE, "Wait for a result, as a share of the course of infection, 4 / gamma days.", "0")
by_stage = options.together(
    option(
        "--gamma",
        POSITIVE,
        "Stages passed per day. Repeat it for each detectable stage.",
        "1/3",
        multiple=True,
        callback=options.one_or_list,
    ),
    option(
        "--tau",
        RATE,
        "Tests per person per day. Repeat it for each detectable stage.",
        "0",
        multiple=True,
        callback=options.one_or_list,
    ),
    option("--recovery-rate", POSITIVE, "Daily rate of leaving isolation.  [default: that of A]"),
    option("--leak-symptomatic", SHARE, "How infectious those isolated with symptoms remain.", "0"),
    option("--leak-quarantined", SHARE, "How infectious those found by a test remain.", "0"),
)


def _intensity(tau: float | None, a: float | None, gamma: float) -> float:
    if tau is not None and a is not None:
        raise click.UsageError("Give --tau or --a, not both.")
    return (tau or 0) / gamma if a is None else a


def _recorded(found: voluntary.Found) -> str:
    by_symptoms, by_testing = map(percent, found)
    return f"{percent(sum(found))} of infections are recorded: {by_symptoms} by symptoms and {by_testing} by testing."


def _wave(r: Any, found: voluntary.Found) -> tuple[dict[str, Any], str]:
    true, recorded = voluntary.final_size(r), sum(found)
    figures = {
        "r0_with_testing": r,
        "ascertainment": recorded,
        **found._asdict(),
        "true_size": true,
        "observed_size": true * recorded,
    }
    wave = f"The wave infects {percent(true)} of the population, and {percent(true * recorded)} are recorded."
    return figures, wave if true else "There is no wave."


@click.command()
@option("--r0", RATE, "R0 without testing.", required=True)
@testing
@symptoms
@options.stages
@options.as_json
def size(r0: float, tau: float | None, a: float | None, gamma: float, as_json: bool, **model: Any) -> None:
    """How large a wave gets, how large it looks, and what testing would stop it."""
    a, model["stages"] = _intensity(tau, a, gamma), model["stages"] or STAGES
    r, found = voluntary.reproduction_number(r0, a, **model), voluntary.found(a, **model)
    threshold, same = voluntary.rising_threshold(**model), voluntary.testing_for_same_size(r0, **model)
    control = voluntary.testing_to_control(r0, **model)

    def level(value: Any) -> str:
        return f"a = {value:.3g}, or {100 * value * gamma:.3g} tests per 100 people a day"

    figures, wave = _wave(r, found)
    sentences = [f"At {level(a)}, R0 is {r:.3g}; without testing it is {r0:.3g}.", _recorded(found), wave]
    if math.isfinite(threshold):
        sentences.append(f"The first voluntary tests make a wave look larger if R0 is above {threshold:.3g}.")
    if math.isfinite(same):
        sentences.append(f"This one looks as large as without testing at {level(same)}.")
    if r0 > 1:
        sentences.append(
            f"R0 falls to 1 at {level(control)}." if math.isfinite(control) else "No testing brings R0 down to 1."
        )
    inverses = {"rising_threshold": threshold, "testing_for_same_size": same, "testing_to_control": control}
    answer({"a": a, **figures, **inverses}, sentences, as_json=as_json)


@click.command()
@option("--observed", SHARE, "Share of the population that was recorded.", required=True)
@testing
@symptoms
@options.stages
@options.as_json
def behind(observed: float, tau: float | None, a: float | None, gamma: float, as_json: bool, **model: Any) -> None:
    """The true size and the R0 behind an observed wave."""
    a, model["stages"] = _intensity(tau, a, gamma), model["stages"] or STAGES
    found, true = voluntary.found(a, **model), voluntary.size_behind(observed, a, **model)
    if math.isnan(true):
        raise DataError(
            f"Even a wave that infects everyone would record only {percent(sum(found))}. Raise --tau or --rho."
        )
    r0 = voluntary.r0_behind(observed, a, **model)
    sentences = [
        _recorded(found),
        f"So a wave with {percent(observed)} recorded infected {percent(true)} of the population.",
        f"If it ran its course, R0 without testing was {'' if observed else 'at most '}{r0:.3g}.",
    ]
    answer({"a": a, "ascertainment": sum(found), "true_size": true, "r0": r0}, sentences, as_json=as_json)


@click.command()
@option("--beta", RATE, "People infected per day by someone infectious.", required=True)
@by_stage
@symptoms
@delay
@options.as_json
def rates(beta: float, tau: Any, as_json: bool, **model: Any) -> None:
    """R0 and ascertainment from rates for each stage, with delays and imperfect quarantine."""
    r, untested = voluntary.general_r0(beta, tau, **model), voluntary.general_r0(beta, 0, **model)
    found = voluntary.general_found(tau, **{name: model[name] for name in ("gamma", "rho", "mu", "eta")})
    figures, wave = _wave(r, found)
    answer(
        {"r0": untested, **figures},
        [f"R0 is {r:.3g}; without testing it is {untested:.3g}.", _recorded(found), wave],
        as_json=as_json,
    )


@click.command()
@testing
@option("--rho", SHARE, "Share of infections confirmed through symptoms.", str(RHO))
@delay
@options.as_json
def tests(tau: float | None, a: float | None, gamma: float, rho: float, delay: float, as_json: bool) -> None:
    """How many instant, less sensitive tests match one sensitive test with a delay."""
    a = _intensity(tau, a, gamma)
    figures: dict[str, Any] = {"a": a, "reduction_high": 1 - voluntary.reproduction_number(1, a, rho=rho, delay=delay)}
    sentences = [f"Tests of high sensitivity lower R0 by {percent(figures['reduction_high'])}."] if a else []
    for name, detected, symbol in (("medium", 2, "f21"), ("low", 1, "f31")):
        reduction = 1 - voluntary.reproduction_number(1, a, rho=rho, stages=detected)
        exact = voluntary.exchange_rate(a, stages=detected, rho=rho, delay=delay)
        rough = voluntary.approximate_exchange_rate(stages=detected, rho=rho, delay=delay)
        figures |= {f"reduction_{name}": reduction, symbol: exact, f"{symbol}_approximate": rough}
        if not a:
            needed = f"{rough:.3g} tests" if math.isfinite(rough) else "no number of tests"
            sentences.append(f"At low testing, {needed} of {name} sensitivity can match one of high sensitivity.")
            continue
        needed = (
            f"It takes {exact:.3g} times as many to match" if math.isfinite(exact) else "No number of them can match"
        )
        limit = f" ({rough:.3g} at low testing)" if math.isfinite(rough) else ""
        sentences.append(f"As many of {name} sensitivity lower it by {percent(reduction)}. {needed}{limit}.")
    answer(figures, sentences, as_json=as_json)


@click.command()
@option("--test-day", RATE, "Days from the start of the latent period to the test.", required=True)
@option("--wait-days", RATE, "Days from the test to its result.", required=True)
@option("--latent-days", RATE, "Length of the latent period.", "3")
@option("--infectious-days", POSITIVE, "Length of the infectious period.", "6")
@options.as_json
def latent(as_json: bool, **days: float) -> None:
    """How much transmission a positive test in the latent period prevents."""
    prevented = voluntary.latent_reduction(**days)
    answer(
        {"reduction": prevented},
        [f"The test prevents {percent(prevented)} of this person's transmission."],
        as_json=as_json,
    )


@click.command()
@simulating
@by_stage
@symptoms
@options.stages
@click.option(
    "--tau-from",
    type=(RATE, RATE),
    multiple=True,
    metavar="DAY TAU",
    help="Change testing in every stage from this day on. Repeatable.",
)
@option("--exposed-rate", POSITIVE, "Daily rate of leaving E.  [default: that of the next stage]")
@option("--waning", RATE, "Daily rate at which immunity is lost.", "0")
def simulate(
    days: int,
    tau: Any,
    tau_from: list[tuple[float, float]],
    start: Any,
    population: int,
    path: Path | None,
    **model: Any,
) -> None:
    """Simulate voluntary testing, and write people per day as CSV."""
    if tau_from and isinstance(tau, list):
        raise click.UsageError("--tau-from needs one --tau for all stages.")

    def testing_on(day: float) -> Any:
        return max(((since, rate) for since, rate in tau_from if since <= day), default=(0, tau))[1]

    outbreak = voluntary.simulate(days, tau=testing_on if tau_from else tau, **model)
    untested = 1 - sum(outbreak.compartments[name] for name in ("I", "Q", "Rp"))
    negatives = np.array([np.max(testing_on(day + 0.5)) for day in range(days)]) * untested - outbreak.by_testing
    counts = {
        "cases": outbreak.recorded,
        "tests": outbreak.recorded + np.maximum(negatives, 0),
        "true_infections": outbreak.infections,
    }
    found = {"by_symptoms": outbreak.by_symptoms, "by_testing": outbreak.by_testing}
    write_days(
        counts | found | {f"in_{name}": each for name, each in outbreak.compartments.items()}, start, population, path
    )
