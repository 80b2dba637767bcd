import json

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import epicorrect
from epicorrect import Calibration, DataError, DataWarning
from tests.helpers import NAN, counts, no_warnings, same

# No tests, and 2% reported by the surveys' day, so a prevalence p means rho = 0.02 / p.
FRAME = counts(1000, NAN, days=61, location="DNK")

# As version 1 wrote it. Every later release must read this.
SAVED = """{"format": "epicorrect calibration", "version": 1, "interval": 0.9,
"prior": {"rho": 0.5, "lower": 0.08, "upper": 0.92},
"settings": {"gamma": 0.3333333333333333, "test_window": 7, "pool_window": 180},
"table": [{"location": "DNK", "rho": 0.2, "lower": 0.1, "upper": 0.25, "surveys": 1}],
"residuals": [{"location": "DNK", "start": "2021-04-03", "end": "2021-04-03", "prevalence": 0.1, "n": null,
"estimate": 0.1, "residual": 0.0, "weight": 1.0, "explains": true}]}"""


def surveys(prevalence, **columns):
    days = {"start": "2021-04-03", "end": "2021-04-03", "since": "2021-03-01"}
    return pd.DataFrame({"location": "DNK", **days, "prevalence": np.atleast_1d(prevalence), **columns})


def fitted(table, frame=FRAME, **options):
    return frame.testcorr.calibrate(table, **options).table.iloc[0]


def test_it_recovers_the_rho_of_the_simulated_example():
    with no_warnings():
        fit = epicorrect.example_counts().testcorr.calibrate(epicorrect.example_surveys(), rho_range=(0.02, 0.6))
    same(fit.table["rho"], 0.5, rtol=0.08)
    assert ((fit.table["lower"] < 0.5) & (fit.table["upper"] > 0.5)).all()


@pytest.mark.parametrize("rho", [0.05, 0.2, 0.7])
def test_it_recovers_other_rhos_with_testing_and_an_imperfect_assay(rho):
    assay, frame = (
        {"sensitivity": 0.8, "specificity": 0.99, "half_life": 90, "reinfection": True},
        FRAME.assign(tests=9000),
    )
    days = pd.date_range("2021-04-01", periods=6, freq="7D")
    table = surveys([0.1] * 6, n=50_000).assign(start=days, end=days)
    table["prevalence"] = frame.testcorr.correct(rho=rho).testcorr.compare(table, **assay)["estimate"]
    same(fitted(table, frame, rho_range=(1e-4, 0.9999), **assay)["rho"], rho, rtol=0.03)  # hardly any shrinkage


def test_vague_surveys_are_shrunk_toward_the_prior_and_weigh_less():
    one, many, vague = (fitted(surveys(*each[:1], n=each[1])) for each in ((0.1, 5000), ([0.1] * 9, 5000), (0.1, 10)))
    assert 0.2 < many["rho"] < one["rho"] < vague["rho"] < 0.5
    widths = [row["upper"] / row["lower"] for row in (many, one, vague)]
    assert widths == sorted(widths)
    fit = FRAME.testcorr.calibrate(surveys([0.1, 0.05], lower=[0.099, 0.01], upper=[0.101, 0.12]))
    same(fit.table["rho"], 0.2, rtol=0.05)
    same(fit.residuals["residual"], [0.1, 0.05] - 0.02 / fit.table["rho"][0].repeat(2), rtol=0.2)
    assert fit.residuals["weight"][0] > 0.95


def test_each_place_has_its_own_rho_and_the_rest_keep_the_prior():
    frame = pd.concat(FRAME.assign(location=name) for name in ("SWE", "HUN", "DNK"))
    fit = frame.testcorr.calibrate(surveys([0.1, 0.05], n=9000, location=["denmark", "HUN"]))
    with pytest.warns(DataWarning, match=r"no rho for 1 place \(SWE\)"):
        daily = frame[::-1].testcorr.correct(rho=fit)
    same(daily.groupby("location")["ascertainment"].first(), [0.2, 0.4, 0.5], rtol=0.02)


@pytest.mark.parametrize(
    ("table", "message"),
    [(surveys(0.005, n=9000), "No rho can explain 1 survey"), (surveys([0.05, 0.3], n=9000), "one rho does not suit")],
)
def test_surveys_that_do_not_fit_are_told(table, message):
    with pytest.warns(DataWarning, match=message):
        FRAME.testcorr.calibrate(table)


def test_no_survey_within_the_data():
    with pytest.raises(DataError, match="covers none"):
        FRAME.testcorr.calibrate(surveys(0.1, location="HUN"))


def test_saving_loses_nothing(tmp_path):
    frame = FRAME.assign(age=5)
    fit = frame.testcorr.calibrate(surveys([0.1, 0.11], n=[NAN, 900], age=5), by="age", gamma=[1, 0.5])
    fit.save(tmp_path / "fit.json")
    back = Calibration.load(tmp_path / "fit.json")
    assert_frame_equal(back.residuals, fit.residuals, check_dtype=False)
    options = {"by": "age", "gamma": (1, 0.5), "interval": 0.8}
    assert_frame_equal(
        frame.testcorr.correct(rho=back, **options), frame.testcorr.correct(rho=fit, **options), check_exact=True
    )


def test_a_file_of_version_1(file):
    fit = Calibration.load(file(SAVED, "fit.json"))
    daily = FRAME.testcorr.correct(rho=fit, interval=0.9)
    same(daily[["infections", "infections_lower", "infections_upper"]].iloc[0], [5000, 4000, 10_000])
    with pytest.raises(DataError, match=r"fitted with gamma=0\.33.*not 0\.2"):
        FRAME.testcorr.correct(rho=fit, gamma=0.2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SAVED[:200], "damaged"),
        ("[]", "not a saved calibration"),
        (json.dumps(json.loads(SAVED) | {"version": 2}), "Upgrade"),
        (SAVED.replace('"rho": 0.2', '"rho": 20'), "fraction"),
    ],
)
def test_bad_files(file, text, message):
    with pytest.raises(DataError, match=message):
        Calibration.load(file(text, "fit.json"))


@pytest.mark.parametrize(
    "frame", [FRAME.drop(range(5, 15)), FRAME.assign(cases=FRAME["cases"].mask(FRAME.index.isin(range(5, 15))))]
)
def test_missing_cases_under_a_survey_are_told(frame):
    with pytest.warns(DataWarning, match="missing for over a week within what a survey counts"):
        frame.testcorr.calibrate(surveys(0.1))


def test_missing_tests_are_told_or_refused():
    with pytest.warns(DataWarning, match="flagged no_tests"):
        FRAME.testcorr.calibrate(surveys(0.1))
    with pytest.raises(DataError, match="covers none"):
        FRAME.testcorr.calibrate(surveys(0.1), missing_tests="nan")


def test_groups_match_as_text_or_as_numbers():
    same(fitted(surveys(0.1, age=1.0, n=9000), FRAME.assign(age="1"), by="age")["rho"], 0.2, rtol=0.02)
