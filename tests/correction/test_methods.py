import numpy as np
import pandas as pd
import pytest

from epicorrect import DataError, DataWarning
from tests.helpers import NAN, counts, same

# One day on which tau is 0.1, of which 0.06 is antigen tests.
DAY = counts(100, 1100, days=1, population=10_000, antigen_tests=630, antigen_positives=30, half=0.5)


@pytest.mark.parametrize(
    ("options", "ascertainment"),
    [
        ({"mu": "half", "eta": 0.4}, 1 - 0.5 / 1.3**3 - 0.3 / 1.3**2),
        ({"stages": 5}, 1 - 0.5 / 1.3**5),
        ({"gamma": [1, "half", 0.2]}, 1 - 0.5 / (1.1 * 1.2 * 1.5)),
        ({"sensitivity": [0, "half", 1]}, 1 - 0.5 / (1.15 * 1.3)),
        ({"sensitivity": 0.5, "stages": 2}, 1 - 0.5 / 1.15**2),
        ({"antigen_stages": 2}, 1 - 0.5 / (1.12 * 1.3**2)),
        ({"antigen_stages": 3}, 1 - 0.5 / 1.3**3),
        ({"method": "macdonald", "k": 0.6, "k0": 0.1, "half_saturation": 0.2}, 0.3),
        ({"method": "gharouni", "targeting": 3}, 0.5 * (0.9 + 0.1 * 0.75)),
        ({"method": lambda a: a}, 0.3),
        ({"method": lambda a, rho: rho + a}, 0.8),
        ({"method": lambda a, share, n: share**n, "share": "half", "n": 2}, 0.25),
    ],
)
def test_by_hand(options, ascertainment):
    same(DAY.testcorr.correct(**options)[["ascertainment", "infections"]], [[ascertainment, 100 / ascertainment]])


@pytest.mark.parametrize("options", [{}, {"antigen_stages": 3}])
def test_the_split(options):
    row = DAY.testcorr.correct(split=True, **options).iloc[0]
    by_symptoms = row["infections"] * 0.5 / 1.3**2
    same(
        row[["found_by_symptoms", "found_by_testing", "not_found"]],
        [by_symptoms, 100 - by_symptoms, row["infections"] - 100],
    )
    assert "not_found" not in DAY.testcorr.correct(split=True).testcorr.correct()


def test_a_function_sees_the_frames_own_order():
    frame = counts(days=3, share=[0.2, 0.4, 0.8]).iloc[[1, 2, 0]]
    same(frame.testcorr.correct(method=lambda a: frame["share"])["ascertainment"], frame["share"])
    same(frame.testcorr.correct(method=lambda a, s: s, s="share")["ascertainment"], frame["share"])


def test_antigen_tests_survive_a_join_and_a_gap():
    other = counts(0, [1000, NAN], population=10_000, antigen_tests=[600, NAN])
    daily = counts(0, days=2).drop(columns="population").testcorr.join_tests(other).testcorr.correct(antigen_stages=2)
    same(daily["ascertainment"], 1 - 0.5 / (1.12 * 1.3**2))


def test_no_ascertainment_is_no_estimate_and_never_infinite():
    daily = counts(tests=[NAN, 10_100]).testcorr.correct(method="gharouni")
    assert daily["flag"].tolist() == ["no_tests,no_ascertainment", ""]
    assert daily["infections"].isna().tolist() == [True, False]


def test_more_infections_than_people_are_told():
    with pytest.warns(DataWarning, match="exceed the whole population"):
        counts(1000, 1100, days=5).testcorr.correct(method="gharouni")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rh": 0.3}, "Did you mean rho"),
        ({"method": "gharouni", "rho": 0.3}, "takes targeting.*not rho"),
        ({"method": "macdonald", "k": 0.5}, "needs k0, half_saturation"),
        ({"method": "macdonald", "k": 0.9, "k0": 0.2, "half_saturation": 1}, r"k \+ k0"),
        ({"method": "gharouni", "split": True}, "Only the methods pedersen and adaptive"),
        ({"rho": 0.5, "mu": 0.5, "eta": 1}, "either rho"),
        ({"gamma": [1, 1], "stages": 3}, "number of stages differs"),
        ({"sensitivity": [0.8]}, "would mean one stage"),
        ({"method": "gharouni", "gamma": 0.1}, "recovery_rate"),
        ({"method": "adaptive", "median_age": 999}, "impossible ages"),
        ({"gamma": []}, "number of stages"),
        ({"antigen_stages": 4}, "from 1 to 3"),
        ({"sensitivity": 80}, "fraction"),
        ({"method": lambda a: a + 1}, "fraction"),
        ({"method": lambda a: [0.5, 0.5]}, "one value for each"),
        ({"method": lambda a: a * NAN}, "gave NaN"),
        ({"method": lambda a, k: a}, "missing a required argument: 'k'"),
    ],
)
def test_bad_parameters(options, message):
    with pytest.raises(DataError, match=message):
        DAY.testcorr.correct(**options)


@pytest.mark.parametrize(
    ("frame", "message"),
    [(counts(days=1), "needs a column antigen_tests"), (DAY.assign(antigen_tests=5000), "more antigen_tests")],
)
def test_bad_antigen_tests(frame, message):
    with pytest.raises(DataError, match=message):
        frame.testcorr.correct(antigen_stages=2)


def test_standardise():
    frame = counts(600, [50_000, 60_000, 0], population=6e6)
    with pytest.warns(DataWarning, match="In 1 row.*blank"):
        index = frame.testcorr.standardise(reference_tests=60_000)["standardised_cases"]
    same(index.round(), [682, 600, NAN])
    same(frame.testcorr.standardise()["standardised_cases"], index)
    same(frame.testcorr.standardise(exponent=1)["standardised_cases"], [720, 600, NAN])


def test_the_default_reference_follows_population_and_period():
    frame = pd.concat(
        [
            counts(70, 7000, days=2, freq="7D", population=1e5, location="A"),
            counts(5, 10, days=2, population=1000, location="B"),
        ]
    )
    same(frame.testcorr.standardise()["standardised_cases"], [70, 70, 5, 5])


@pytest.mark.parametrize("nothing", [0, NAN])
@pytest.mark.parametrize("daily_tests", [False, True])
def test_a_week_on_one_day_is_standardised_as_a_week(nothing, daily_tests):
    week = np.array(([nothing] * 6 + [7]) * 4)
    frame = counts(100 * week, 10_000 if daily_tests else 10_000 * week)
    same(frame.testcorr.standardise()["standardised_cases"][6::7], 700)


@pytest.mark.parametrize(
    ("cases", "message", "index"), [([100, -50], "negative", [50, 0]), ([100, 20_000], "more cases", [100, 20_000])]
)
def test_bad_rows_in_the_index_are_told(cases, message, index):
    with pytest.warns(DataWarning, match=message):
        same(counts(cases, 10_000).testcorr.standardise()["standardised_cases"], index)
