import numpy as np
import pandas as pd
import pytest

from epicorrect import DataError, DataWarning
from tests.helpers import NAN, counts, no_warnings, same


def test_three_days_by_hand():
    with no_warnings():
        daily = counts([100, 200, 50], [1100, 3200, 2050], population=10_000).testcorr.correct()
    a = np.array([1000 / 10_000, 2000 / 9900, 2000 / 9700]) * 3
    same(daily["a"], a)
    same(daily["ascertainment"], 1 - 0.5 / (1 + a) ** 3)
    same(daily["infections"], [100, 200, 50] / (1 - 0.5 / (1 + a) ** 3))
    assert daily["flag"].tolist() == ["", "", ""]


def test_positives_leave_the_tests_and_cases_leave_the_pool():
    daily = counts([100, 100], 1300, population=10_000, positives=300).testcorr.correct(gamma=1)
    same(daily["a"], [1000 / 10_000, 1000 / 9900])


def test_the_test_window_is_seven_days_and_an_option():
    frame = counts(0, [7000] + [0] * 7, population=1000)
    same(frame.testcorr.correct(gamma=1)["a"][6:], [1, 0])
    same(frame.testcorr.correct(gamma=1, test_window=8)["a"][7], 7 / 8)


def test_a_case_leaves_the_pool_for_180_days():
    frame = counts([500] + [0] * 181, 100, population=1000, positives=0)
    same(frame.testcorr.correct(gamma=1)["a"][[0, 1, 180, 181]], [0.1, 0.2, 0.2, 0.1])
    same(frame.testcorr.correct(gamma=1, pool_window=0)["a"], 0.1)


def test_windows_count_days_and_not_rows():
    weekly = counts([500] + [0] * 26, 700, freq="7D", population=1000, positives=0)
    same(weekly.testcorr.correct(gamma=1)["a"][[0, 1, 25, 26]], [0.1, 0.2, 0.2, 0.1])


def test_parameters_and_variant_share_may_vary_by_row():
    frame = counts(100, 1100, days=2, population=10_000, r=[0.5, 0.2], g=[1, 0.5], variant_share=[1, 0.25])
    daily = frame.testcorr.correct(rho="r", gamma="g", pool_window=0)
    same(daily["infections"], [100 / (1 - 0.5 / 1.1**3), 25 / (1 - 0.8 / 1.2**3)])


def test_missing_tests_are_carried_for_14_days_and_then_taken_as_none():
    frame = counts(tests=[10_100] * 7 + [NAN] * 16)
    with pytest.warns(DataWarning) as told:
        daily = frame.testcorr.correct(pool_window=0)
    assert [str(each.message)[:25] for each in told] == ["14 rows flagged tests_car", "2 rows flagged no_tests: "]
    assert daily["flag"].tolist() == [""] * 7 + ["tests_carried"] * 14 + ["no_tests"] * 2
    same(daily["a"], [0.03] * 21 + [0, 0])
    same(daily["infections"][21:], 200)
    assert frame.testcorr.correct(missing_tests="nan")["infections"].isna().tolist() == [False] * 21 + [True] * 2
    with pytest.raises(DataError, match="2021-03-22"):
        frame.testcorr.correct(missing_tests="raise")


def test_a_place_without_population_does_not_stop_the_others():
    frame = pd.concat([counts(days=2, location="A"), counts(days=2, location="B", population=NAN)])
    daily = frame.testcorr.correct()
    assert daily["infections"].isna().tolist() == [False, False, True, True]
    assert daily["flag"].tolist()[2:] == ["no_population"] * 2
    with pytest.raises(DataError, match="No place has a population"):
        frame.iloc[2:].testcorr.correct()


def test_missing_cases_are_never_zero():
    daily = counts([100, NAN, 100]).testcorr.correct()
    assert daily["infections"].isna().tolist() == [False, True, False]
    assert daily["flag"][1] == "no_cases"


def test_more_positives_than_tests():
    daily = counts(100, 50, days=2).testcorr.correct()
    assert daily["flag"].tolist() == ["cases_exceed_tests"] * 2
    same(daily[["a", "infections"]], [[0, 200]] * 2)


def test_low_testing_is_flagged_and_the_estimate_stands():
    daily = counts(100, 200, days=1).testcorr.correct()
    assert daily["flag"][0] == "low_testing"
    same(daily["infections"], 100 / (1 - 0.5 / 1.0003**3))


def test_cases_beyond_the_population_stay_finite():
    daily = counts(600, 1000, days=3, population=1000).testcorr.correct()
    assert daily["flag"].tolist() == ["", "", "cases_exceed_population"]
    assert np.isfinite(daily["a"]).all()


def test_a_running_total_in_a_daily_column_is_named():
    with pytest.warns(DataWarning, match=r"cases almost never falls.*running total.*--cumulative"):
        counts(np.arange(1, 31) * 50).testcorr.correct()
