"""What is peculiar to OWID and WHO."""

import pytest

from epicorrect import DataError, DataWarning
from tests.helpers import NAN, counts, read, same

WHO = "Date_reported,Country_code,Country,WHO_region,New_cases\n"


def owid(cases=5, tests=NAN, **columns):
    frame = counts(
        cases,
        tests,
        days=max(map(len, filter(lambda each: isinstance(each, list), [cases, tests, *columns.values()]))),
        **columns,
    )
    frame = frame.rename(columns={"cases": "new_cases", "tests": "new_tests"})
    return read(frame.assign(iso_code="HUN", tests_per_case=1, location="Hungary").to_csv(index=False))


@pytest.mark.parametrize(
    ("daily", "total", "expected"),
    [
        (NAN, [100, NAN, NAN, 160, NAN], [NAN, 20, 20, 20, NAN]),
        ([10, NAN, NAN, 60, 5], [100, NAN, NAN, 160, 165], [10, 20, 20, 20, 5]),
        ([10, NAN, NAN, 30, 5], [100, NAN, NAN, 160, 165], [10, 15, 15, 30, 5]),
        ([10, 11, 12], [100, 200, 300], [10, 11, 12]),
    ],
    ids=["totals only", "Monday holds the weekend", "the remainder", "daily values win"],
)
def test_owid_tests_from_the_running_total(daily, total, expected):
    same(owid(tests=daily, total_tests=total)["tests"], expected)


@pytest.mark.parametrize("after", [900_000, 50])
def test_owid_change_of_unit(after):
    units = ["people tested"] * 2 + ["samples tested"] * 2
    frame = owid(total_tests=[1000, 11_000, after, after + 12_000], tests_units=units)
    same(frame["tests"], [NAN, 10_000, NAN, 12_000])
    assert "tests_break" in frame.testcorr.correct()["flag"][2]


def test_owid_blanked_recount_is_restored():
    with pytest.warns(DataWarning, match="leaves new_cases blank on 1 day"):
        same(owid([50, NAN, 5], total_cases=[50, 20, 25])["cases"], [50, -30, 5])


def test_owid_aggregates_on_request():
    text = "iso_code,location,date,new_cases,tests_per_case\n" + "".join(
        f"{place},2021-03-01,1,\n"
        for place in ["OWID_KOS,Kosovo", "OWID_CYN,Northern Cyprus", "OWID_WRL,World", ",International"]
    )
    with pytest.raises(DataError, match="no place called Mars"):
        read(text, locations="Mars")
    assert read(text)["location"].tolist() == ["OWID_CYN", "XKX"]
    assert read(text, aggregates=True)["location"].tolist() == ["International", "OWID_CYN", "World", "XKX"]
    assert read(text, locations="world")["location"].tolist() == ["World"]


def test_who_namibia_is_a_country_and_blanks_stay_missing():
    frame = read(WHO + "2021-03-01,NA,Namibia,AFRO,7\n2021-03-02,NA,Namibia,AFRO,\n")
    assert frame["location"].tolist() == ["NAM", "NAM"]
    same(frame["cases"], [7, NAN])


def test_who_islands_are_one_place_and_their_repeats_are_not_summed():
    frame = read(
        WHO + "2021-03-01,XA,Bonaire,AMRO,7\n" * 2 + "2021-03-01,XB,Saba,AMRO,7\n2021-03-01,DK,Denmark,EURO,1\n"
    )
    assert frame[["location", "cases"]].to_numpy().tolist() == [["BES", 14], ["DNK", 1]]


@pytest.mark.parametrize("dash", "-\u2013\u2014")
def test_owid_testing_units_follow_any_dash(dash):
    frame = read(f"Entity,ISO code,Date,Cumulative total\nPeru {dash} people tested,PER,2021-03-01,5\n")
    assert frame["tests_unit"].tolist() == ["people tested"]
