import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import epicorrect
from epicorrect import DataError
from epicorrect.models.adaptive import FITTED
from tests.helpers import NAN, counts, same


def adaptive(frame, **options):
    return frame.testcorr.correct(method="adaptive", pool_window=0, **options)


def random_place(seed):
    rng = np.random.default_rng(seed)
    cases = rng.poisson(10 ** rng.uniform(0, 3), 120)
    tests = np.where(rng.random(120) < rng.choice([0, 0.5, 0.95]), NAN, rng.poisson(10 ** rng.uniform(0, 4.5), 120))
    return rng, counts(cases, tests, deaths=rng.poisson(cases * rng.uniform(0, 0.2)), median_age=rng.uniform(14, 55))


@pytest.mark.parametrize(
    ("columns", "scarcity", "by_deaths"),
    [
        ({}, FITTED.scarcity_any_age * 0.505**-FITTED.scarcity_power_any_age, 0),
        ({"deaths": 12}, FITTED.scarcity_any_age * 0.505**-FITTED.scarcity_power_any_age, 0),
        ({"median_age": 30}, FITTED.scarcity * FITTED.youth * 0.505**-FITTED.scarcity_power, 0),
        (
            {"median_age": 30, "deaths": 12},
            FITTED.scarcity * FITTED.youth * 0.505**-FITTED.scarcity_power,
            0.1 / (FITTED.fatality / 2) / 1.505,
        ),
    ],
)
def test_one_day_by_hand(columns, scarcity, by_deaths):
    rho = ((1 + FITTED.crowding * 0.2**0.5 + scarcity) ** 4 + by_deaths**4) ** -0.25
    same(adaptive(counts(100, 500, days=1, **columns))["ascertainment"], 1 - (1 - rho) / 1.0012**3)


@pytest.mark.parametrize("seed", range(15))
def test_what_holds_for_any_counts(seed):
    rng, frame = random_place(seed)
    daily = adaptive(frame, interval=0.9)
    ordered = daily[["cases", "infections_lower", "infections", "infections_upper"]].to_numpy()
    assert np.isfinite(ordered).all()
    assert (np.diff(ordered) >= -1e-9).all()
    more = frame.assign(tests=frame["tests"] + rng.integers(0, 900, 120))
    assert (adaptive(more)["ascertainment"] >= daily["ascertainment"] - 1e-12).all()
    assert (daily["infections"] >= adaptive(frame.drop(columns="deaths"))["infections"] - 1e-9).all()
    assert_frame_equal(adaptive(frame[:70], interval=0.9), daily[:70])
    assert_frame_equal(adaptive(frame.sample(frac=1, random_state=seed), interval=0.9).sort_index(), daily)


def test_deaths_that_vanish_or_have_not_arrived_leave_the_estimate_from_testing():
    frame = counts(100, 500, days=150, median_age=45)
    for deaths in ([10] * 60 + [0] * 90, [10] * 60 + [NAN] * 90):
        same(adaptive(frame.assign(deaths=deaths))["infections"][116:], adaptive(frame)["infections"][116:])


def test_weekly_rows_agree_with_daily_ones():
    weekly = counts(700, 3500, days=20, freq="7D", deaths=35, median_age=30)
    same(
        adaptive(weekly)["ascertainment"].iloc[-1],
        adaptive(counts(100, 500, days=140, deaths=5, median_age=30))["ascertainment"].iloc[-1],
    )


def test_the_interval_narrows_with_testing():
    frame = pd.concat(counts(10, tests, days=1, location=str(tests)) for tests in (100, 1000, 10_000))
    assert adaptive(frame, interval=0.9).eval("infections_upper / infections").is_monotonic_decreasing


def test_missing_tests():
    frame = counts(150, [NAN])
    same(adaptive(frame)["infections"], adaptive(counts(150, [1000]))["infections"], rtol=0.05)
    assert adaptive(frame, missing_tests="nan")["infections"].isna().all()


def test_arguments():
    same(adaptive(counts(days=1), median_age=20)["infections"], adaptive(counts(days=1, median_age=20))["infections"])
    with pytest.raises(DataError, match="takes no parameters, not rho"):
        adaptive(counts(days=1), rho=0.3)


def test_denmarks_omicron_wave_which_the_fit_has_not_seen(data):
    wave = epicorrect.read(data / "ssi/2023-02", population=5.8e6).query("'2021-11-01' <= date <= '2022-04-30'")
    rounds = (
        wave.testcorr.correct(method="adaptive", interval=0.9)
        .testcorr.compare(epicorrect.published_surveys())
        .dropna(subset="estimate")
    )
    assert np.exp(np.log(rounds["ratio"]).abs().median()) < 1.2
    assert rounds["prevalence"].between(rounds["estimate_lower"], rounds["estimate_upper"]).tolist() == [True] * 6


@pytest.mark.slow
def test_the_script_reproduces_the_constants(data):
    script = Path(__file__).parents[2] / "benchmarks" / "fit_adaptive.py"
    result = subprocess.run(
        [sys.executable, script, data.parent / "benchmark"], capture_output=True, text=True, check=False
    )
    assert result.returncode == 0, result.stdout + result.stderr


def test_india_which_the_fit_has_not_seen(data):
    """The national surveys in Murekhar et al. (2021), Lancet Global Health 9, e257."""
    surveys = pd.DataFrame(
        {"start": ["2020-05-01", "2020-08-01"], "end": ["2020-06-30", "2020-09-30"], "prevalence": [0.0073, 0.066]}
    )
    india = epicorrect.read(data / "owid/2022-01.csv.gz", locations="IND").testcorr.correct(method="adaptive")
    assert india.testcorr.compare(surveys)["ratio"].between(1 / 1.7, 1.7).all()
