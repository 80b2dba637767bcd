import pandas as pd
import pytest

from epicorrect import DataError, DataWarning
from tests.helpers import NAN, counts, same


def test_totals_run_by_date_and_pass_over_missing_rows():
    frame = counts([10, NAN, 30], NAN, population=1000)[::-1]
    totals = frame.testcorr.correct().testcorr.accumulate()
    same(
        totals[["cumulative_cases", "cumulative_infections", "attack_rate"]],
        [[40, 80, 0.08], [10, 20, 0.02], [10, 20, 0.02]],
    )


def test_a_place_without_any_estimate_has_no_total():
    frame = pd.concat([counts(days=1, location="A"), counts(days=1, location="B", population=NAN)])
    assert frame.testcorr.correct().testcorr.accumulate()["cumulative_infections"].isna().tolist() == [False, True]


def test_a_total_that_skips_known_cases_says_so():
    daily = counts(tests=[NAN, 10_100]).testcorr.correct(missing_tests="nan")
    with pytest.warns(DataWarning, match="too low.*1 row with 100 cases"):
        daily.testcorr.accumulate()


def test_counts_must_be_corrected_first():
    with pytest.raises(DataError, match=r"correct\(\) first"):
        counts(days=2).testcorr.accumulate()
