import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from epicorrect import DataError, DataWarning
from tests.helpers import counts, same

FRAME = counts([100, 300, 200], [9000, 12_000, 8000])
EXPECTED = FRAME.testcorr.correct().testcorr.accumulate()["attack_rate"]


@pytest.mark.parametrize(
    "frame",
    [
        FRAME.set_index("date"),
        FRAME.set_index("date").rename_axis(None),
        FRAME.set_index("date").to_period("D"),
        FRAME.set_index("date", drop=False),
        FRAME.assign(location="A").set_index(["location", "date"]),
        FRAME.set_axis(["x", "x", "x"]),
        FRAME.convert_dtypes(),
        FRAME.convert_dtypes(dtype_backend="pyarrow"),
        FRAME.astype({"date": str, "cases": "uint16"}),
        FRAME.assign(date=FRAME["date"].dt.date),
        FRAME.assign(date=FRAME["date"].dt.tz_localize("Asia/Tokyo")),
        FRAME.assign(location=pd.Categorical(["B"] * 3, ["A", "B"])),
    ],
)
def test_any_index_and_dtypes_come_back_unchanged(frame):
    totals = frame.testcorr.correct().testcorr.accumulate()
    assert_frame_equal(totals[frame.columns], frame)
    same(totals["attack_rate"], EXPECTED)


def test_own_names_carry_through_a_chain():
    own = FRAME.drop(columns="population").set_axis(["day", "pos", "swabs"], axis=1)
    daily = own.testcorr.correct(date="day", cases="pos", tests="swabs", population=1_000_000)
    assert list(daily) == ["day", "pos", "swabs", "a", "ascertainment", "infections", "flag"]
    same(daily.testcorr.accumulate()["attack_rate"], EXPECTED)


def test_an_override_survives_the_loss_of_attrs():
    daily = FRAME.assign(population=5.0).testcorr.correct(population=1_000_000)
    daily.attrs = {}
    same(daily.testcorr.accumulate()["attack_rate"], EXPECTED)


def test_groups_are_separate_series():
    ages = pd.concat([FRAME.assign(age="young"), counts(days=3, age="old")])
    same(ages.testcorr.correct(by="age").testcorr.accumulate()["attack_rate"][:3], EXPECTED)
    with pytest.raises(DataError, match="by="):
        ages.testcorr.correct()


def test_correcting_again_replaces_stale_results():
    again = FRAME.testcorr.correct(rho=0.1).testcorr.accumulate().testcorr.correct()
    assert_frame_equal(again, FRAME.testcorr.correct())


def test_a_users_own_column_is_not_overwritten():
    with pytest.raises(DataError, match="own flag"):
        FRAME.assign(flag="mine").testcorr.correct()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rho": 50}, "fraction"),
        ({"rho": 0}, "fraction"),
        ({"gamma": float("nan")}, "gamma cannot be nan. It must be above 0"),
        ({"rho": "cases"}, r"cases has blanks or values outside \(0, 1\]"),
        ({"method": "pederson"}, "Did you mean pedersen"),
        ({"cases": "case"}, "Did you mean cases"),
        ({"by": "age"}, "no column age"),
        ({"test_window": 0}, "whole number of days"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(DataError, match=message):
        FRAME.testcorr.correct(**options)


def test_one_warning_for_each_cause_at_the_callers_line():
    frame = pd.concat(counts(100, 50, days=3, location=name) for name in "ABCDEFG")
    with pytest.warns(DataWarning) as told:
        frame.testcorr.correct()
    assert [each.filename for each in told] == [__file__]


def test_any_frame_has_the_accessor():
    assert hasattr(pd.DataFrame(), "testcorr")


def test_an_array_for_each_row():
    same(FRAME.testcorr.correct(rho=np.array([1, 1, 0.5]))["ascertainment"][:2], 1)
    with pytest.raises(DataError, match="each of the 3 rows"):
        FRAME.testcorr.correct(rho=np.ones(2))


def test_own_place_and_test_columns_reach_check_and_compare():
    own = FRAME.assign(land="Denmark", swabs=FRAME["tests"], tests=np.nan)
    daily = own.testcorr.correct(location="land", tests="swabs")
    assert daily.testcorr.check()[["location", "test_coverage"]].to_numpy().tolist() == [["Denmark", 1]]
    surveys = pd.DataFrame({"location": ["DNK"], "start": "2021-03-17", "end": "2021-03-17", "prevalence": 0.001})
    same(daily.testcorr.compare(surveys)["estimate"], EXPECTED[2])


def test_a_dropped_override_is_never_replaced_in_silence():
    with pytest.raises(DataError, match="population_used"):
        FRAME.testcorr.correct(population=5e5).drop(columns="population_used").testcorr.accumulate()


def test_one_population_for_several_series_is_told():
    with pytest.warns(DataWarning, match="given to all 2 series"):
        pd.concat([FRAME.assign(location="A"), FRAME.assign(location="B")]).testcorr.correct(population=1e6)
