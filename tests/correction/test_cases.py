import pytest

from epicorrect import DataWarning
from tests.helpers import counts, same


def test_a_recount_is_taken_off_earlier_days_in_proportion():
    daily = counts([20_000, 60_000, 40_000, -30_000, 500], 900_000, population=1e7).testcorr.correct()
    same(daily["infections"] * daily["ascertainment"], [15_000, 45_000, 30_000, 0, 500])
    assert daily["flag"].tolist() == ["", "", "", "revised", ""]
    assert daily["cases"][3] == -30_000


def test_two_recounts_compound():
    daily = counts([100, -50, 50, -20]).testcorr.correct(rho=1)
    same(daily["infections"], [40, 0, 40, 0])


def test_a_recount_of_days_before_the_data_is_told_and_not_taken_off_later_days():
    with pytest.warns(DataWarning, match="too few to absorb 90 cases"):
        daily = counts([10, -100, 50]).testcorr.correct(rho=1)
    same(daily["infections"], [0, 0, 50])


def test_a_dead_feed_is_frozen_from_its_first_zero():
    frame = counts([100] * 20 + [0] * 20)
    with pytest.warns(DataWarning, match="Still frozen: from 2021-03-21"):
        daily = frame.testcorr.correct()
    assert daily["flag"].tolist() == [""] * 34 + ["frozen"] * 6
    assert str(frame.testcorr.check()["frozen_since"][0].date()) == "2021-03-21"


@pytest.mark.parametrize("cases", [[3, 2, 1, 1] + [0] * 40, ([0] * 6 + [700]) * 6, [0] * 40 + [100]])
def test_zeros_with_a_natural_cause_are_not_frozen(cases):
    assert set(counts(cases).testcorr.correct()["flag"]) == {""}
