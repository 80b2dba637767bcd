"""Questions to the testing-and-isolation model."""

import math
from pathlib import Path
from typing import Any

import click

from epicorrect.cli import options
from epicorrect.cli.model.answers import POSITIVE, RATE, SHARE, answer, option, percent, simulating, write_days
from epicorrect.models import isolation as model

testing = options.together(
    option("--intensity", RATE, "Tests per person per day.", required=True),
    option("--return-rate", POSITIVE, "One over the days that a result takes.", required=True),
    option("--isolation-waiting", SHARE, "Share of contacts avoided while waiting for a result.", "0"),
    option("--isolation-confirmed", SHARE, "Share of contacts avoided once confirmed.", "1"),
    option("--targeting", RATE, "How many times as often the infectious are tested.", "1"),
    option("--sensitivity", SHARE, "Chance that an infectious person tests positive.", "1"),
    option("--recovery-rate", POSITIVE, "Recoveries per day.", "1/3"),
)


@click.command()
@testing
@option("--r0", RATE, "R0 without testing.")
@option("--cheap-intensity", RATE, "Compare with a cheap test, used this often.")
@option("--cheap-sensitivity", SHARE, "The cheap test's sensitivity.")
@option("--cheap-return-rate", POSITIVE, "The cheap test's return rate.  [default: the same]")
@options.as_json
def isolation(r0: float | None, as_json: bool, **given: Any) -> None:
    """What testing and isolation do to R0, and whether faster or cheaper tests do more."""
    cheap = {name: given.pop(name) for name in list(given) if name.startswith("cheap")}
    reduction = model.r0_reduction(**given)
    waiting = model.disease_free_state(intensity=given["intensity"], return_rate=given["return_rate"])[1]
    found = model.ascertainment(**{name: value for name, value in given.items() if name != "isolation_confirmed"})
    worst = model.worst_return_rate(**{name: value for name, value in given.items() if name != "return_rate"})
    figures: dict[str, Any] = {
        "r0_reduction": reduction,
        "waiting": waiting,
        "ascertainment": found,
        "worst_return_rate": worst,
    }
    change = ""
    if r0 is not None:
        figures["r0_with_testing"] = model.reproduction_number(r0, **given)
        change = f", from {r0:.4g} to {figures['r0_with_testing']:.4g}"
    sentences = [
        f"Testing and isolation lower R0 by {percent(reduction)}{change}.",
        f"Before an outbreak, {percent(waiting)} of people are waiting for a result.",
        f"{percent(found)} of the infected test positive before they recover.",
        _speed(float(worst), given["intensity"]),
    ]
    if any(value is not None for value in cheap.values()):
        if cheap["cheap_intensity"] is None or cheap["cheap_sensitivity"] is None:
            raise click.UsageError("A cheap test needs both --cheap-intensity and --cheap-sensitivity.")
        advantage = model.cheap_test_advantage(**cheap, **given)
        better = "cheap" if advantage > 0 else "expensive" if advantage < 0 else "neither"
        figures |= {"cheap_test_advantage": advantage, "better_test": better}
        verdict = f"the {better} test does more" if advantage else "the two do the same"
        sentences.append(f"The cheap test lowers R0 by {percent(reduction + advantage)}, so {verdict}.")
    answer(figures, sentences, as_json=as_json)


def _speed(worst: float, intensity: float) -> str:
    if math.isnan(worst):
        return "The speed of results makes no difference."
    if math.isinf(worst):
        return "R0 is highest with instant results, since people isolate while they wait."
    if worst == intensity:
        return "R0 is highest with the slowest results."
    return f"R0 is highest at a return rate of {worst:.3g}, when a result takes {1 / worst:.3g} days."


@click.command("simulate-isolation")
@simulating
@testing
@option("--specificity", SHARE, "Chance that a susceptible person tests negative.", "1")
@option("--recovered-positive", SHARE, "Chance that a recovered person tests positive.", "0.5")
@option("--recovered-targeting", RATE, "How many times as often the recovered are tested.  [default: --targeting]")
@option("--max-test-rate", POSITIVE, "Cap on the daily tests of an untested person.", "1000")
def simulate(days: int, start: Any, population: int, path: Path | None, **given: Any) -> None:
    """Simulate testing and isolation, and write people per day as CSV."""
    outbreak = model.simulate(days, **given)
    counts = {
        "cases": outbreak.positives,
        "tests": outbreak.positives + outbreak.negatives,
        "true_infections": outbreak.infections,
    }
    write_days(counts | {f"in_{name}": each for name, each in outbreak.compartments.items()}, start, population, path)
