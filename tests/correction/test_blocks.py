"""Large frames are corrected in blocks, by paths that depend on their shape. None of that may show."""

import warnings

import numpy as np
import pandas as pd
import pytest

from epicorrect import DataError
from epicorrect.correction import daily
from epicorrect.schemas import panel, sorting
from tests.helpers import NAN, counts, same


def untidy(places, days, seed=0):
    rng = np.random.default_rng(seed)
    place = np.repeat(np.arange(places), rng.integers(1, 2 * days, places))
    size = len(place)
    steps = pd.Series(np.where(place % 3, rng.choice([1, 1, 1, 1, 2, 7, 20], size), 1)).groupby(place).cumsum()
    cases = rng.poisson(30, size) * rng.choice([1, 1, 0.37, -2, NAN], size, p=[0.5, 0.3, 0.1, 0.05, 0.05])
    return pd.DataFrame(
        {
            "location": [f"p{each}" for each in place],
            "date": pd.Timestamp("2021-01-01") + pd.to_timedelta(steps, unit="D"),
            "cases": np.where((place % 4 == 0) & (steps > 20), 0, cases),
            "tests": np.where(rng.random(size) < 0.2, NAN, rng.poisson(300, size)),
            "tests_unit": rng.choice(["people", "samples"], size, p=[0.02, 0.98]),
            "population": np.where(place % 7 == 1, NAN, 1e4),
            "own_rho": rng.uniform(0.2, 0.7, size),
        }
    )


def with_warnings(frame, **options):
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        return frame.testcorr.correct(**options), [str(each.message) for each in told]


@pytest.fixture
def small_blocks(monkeypatch):
    def switch():
        for module, name in ((panel, "BLOCK"), (daily, "BLOCK"), (sorting, "CHUNK"), (sorting, "SAMPLE")):
            monkeypatch.setattr(module, name, 64)

    return switch


@pytest.mark.parametrize("shuffled", [False, True])
@pytest.mark.parametrize(("places", "days"), [(12, 60), (200, 4)])
@pytest.mark.parametrize(
    "options", [{"rho": "own_rho", "gamma": [0.3, "own_rho"]}, {"method": "adaptive", "interval": 0.9}]
)
def test_blocks_change_no_digit_and_no_warning(small_blocks, places, days, options, shuffled):
    frame = untidy(places, days).sample(frac=1, random_state=0) if shuffled else untidy(places, days)
    whole, told = with_warnings(frame, **options)
    small_blocks()
    blocked, told_again = with_warnings(frame, **options)
    pd.testing.assert_frame_equal(blocked, whole, check_exact=True)
    assert told_again == told


def test_an_error_counts_the_rows_of_every_block(small_blocks):
    small_blocks()
    frame = pd.concat(counts(5, NAN, days=50, location=name) for name in "ABC")
    with pytest.raises(DataError, match="in 150 rows"):
        frame.testcorr.correct(missing_tests="raise")


def test_a_huge_place_costs_a_small_one_no_precision():
    small = counts(np.arange(400) / 7, 1000.1, population=1e5, location="small")
    huge = counts(1e12 / 3, 9e14, days=400, population=1e15, location="huge")
    together = pd.concat([huge, small]).testcorr.correct().testcorr.accumulate()
    pd.testing.assert_frame_equal(together[400:], small.testcorr.correct().testcorr.accumulate(), check_exact=True)


@pytest.mark.parametrize("unit", ["s", "ms", "us", "ns"])
def test_times_of_day_and_early_dates_in_any_unit(unit):
    frame = counts(range(20), start="1969-12-25 13:00").astype({"date": f"datetime64[{unit}]"})
    same(frame.testcorr.correct()["a"], counts(range(20)).testcorr.correct()["a"])
