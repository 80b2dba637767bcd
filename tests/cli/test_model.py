import io
import json

import pandas as pd
import pytest

from epicorrect.models import voluntary
from tests.helpers import same

TESTING = "--intensity 1% --return-rate 1/2 --isolation-waiting 0.5 --isolation-confirmed 0.75"


@pytest.mark.parametrize(
    ("question", "figures", "words"),
    [
        (
            "size --r0 2.5",
            {"observed_size": 0.446322, "testing_for_same_size": 0.232708, "rising_threshold": 1.620758},
            "44.6% are recorded",
        ),
        ("size --r0 0.9 --a 0.1", {"by_symptoms": 0.413223, "true_size": 0, "testing_for_same_size": None}, "no wave"),
        ("size --r0 3 --stages 1 --rho 1", {"testing_to_control": "inf"}, "No testing brings"),
        ("behind --observed 3% --tau 0.01332 --rho 0.1", {"true_size": 0.03 / (1 - 0.9 / 1.03996**3)}, "infected 15%"),
        ("rates --beta 2 --gamma 0.2 --tau 0.1 --delay 0.2", {"r0": 15, "r0_with_testing": 8.539359}, "R0 is 8.54"),
        ("rates --beta 1 --tau 0 --tau 1/3", {"r0": 4.5, "r0_with_testing": 3.75, "ascertainment": 0.75}, "75% of"),
        ("tests --delay 0.2", {"f21": 1.12, "f31_approximate": 4.48}, "1.12 tests of medium"),
        ("tests --a 1", {"f31": "inf", "reduction_high": 1 - (1 / 4 + 1 / 16) / 1.5}, "No number of them"),
        ("latent --test-day 2 --wait-days 4", {"reduction": 0.5}, "prevents 50%"),
        (f"isolation {TESTING} --r0 2", {"r0_reduction": 0.031036634, "waiting": 0.02}, "from 2 to 1.938"),
        (
            f"isolation {TESTING} --cheap-intensity 3% --cheap-sensitivity 0.7",
            {"better_test": "cheap"},
            "cheap test does more",
        ),
    ],
)
def test_answers_in_words_and_json(run, question, figures, words):
    answer = json.loads(run("model", *question.split(), "--json").stdout, parse_constant=pytest.fail)
    assert {name: answer[name] for name in figures} == pytest.approx(figures, abs=1e-6)
    assert words in run("model", *question.split()).stdout


@pytest.mark.parametrize(("r0", "tau"), [(1.8, 0.01), (2.5, 0.03), (3, 0.05)])
def test_a_simulation_can_be_corrected(run, r0, tau):
    simulated = run("model", "simulate", "--r0", r0, "--tau", tau, "--days", 400).stdout
    totals = pd.read_csv(io.StringIO(run("correct", "-", stdin=simulated).stdout))[
        ["infections", "true_infections"]
    ].sum()
    same(totals["true_infections"], 1e6 * voluntary.true_size(r0, 3 * tau), rtol=1e-4)
    same(totals["infections"], totals["true_infections"], rtol=0.02)


def test_testing_that_starts_late(run):
    frame = pd.read_csv(io.StringIO(run("model", "simulate", "--r0", 2, "--days", 20, "--tau-from", 10, 0.1).stdout))
    assert (frame["by_testing"] > 0).tolist() == (frame["tests"] > 99_000).tolist() == [False] * 10 + [True] * 10


def test_the_isolation_model_is_simulated(run, tmp_path):
    run("model", "simulate-isolation", "--r0", 2, *TESTING.split(), "--days", 30, "-o", tmp_path / "out.csv")
    frame = pd.read_csv(tmp_path / "out.csv")
    same(frame.filter(like="in_").sum(axis=1), [1e6] * 30)
    same(frame["tests"][0], 10_000, rtol=1e-3)


@pytest.mark.parametrize(
    ("question", "status"),
    [
        ("size --r0 2 --a 1 --tau 1", 2),
        ("size --r0 -1", 2),
        ("behind --observed 0.6", 1),
        ("isolation --intensity 1 --return-rate 1", 1),
    ],
)
def test_questions_without_an_answer(run, question, status):
    assert run("model", *question.split()).exit_code == status
