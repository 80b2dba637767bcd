import numpy as np
import pytest

from epicorrect import DataError
from epicorrect.models import isolation, next_generation
from tests.helpers import same

TESTING = {"intensity": 0.01, "return_rate": 0.5, "isolation_waiting": 0.5, "isolation_confirmed": 0.75}


@pytest.mark.parametrize(
    ("intensity", "omega", "waiting", "confirmed", "w_s", "sensitivity", "reduction"),
    [
        (0.01, 0.5, 0, 1, 1, 1, 0.017679208),
        (0.01, 0.5, 0.5, 0.75, 1, 1, 0.031036634),
        (0.01, 0.5, 0.5, 0.75, 0.3, 1, 0.071342593),
        (0.01, 0.5, 1, 1, 0.3, 0.7, 0.095668550),
        ([0.1, 0.2, 0.25], 0.3, 0, 1, 0.3, 1, [0.234349030, 0.263553621, 0.249307479]),
    ],
)
def test_independently_computed_reductions(intensity, omega, waiting, confirmed, w_s, sensitivity, reduction):
    found = isolation.r0_reduction(
        intensity=intensity,
        return_rate=omega,
        isolation_waiting=waiting,
        isolation_confirmed=confirmed,
        targeting=1 / w_s,
        sensitivity=sensitivity,
        recovery_rate=1 / 3,
    )
    assert found == pytest.approx(reduction, abs=5.1e-10)


@pytest.mark.parametrize("seed", range(20))
def test_closed_forms_agree_with_the_matrices(seed):
    waiting, omega, theta_w, theta_c, p, gamma, weight = np.random.default_rng(seed).uniform(0.02, 0.98, 7)
    options = {"intensity": waiting * omega, "return_rate": omega, "isolation_waiting": theta_w}
    options |= {"targeting": 1 / weight, "sensitivity": p, "recovery_rate": gamma}
    f = omega * waiting / (1 - waiting) / weight
    entry = np.array([1 - waiting, (1 - theta_w) * waiting, 0, 0])
    transmission = 2 * gamma * np.outer(entry, [1, 1 - theta_w, 1 - theta_w, 1 - theta_c])
    transition = [
        [f + gamma, -omega, 0, 0],
        [(p - 1) * f, omega + gamma, 0, 0],
        [-p * f, 0, omega + gamma, 0],
        [0, 0, -omega, gamma],
    ]
    same(
        isolation.reproduction_number(2, isolation_confirmed=theta_c, **options),
        next_generation.reproduction_number(transmission, transition),
    )
    same(
        isolation.ascertainment(**options),
        next_generation.exit_probabilities(transition, [0, 0, gamma, gamma], entry / entry.sum())[0],
    )


def test_the_disease_free_state():
    same(isolation.disease_free_state(intensity=0.01, return_rate=0.5), [0.98, 0.02])
    with pytest.raises(DataError, match="below return_rate"):
        isolation.r0_reduction(**TESTING | {"intensity": 0.5})


def test_no_return_rate_is_worse_than_the_worst():
    low, high, sensitivity, intensity, weight = np.random.default_rng(0).uniform(0.01, 1, (5, 200))
    options = {"intensity": intensity / 5, "isolation_waiting": low * high, "isolation_confirmed": high}
    options |= {"sensitivity": sensitivity, "targeting": 1 / weight}
    worst = isolation.worst_return_rate(**options)
    at_worst = isolation.r0_reduction(return_rate=np.clip(worst, intensity / 5 + 1e-10, 1e10), **options)
    tried = isolation.r0_reduction(return_rate=intensity / 5 + np.geomspace(1e-6, 1e6, 2000)[:, None], **options)
    assert (at_worst <= tried.min(axis=0) + 1e-9).all()
    assert 20 < np.isfinite(worst).sum() < 200


def test_the_worst_return_rate_at_the_edges():
    worst = isolation.worst_return_rate(intensity=0.01, isolation_waiting=[0, 1, 0], isolation_confirmed=[1, 1, 0])
    same(worst, [0.01, np.inf, np.nan])


def test_cheap_against_expensive():
    advantage = isolation.cheap_test_advantage(
        cheap_intensity=[0.01, 0.011, 0.03], cheap_sensitivity=[1, 0.3, 0.7], **TESTING
    )
    assert np.sign(advantage).tolist() == [0, -1, 1]
    fast = isolation.cheap_test_advantage(cheap_intensity=0.01, cheap_sensitivity=1, cheap_return_rate=9, **TESTING)
    same(fast, isolation.r0_reduction(**TESTING | {"return_rate": 9}) - 0.031036634, rtol=1e-6)
