import numpy as np
import pandas as pd
import pytest

from tests.helpers import NAN, counts, same

WAVE = counts(np.round(3000 * np.exp(-(((np.arange(84) - 40) / 18) ** 2))), 40_000 + 300 * (np.arange(84) % 20))
WEEKS = WAVE.groupby(np.arange(84) // 7).agg({"date": "last", "cases": "sum", "tests": "sum", "population": "last"})
ON_SUNDAYS = WEEKS.set_index("date").reindex(WAVE["date"]).assign(population=1e6).reset_index()


@pytest.mark.parametrize(
    "frame",
    [
        WEEKS,
        ON_SUNDAYS,
        ON_SUNDAYS.fillna(0),
        WAVE.assign(tests=ON_SUNDAYS["tests"]),
        pd.concat([WAVE[:42], WEEKS[6:]]),
        pd.concat([WAVE[:42], ON_SUNDAYS[42:].fillna(0)]),
        pd.concat([WAVE[:42], ON_SUNDAYS[42:]]),
    ],
    ids=["weekly", "among blanks", "among zeros", "weekly tests", "switch", "switch to zeros", "switch to blanks"],
)
def test_weekly_reports_give_the_daily_total(frame):
    daily = frame.testcorr.correct()
    same((daily["infections"] * daily["ascertainment"]).sum(), WAVE["cases"].sum())
    same(daily["infections"].sum(), WAVE.testcorr.correct()["infections"].sum(), rtol=0.01)


@pytest.mark.parametrize("nothing", [0, NAN])
def test_a_catch_up_after_the_weekend_is_no_spike(nothing):
    week = np.array([3, 1, 1, 1, 1, nothing, nothing] * 5)
    daily = counts(100 * week, 10_100 * week).testcorr.correct(pool_window=0)
    same(daily["a"][21:], 0.03)


def test_a_lone_blank_is_not_a_day_without_tests():
    same(counts(tests=[10_100] * 9 + [NAN] + [10_100] * 9).testcorr.correct(pool_window=0)["a"], 0.03)


def test_rows_after_a_hole_cover_only_their_own_day():
    daily = counts(days=60).drop(range(10, 40)).testcorr.correct(pool_window=0)
    same(daily["a"], 0.03)
    assert daily["flag"][40] == "after_gap"


@pytest.mark.parametrize(("odd", "units"), [(5_000_000, ["people"] * 8 + ["samples"] * 3), (-70_000, "people")])
def test_a_break_in_tests_invents_no_day_of_testing(odd, units):
    daily = counts(tests=[10_100] * 8 + [odd] + [10_100] * 2, tests_unit=units).testcorr.correct(pool_window=0)
    same(daily["a"], 0.03)
    assert daily["flag"][8] == "tests_break,tests_carried"


@pytest.mark.parametrize("missing", range(1, 9))
def test_a_few_missing_rows_do_not_dilute_testing(missing):
    daily = counts(days=40).drop(range(20 - missing, 20)).testcorr.correct(pool_window=0)
    same(daily["a"], 0.03)
    assert daily.loc[daily["flag"] != "", "flag"].to_dict() == {20: "after_gap"}


def test_weekends_without_rows_become_a_habit():
    week = np.array([3, 1, 1, 1, 1, NAN, NAN] * 5)
    daily = counts(100 * week, 10_100 * week).dropna().testcorr.correct(pool_window=0)
    same(daily["a"].loc[14:], 0.03)
    assert set(daily["flag"].loc[14:]) == {""}
