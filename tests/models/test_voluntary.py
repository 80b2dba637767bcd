"""Figures computed independently of this package, and each closed form against the next-generation matrix."""

from decimal import Decimal, getcontext

import numpy as np
import pytest

from epicorrect import DataError
from epicorrect.models import next_generation, voluntary
from tests.helpers import same

RHOS = [0.1, 0.25, 0.5, 0.75, 0.9]


def six(values):
    return pytest.approx(values, abs=5.1e-7)


def test_ascertainment_and_its_parts():
    assert [voluntary.ascertainment(0.1, rho=0.5), *voluntary.found(0.1)] == six([0.624343, 0.413223, 0.211119])


def test_the_extension():
    assert voluntary.ascertainment(0.1, mu=0.5, eta=0.5) == six(0.417731)
    assert voluntary.ascertainment(0, mu=0.6, eta=0.5) == pytest.approx(0.3)


def test_figure_2():
    assert [voluntary.observed_size(2.5, 0, rho=0.5), voluntary.testing_for_same_size(2.5)] == six([0.446322, 0.232708])


def test_figure_6():
    assert voluntary.rising_threshold(rho=RHOS) == six([1.088905, 1.247669, 1.620758, 2.315107, 3.322284])
    assert voluntary.rising_threshold(rho=1) == np.inf


def test_the_true_size_depends_on_rho():
    assert voluntary.true_size(2.5, 0.25, rho=[0.1, 0.5, 0.9]) == six([0.547556, 0.578452, 0.625900])


def test_denmark_and_hungary_from_the_papers_averages():
    a = 3 * (np.array([1.356, 0.168]) - [0.024, 0.029]) / 100
    sizes = voluntary.size_behind([0.03, 0.035], a, rho=[[0.1], [0.25]])
    assert (100 * sizes).round(1).tolist() == [[15.0, 31.5], [9.0, 13.5]]


def test_delay():
    assert voluntary.general_r0(2, 0, gamma=0.2) == pytest.approx(15)
    assert voluntary.general_r0(2, 0.1, gamma=0.2, delay=[0, 0.2]) == six([5.925926, 8.539359])
    assert voluntary.reproduction_number(15, 0.5, delay=[0, 0.2]) == six([5.925926, 8.539359])


def test_a_delay_of_the_whole_course_leaves_the_general_untested_r0():
    assert voluntary.general_r0(1, 0.3, gamma=[0.5, 0.25, 0.1], delay=1) == pytest.approx(4 + 0.5 * 10)


def test_the_slides():
    assert voluntary.general_r0(2 / 3, 0) == pytest.approx(3)
    gamma, nu, tau, rho = 0.4, 0.15, 0.07, 0.3
    k = 1 - nu / (nu + tau) * (1 - tau / (gamma + tau)) * (1 - (gamma * rho + tau) / (gamma + tau))
    assert voluntary.general_ascertainment(tau, gamma=[gamma, gamma, nu], rho=rho) == pytest.approx(k)


@pytest.mark.parametrize(("stages", "kind", "rough"), [(2, "medium", 1.12), (1, "low", 4.48)])
def test_exchange_rates(stages, kind, rough):
    assert voluntary.approximate_exchange_rate(stages=stages, delay=0.2) == pytest.approx(rough)
    assert voluntary.exchange_rate([0, 1e-12, 1e-6], stages=stages, delay=0.2) == pytest.approx([rough] * 3, rel=1e-4)
    tau = np.array([0.01, 0.05])
    instant = voluntary.stage_rates(**{kind: tau * voluntary.exchange_rate(3 * tau, stages=stages, delay=0.2)})
    same(voluntary.general_r0(1, instant), voluntary.general_r0(1, voluntary.stage_rates(high=tau), delay=0.2))


def test_tests_that_find_only_the_asymptomatic_cannot_always_keep_up():
    assert voluntary.exchange_rate(1, stages=1) == np.inf


def test_testing_in_the_latent_period():
    same(
        voluntary.latent_reduction(test_day=2, wait_days=[0, 1, 4, 20], latent_days=3, infectious_days=6),
        [1, 1, 0.5, 0],
    )


@pytest.mark.parametrize("stages", [1, 2, 3, 4, 9])
def test_reduced_forms_agree_with_the_matrices(stages):
    a, mu, eta = np.random.default_rng(stages).random((3, 50))
    model = voluntary.matrices(0.7, [a * 0.4] * stages, gamma=0.4, mu=mu, eta=eta)
    exits = next_generation.exit_probabilities(model.transition, model.exits, model.entry)
    options = {"mu": mu, "eta": eta, "stages": stages}
    same(exits.T, [*voluntary.found(a, **options), 1 - voluntary.ascertainment(a, **options)])
    r0 = voluntary.reproduction_number((2 - mu) * 0.7 / 0.4, a, **options)
    same(next_generation.reproduction_number(model.transmission, model.transition), r0)


