import pandas as pd
import pytest

from epicorrect import DataError, DataWarning
from tests.helpers import NAN, counts, same


def cases_only(**options):
    return counts(**options).drop(columns=["tests", "population"])


def test_weekly_tests_are_spread_over_daily_cases():
    weekly = counts(0, [700, 1400], freq="7D", start="2021-03-07", location="Denmark")
    joined = cases_only(days=15, location="DNK").testcorr.join_tests(weekly)
    same(joined["tests"], [100] * 7 + [200] * 7 + [NAN])
    same(joined["population"], 1e6)
    same(joined["cases"], 100)


def test_daily_tests_are_summed_over_weekly_cases():
    weekly = cases_only(days=2, freq="7D", start="2021-03-07")
    same(weekly.testcorr.join_tests(counts(0, range(1, 15)))["tests"], [28, 77])


def test_weeks_that_end_on_other_days():
    wednesdays = cases_only(days=2, freq="7D", start="2021-03-10")
    sundays = counts(0, [700, 1400, 2100], freq="7D", start="2021-03-07")
    same(wednesdays.testcorr.join_tests(sundays)["tests"], [4 * 100 + 3 * 200, 4 * 200 + 3 * 300])


def test_a_week_with_tests_on_some_days_is_scaled_and_told():
    with pytest.warns(DataWarning, match="only some days of 1 row"):
        joined = cases_only(days=2, freq="7D", start="2021-03-07").testcorr.join_tests(counts(0, 10, days=9))
    same(joined["tests"], [70, 70])


def test_a_place_without_tests_is_told_and_own_population_wins():
    frame = pd.concat([counts(days=2, location="A", population=5), counts(days=2, location="B", population=NAN)])
    with pytest.warns(DataWarning, match=r"1 place \(B\)"):
        joined = frame.testcorr.join_tests(counts(0, 7, days=2, location="A"))
    same(joined[["tests", "population"]], [[7, 5], [7, 5], [NAN, NAN], [NAN, NAN]])


def test_tests_are_never_counted_for_two_groups():
    ages = pd.concat([cases_only(days=2, age="young"), cases_only(days=2, age="old")])
    with pytest.raises(DataError, match="no column age"):
        ages.testcorr.join_tests(counts(days=2), by="age")


def test_sources_that_do_not_overlap():
    with pytest.raises(DataError, match="none for these places and dates"):
        cases_only(days=2).testcorr.join_tests(counts(days=2, start="2022-01-01"))


def test_a_frame_without_tests_is_told_how_to_join_them():
    with pytest.raises(DataError, match=r"(?s)join_tests.*--tests-from"):
        cases_only(days=2).testcorr.correct()
