import numpy as np
import pandas as pd
import pytest
from scipy import stats

from epicorrect import DataError
from epicorrect.models import voluntary
from tests.helpers import NAN, counts, same

BOUNDS = ["infections_lower", "infections_upper"]
UNTESTED = counts(1000, NAN, days=61)


def bounds(frame, interval=0.9, **options):
    return frame.testcorr.correct(interval=interval, **options)[BOUNDS].iloc[0]


def test_without_testing_only_rho_matters():
    same(bounds(UNTESTED), [1000 / 0.7, 1000 / 0.3])
    same(bounds(UNTESTED, rho=0.2, rho_range=(0.1, 0.25)), [4000, 10_000])
    same(bounds(UNTESTED, 0.5, rho=stats.uniform(0.2, 0.4)), [1000 / 0.5, 1000 / 0.3])
    same(bounds(UNTESTED, mu=0.5, eta=0.5), [1000 / 0.35, 1000 / 0.15])
    same(bounds(UNTESTED, rho=1), [1000, 1000])


def test_with_rho_known_only_gamma_matters():
    same(bounds(counts(days=1), rho_range=(0.5, 0.5)), 100 / voluntary.ascertainment([0.045, 0.02]))


@pytest.mark.parametrize("tau", [0.01, 0.05, 0.2])
@pytest.mark.parametrize("level", [0.5, 0.9])
def test_both_together_match_a_million_draws(tau, level):
    rho, gamma = stats.beta(6, 8), stats.gamma(12, scale=1 / 36)
    draws = 100 / voluntary.ascertainment(tau / gamma.rvs(10**6, random_state=1), rho=rho.rvs(10**6, random_state=2))
    found = bounds(counts(100, 100 + tau * 1e6, days=1), level, rho=rho, gamma=gamma)
    same(found, np.quantile(draws, [(1 - level) / 2, (1 + level) / 2]), rtol=0.02)


def test_rates_for_each_stage_vary_together():
    same(bounds(counts(days=1), gamma=[1 / 3] * 3), bounds(counts(days=1)))


def test_the_error_does_not_average_away():
    daily = UNTESTED.testcorr.correct(interval=0.9)
    same(daily.testcorr.accumulate()[["attack_rate_lower", "attack_rate_upper"]].iloc[-1], [0.061 / 0.7, 0.061 / 0.3])
    survey = pd.DataFrame({"start": ["2021-04-03"], "end": "2021-04-03", "prevalence": 0.05})
    table = daily.testcorr.compare(survey)
    same(table[["estimate_lower", "estimate_upper"]], [[0.02 / 0.7, 0.02 / 0.3]])
    again = daily.testcorr.accumulate().testcorr.correct()
    assert again.filter(like="_lower").columns.empty
    assert "estimate_lower" not in again.testcorr.compare(table)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"interval": 90}, "fraction such as 0.9"),
        ({"interval": 0.9, "method": "gharouni"}, "have an interval"),
        ({"rho_range": (0.3, 0.6)}, "need interval="),
        ({"interval": 0.9, "rho_range": (0.1, 0.2)}, "one number within it"),
        ({"interval": 0.9, "gamma_range": (0.5, 0.2)}, r"\(low, high\)"),
        ({"interval": 0.9, "rho": stats.norm(0.5, 1)}, "rho cannot be"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(DataError, match=message):
        UNTESTED.testcorr.correct(**options)
