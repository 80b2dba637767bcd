import numpy as np
import pandas as pd
import pytest

from epicorrect import DataError, DataWarning
from tests.helpers import NAN, counts, no_warnings, same

# No tests, so each day of March and April adds 0.1% in cases and 0.2% in infections.
DAILY = counts(1000, NAN, days=61, location="DNK")


def compare(frame=DAILY, **columns):
    surveys = pd.DataFrame(
        [{"location": "DNK", "start": "2021-04-03", "end": "2021-04-03", "prevalence": 0.05} | columns]
    )
    return frame.testcorr.correct().testcorr.compare(surveys).iloc[0]


@pytest.mark.parametrize(
    ("columns", "days"),
    [
        ({}, 20),
        ({"lag_days": NAN}, 20),
        ({"lag_days": 0}, 34),
        ({"end": "2021-04-13"}, 25),
        ({"since": "2021-03-11"}, 10),
        ({"location": "denmark"}, 20),
    ],
)
def test_window_lag_and_since(columns, days):
    same(compare(**columns)[["reported", "estimate", "ratio"]], [days * 0.001, days * 0.002, days * 0.002 / 0.05])


def test_a_week_counts_evenly_over_its_days():
    same(compare(counts(7000, NAN, days=8, freq="7D", start="2021-03-07", location="DNK"))["estimate"], 0.04)


def test_within():
    assert compare(lower=0.03, upper=0.06)["within"]
    assert not compare(lower=0.045, upper=0.06)["within"]
    assert compare()["within"] is pd.NA


@pytest.mark.parametrize(
    ("columns", "reason"),
    [
        ({"location": "HUN"}, "no such place"),
        ({"since": "2021-02-28"}, "starts too late"),
        ({"start": "2021-03-10"}, "starts too late"),
        ({"end": "2021-05-15"}, "ends too early"),
    ],
)
def test_a_survey_outside_the_data_gets_no_number(columns, reason):
    with pytest.warns(DataWarning, match=reason):
        assert compare(**columns)[["reported", "estimate", "ratio", "within"]].isna().all()


def test_surveys_keep_their_rows_and_index_and_match_groups():
    ages = pd.concat([DAILY.assign(age="young"), DAILY.assign(age="old", cases=500.0)]).testcorr.correct(by="age")
    surveys = pd.DataFrame(
        {"age": ["old", "young"], "start": "2021-04-03", "end": "2021-04-03", "prevalence": 0.1}, [7, 3]
    )
    with no_warnings():
        table = ages.testcorr.compare(surveys.assign(since="2021-03-01"))
    assert table.index.tolist() == [7, 3]
    same(table["estimate"], [0.02, 0.04])
    with pytest.raises(DataError, match="need a column age"):
        ages.testcorr.compare(surveys.drop(columns="age"))


def test_one_misprinted_interval_is_a_warning_and_many_are_an_error():
    surveys = pd.DataFrame(
        {"start": "2021-04-03", "end": "2021-04-03", "prevalence": 0.05, "lower": 0.03, "upper": [0.06] * 10 + [0.045]}
    )
    daily = DAILY.testcorr.correct()
    with pytest.warns(DataWarning, match="outside its own interval"):
        assert daily.testcorr.compare(surveys)["within"].tolist() == [True] * 10 + [pd.NA]
    with pytest.raises(DataError, match="swapped"):
        daily.testcorr.compare(surveys.tail(2))


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({}, "opens with the outbreak under way"),
        ({"since": "2021-03-20", "prevalence": 0.68}, "wrong unit"),
        ({"location": "Denmrak"}, "Did you mean Denmark"),
    ],
)
def test_doubtful_comparisons_are_told(columns, message):
    with pytest.warns(DataWarning, match=message):
        compare(**columns)


def with_assay(frame=DAILY, **assay):
    surveys = pd.DataFrame(
        {
            "start": ["2021-04-03", "2022-01-01"],
            "end": ["2021-04-03", "2022-01-01"],
            "prevalence": 0.05,
            "kit": [0.5, NAN],
        }
    )
    table = frame.testcorr.correct().testcorr.compare(surveys, **assay)
    assert np.isnan(table["estimate"][1])
    return table.iloc[0]


@pytest.mark.parametrize(
    ("assay", "expected"),
    [
        ({"sensitivity": 0.9, "specificity": 0.99}, 0.9 * 0.04 + 0.01 * 0.96),
        ({"sensitivity": "kit"}, 0.02),
        ({"reinfection": True}, 1 - np.exp(-0.04)),
        ({"half_life": 10}, sum(0.002 * 0.5 ** (age / 10) for age in range(20))),
        ({"half_life": 1e15}, 0.04),
        ({"half_life": 1e15, "reinfection": True}, 1 - np.exp(-0.04)),
    ],
)
def test_serology_as_it_is(assay, expected):
    same(with_assay(**assay)[["reported", "estimate"]], [0.02, expected])


@pytest.mark.parametrize("half_life", [None, 30])
def test_with_reinfection_nobody_counts_twice(half_life):
    assert 0.5 < with_assay(DAILY.assign(cases=50_000), reinfection=True, half_life=half_life)["estimate"] < 1


@pytest.mark.parametrize(
    "assay", [{"sensitivity": 90}, {"half_life": 0}, {"specificity": "nope"}, {"sensitivity": 0.5, "specificity": 0.02}]
)
def test_bad_assays(assay):
    with pytest.raises(DataError, match=next(iter(assay))):
        with_assay(**assay)


def test_an_estimate_that_no_survey_could_find_is_told():
    with pytest.warns(DataWarning, match="--reinfection"):
        with_assay(DAILY.assign(cases=50_000))
