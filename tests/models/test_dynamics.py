"""The two systems of equations against their closed forms."""

import numpy as np
import pytest

from epicorrect import DataError
from epicorrect.models import isolation, voluntary
from tests.helpers import counts, same


@pytest.mark.parametrize("seed", range(12))
def test_simulated_size_and_ascertainment_match_the_closed_forms(seed):
    rng = np.random.default_rng(seed)
    stages = rng.integers(1, 6)
    tau, gamma = list(rng.uniform(0, 0.1, stages)), list(rng.uniform(0.3, 0.9, stages))
    course = {"gamma": gamma} | ({"mu": rng.random(), "eta": rng.random()} if seed % 2 else {"rho": rng.random()})
    leaks = (
        {"leak_symptomatic": rng.random(), "leak_quarantined": rng.random(), "recovery_rate": 0.4} if seed % 3 else {}
    )
    r = rng.uniform(1.5, 3)
    r0 = r * voluntary.general_r0(1, [0] * stages, **course, **leaks) / voluntary.general_r0(1, tau, **course, **leaks)
    outbreak = voluntary.simulate(900, r0=r0, tau=tau, exposed_rate=0.8, seeded=1e-7, **course, **leaks)

    size, end = outbreak.infections.sum(), {name: values[-1] for name, values in outbreak.compartments.items()}
    same([size, end["Rp"] + end["Rn"]], voluntary.final_size(r), rtol=1e-5)
    same([outbreak.recorded.sum() / size, end["Rp"] / size], voluntary.general_ascertainment(tau, **course), rtol=1e-5)
    same(
        [outbreak.by_symptoms.sum() / size, outbreak.by_testing.sum() / size],
        voluntary.general_found(tau, **course),
        rtol=1e-5,
    )
    same(sum(outbreak.compartments.values()), 1)


def test_the_nine_compartments_and_the_reduced_form():
    outbreak = voluntary.simulate(500, r0=2.5, tau=0.05)
    assert list(outbreak.compartments) == ["S", "E", "L", "P", "A", "I", "Q", "Rp", "Rn"]
    same(outbreak.recorded.sum(), voluntary.observed_size(2.5, 0.15), rtol=1e-5)
    same(
        voluntary.simulate(500, r0=2.5, tau=0.05, stages=2).recorded.sum(),
        voluntary.observed_size(2.5, 0.15, stages=2),
        rtol=1e-5,
    )


def test_waning_immunity_settles_where_one_in_r0_is_susceptible():
    compartments = voluntary.simulate(2000, r0=2.5, tau=0.05, waning=0.02).compartments
    same(compartments["S"][-1], 1 / voluntary.reproduction_number(2.5, 0.15), rtol=1e-5)
    same(sum(compartments.values()), 1)


def test_a_single_day_of_testing_is_not_stepped_over():
    outbreak = voluntary.simulate(200, r0=1.2, tau=lambda day: 0.5 * (150 <= day < 151), seeded=1e-3)
    assert np.flatnonzero(outbreak.by_testing > 1e-9).tolist() == [150]


@pytest.mark.parametrize(
    ("tau", "options"),
    [(0.003, {}), (0.03, {"rho": 0.2}), (0.08, {"mu": 0.6, "eta": 0.5}), (0.03, {"gamma": [0.5, 0.5, 0.2]})],
)
def test_correcting_a_simulated_outbreak_recovers_its_size(tau, options):
    outbreak = voluntary.simulate(400, r0=2.8, tau=tau, seeded=1e-4, **options)
    cases = 1e6 * outbreak.recorded
    not_yet_found = 1e6 - cases.cumsum()
    daily = counts(cases, cases + tau * not_yet_found).testcorr.correct(**options)
    same(daily["infections"].sum(), 1e6 * outbreak.infections.sum(), rtol=0.02)


def random_testing(rng):
    names = ["isolation_waiting", "isolation_confirmed", "sensitivity"]
    return dict(zip(names, rng.uniform(0.1, 1, 3), strict=True)) | {
        "intensity": rng.uniform(0.005, 0.1),
        "return_rate": rng.uniform(0.3, 2),
        "targeting": rng.uniform(1, 4),
    }


@pytest.mark.parametrize("seed", range(6))
def test_isolation_conserves_people_even_when_the_untested_run_out(seed):
    rng = np.random.default_rng(seed)
    outbreak = isolation.simulate(1000, r0=3, specificity=rng.uniform(0.5, 1), **random_testing(rng))
    end = {name: values[-1] for name, values in outbreak.compartments.items()}
    same(sum(outbreak.compartments.values()), 1, rtol=1e-8)
    same(outbreak.positives.sum(), end["S_c"] + end["I_c"] + end["R_c"], rtol=1e-7)
    assert end["S_c"] > 0


@pytest.mark.parametrize("seed", range(6))
def test_isolation_below_the_threshold_gives_the_closed_forms(seed):
    """A dying chain of n seeds has n / (1 - R0) infections, each recorded with the closed form's chance."""
    testing = random_testing(np.random.default_rng(seed))
    options = testing | {"recovered_positive": 0, "max_test_rate": 1e7, "seeded": 1e-7}
    r0 = 0.7 / isolation.reproduction_number(1, **testing)
    half, full, seeds_alone = (isolation.simulate(400, r0=each, **options) for each in (r0 / 2, r0, 0))
    # With c caused directly by the seeds at r0, the chains hold c / (1 - R0) and (c / 2) / (1 - R0 / 2).
    same(full.infections.sum() / half.infections.sum(), 2 * (1 - 0.35) / (1 - 0.7), rtol=1e-4)
    del testing["isolation_confirmed"]
    same(
        (full.positives.sum() - seeds_alone.positives.sum()) / full.infections.sum(),
        isolation.ascertainment(**testing),
        rtol=1e-4,
    )


def test_isolation_without_effect_is_the_plain_sir_model():
    outbreak = isolation.simulate(
        400, r0=2, intensity=0.01, return_rate=0.5, isolation_waiting=0, isolation_confirmed=0
    )
    same(outbreak.infections.sum(), voluntary.final_size(2), rtol=1e-5)
    same([outbreak.compartments["S_n"][0], outbreak.negatives[0]], [0.02, 0.01], rtol=1e-4)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"r0": [2, 3]}, "one number"),
        ({"tau": lambda day: 0.1 - day}, "tau must be 0 or more"),
        ({"r0": np.nan}, "no value"),
    ],
)
def test_bad_simulations(options, message):
    with pytest.raises(DataError, match=message):
        voluntary.simulate(10, **{"r0": 2} | options)


@pytest.mark.parametrize("kind", [list, np.array])
def test_testing_by_day(kind):
    outbreak = voluntary.simulate(20, r0=2, tau=kind([0] * 12 + [0.1] * 8), seeded=1e-3)
    assert np.flatnonzero(outbreak.by_testing > 1e-9).tolist() == list(range(12, 20))