def test_general_forms_agree_with_equations_12_and_13():
    rng = np.random.default_rng(0)
    (tl, tp, ta), (gl, gp, ga), rho = rng.random((3, 50)), 0.1 + rng.random((3, 50)), rng.random(50)
    options = {"gamma": [gl, gp, ga], "rho": rho}
    in_p = gl / (gl + tl) / (gp + tp)
    in_a = in_p * gp * (1 - rho) / (ga + ta)
    same(voluntary.general_r0(2, [tl, tp, ta], **options), 2 * (in_p + in_a))
    same(voluntary.general_ascertainment([tl, tp, ta], **options), 1 - ga * in_a)


def test_imperfect_quarantine():
    assert voluntary.general_r0(1, 0, leak_symptomatic=0.2, recovery_rate=0.1) == pytest.approx(4.5 + 0.5 * 0.2 * 10)
    assert voluntary.general_r0(1, 1e9, leak_quarantined=0.5) == pytest.approx(0.5 * 3)


@pytest.mark.parametrize("r", [1 + 1e-15, 1 + 1e-9, 1.0001, 1.025, 1.026, 1.5, 2, 3, 10, 1e6])
def test_final_size_is_exact_near_one_and_far_from_it(r):
    getcontext().prec = 60
    low, high = Decimal(0), Decimal(1)
    for _ in range(120):
        middle = (low + high) / 2
        low, high = (middle, high) if middle < 1 - (-Decimal(r) * middle).exp() else (low, middle)
    assert voluntary.final_size(r) == pytest.approx(float(low), rel=1e-13, abs=0)


def test_no_wave_at_or_below_one():
    assert voluntary.final_size([0, 0.5, 1]).tolist() == [0, 0, 0]


@pytest.mark.parametrize("options", [{"rho": 0.2}, {"rho": 0.7}, {"mu": 0.6, "eta": 0.3}, {"stages": 2}, {"stages": 6}])
def test_the_inverses_invert(options):
    r0, a = np.linspace(1.05, 6, 40)[:, None], np.linspace(0, 0.5, 30)
    observed = voluntary.observed_size(r0, a, **options)
    wave = observed > 0
    same(voluntary.r0_behind(observed, a, **options)[wave], np.broadcast_to(r0, wave.shape)[wave])
    same(voluntary.size_behind(observed, a, **options), voluntary.true_size(r0, a, **options))
    same(voluntary.reproduction_number(r0, voluntary.testing_to_control(r0, **options), **options), 1)

    rises, again = r0 > voluntary.rising_threshold(**options), voluntary.testing_for_same_size(r0, **options)
    assert (np.isnan(again) == ~rises).all()
    assert (again[rises] > 1e-4).all()
    same(voluntary.observed_size(r0, again, **options)[rises], observed[:, :1][rises])
    assert (observed <= observed[:, :1])[~rises[:, 0]].all()
    numeric = (voluntary.observed_size(r0, 1e-8, **options) - observed[:, :1]) / 1e-8
    assert voluntary.observed_slope(r0, **options) == pytest.approx(numeric, abs=1e-5)


def test_limits_of_the_inverses():
    assert voluntary.testing_to_control([0.8, 6], delay=0.2).tolist() == [0, np.inf]
    assert np.isnan(
        [voluntary.size_behind(0.6, 0), voluntary.r0_behind(0.6, 0), voluntary.testing_to_control(np.nan)]
    ).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: voluntary.ascertainment(-0.1), "a must be 0 or more"),
        (lambda: voluntary.observed_size(2, 0.1, rho=[0.5, 50]), "rho must be a fraction from 0 to 1, not 50"),
        (lambda: voluntary.ascertainment(0.1, rho=0.5, mu=0.5, eta=0.5), "either rho, or both"),
        (lambda: voluntary.ascertainment(0.1, mu=0.5), "either rho, or both"),
        (lambda: voluntary.ascertainment(0.1, stages=2.5), "whole number"),
        (lambda: voluntary.general_r0(1, [0, 0], gamma=[1, 1, 1]), "2 in tau, 3 in gamma"),
        (lambda: voluntary.general_r0(1, np.zeros(3)), "a list"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(DataError, match=message):
        call()
