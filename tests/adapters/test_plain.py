import numpy as np
import pandas as pd
import pytest

from epicorrect import DataError, DataWarning
from tests.helpers import NAN, counts, days_of, no_warnings, read, same

TWO = "country,date,cases,tests\nDenmark,2021-03-01,1,9\nNA,2021-03-01,2,9\n"


def test_our_name_wins_and_other_columns_are_kept():
    frame = read("date,New cases,Cases,fips,beds,note\n2021-03-01,1,2,007,3.5,late\n")
    assert frame.iloc[0].tolist()[1:] == [2, 1, "007", 3.5, "late"]


@pytest.mark.parametrize("header", ["date,new_cases,daily_cases", "date,cases,cases"])
def test_two_candidates_are_refused(header):
    with pytest.raises(DataError, match=r"could each be cases|two different columns called cases"):
        read(f"{header}\n2021-03-01,1,2\n")


def test_a_date_index_without_a_name():
    assert days_of(read(counts(days=1).set_index("date").rename_axis(None).to_csv())) == ["2021-03-01"]


@pytest.mark.parametrize(
    ("header", "places", "expected"),
    [
        ("location", ["dk", "NA"], ["DNK", "NAM"]),
        ("location", ["CA", "DE"], ["CA", "DE"]),
        ("country", ["CA", "Atlantis"], ["Atlantis", "CAN"]),
        ("state", ["Georgia"], ["Georgia"]),
        ("region", ["North\u00a0Sea", "North Sea", "north  sea"], ["North Sea"] * 3),
    ],
)
def test_places(header, places, expected):
    rows = "".join(f"{place},2021-03-0{day},1\n" for day, place in enumerate(places, 1))
    assert read(f"{header},date,cases\n{rows}")["location"].tolist() == expected


def test_groups_carry_into_the_correction():
    text = "date,Age,cases,tests\n2021-03-01,0-9,1,90\n2021-03-01,10+,2,90\n"
    people = pd.DataFrame({"age": ["10+", "0-9"], "population": [2000, 1000]})
    same(read(text, by="age", population=people).testcorr.correct(gamma=1)["a"], [0.089, 0.044])
    with pytest.raises(DataError, match=r"different cases, Age(.|\n)*--by"):
        read(text)


def test_population_from_a_table(file):
    table = file("Populations\n\nCountry;Population\nDK;5.800.000\nNamibia;2.500.000\nPeru;1\nTotal;8.300.001\n")
    same(read(TWO, population=table)["population"], [5_800_000, 2_500_000])
    same(read(TWO, population={"denmark": 5})["population"], [5, NAN])


@pytest.mark.parametrize(
    ("population", "message"),
    [
        (0, "number of people"),
        ("", "number of people"),
        ("lots", "neither"),
        ({"Peru": 5}, "no population for any"),
        ({"DK": 5, "Denmark": 6}, "more than one"),
        ({"DK": "about 5", "NA": 5}, "not numbers"),
        ({"DK": 0}, "zero or negative"),
    ],
)
def test_bad_populations(population, message):
    with pytest.raises(DataError, match=message):
        read(TWO, population=population)


def test_one_population_for_many_places_is_told():
    with pytest.warns(DataWarning, match="given to all 2 series"):
        read(TWO, population=1000)


DAILY = counts(np.resize([90, 120, 100], 30), np.resize([9000, 11_000], 30))
RUNNING = DAILY.assign(cases=DAILY["cases"].cumsum(), tests=DAILY["tests"].cumsum())


@pytest.mark.parametrize(
    ("frame", "options"),
    [
        (RUNNING, {"cumulative": True}),
        (RUNNING[::-1], {"cumulative": True}),
        (DAILY.assign(tests=RUNNING["tests"]), {"cumulative": "tests"}),
        (RUNNING.rename(columns={"cases": "Total cases", "tests": "cumulative_tests"}), {}),
    ],
)
def test_running_totals(frame, options):
    with no_warnings():
        same(read(frame.to_csv(index=False), **options)[["cases", "tests"]], DAILY[["cases", "tests"]])


def test_the_wrong_kind_of_count_is_told():
    with pytest.warns(DataWarning, match="looks like a running total.*--cumulative"):
        read(RUNNING.to_csv(index=False))
    with pytest.warns(DataWarning, match="looks like daily counts.*--cumulative"):
        read(DAILY.to_csv(index=False), cumulative=True)


def test_a_total_that_opens_midway_is_no_days_count():
    with pytest.warns(DataWarning, match="from before the first date"):
        frame = read(RUNNING[20:].to_csv(index=False), cumulative=True)
    same(frame["cases"], [NAN, *DAILY["cases"][21:]])


@pytest.mark.parametrize("shift", [5_000_000, -150_000])
def test_a_total_that_jumps_or_falls_invents_no_testing(shift):
    tests = np.arange(1, 31) * 10_100 + np.where(np.arange(30) >= 20, shift, 0)
    daily = read(counts(100, tests).to_csv(index=False), cumulative="tests").testcorr.correct(pool_window=0)
    same(daily["a"], 0.03)
    assert "tests_carried" in daily["flag"][20]


def test_a_running_total_that_dies_to_zero_keeps_its_history():
    dead = RUNNING.assign(cases=RUNNING["cases"].where(RUNNING.index < 12, 0))
    with pytest.warns(DataWarning, match="drops to 0 in 18 rows"):
        frame = read(dead.to_csv(index=False), cumulative=True)
    same(frame["cases"], [*DAILY["cases"][:12], *[0] * 18])
    assert frame.testcorr.check()["frozen_since"][0] == pd.Timestamp("2021-03-13")
