import io

import openpyxl
import pytest

import epicorrect
from epicorrect import DataError
from tests.helpers import NAN, days_of, same


def surveys(header, *rows, **options):
    lines = [
        f"Country;Start;End;{header}",
        *(f"dk;01/03/2021;{13 + day}/03/2021;{row}" for day, row in enumerate(rows)),
    ]
    return epicorrect.read_surveys(io.StringIO("\n".join(lines)), **options)


@pytest.mark.parametrize(
    ("header", "rows", "options"),
    [
        ("prevalence;lower", ["0.089;0.005", "0.012;"], {}),
        ("prevalence;lower", ["8,9 %;0,5 %", "1,2 %;"], {}),
        ("prevalence;lower", ["8.9%;0.5", "1.2%;NA"], {}),
        ("prevalence;lower", ["8.9;0.5", "1.200;"], {}),
        ("Seroprevalence (%);CI lower", ["8.9;0.5", "1.2;"], {}),
        ("p;lower", ["8.9;0.5", "1.2;"], {"unit": "percent", "columns": {"prevalence": "p"}}),
    ],
)
def test_percent_or_fraction(header, rows, options):
    frame = surveys(header, *rows, **options)
    same(frame[["prevalence", "lower"]], [[0.089, 0.005], [0.012, NAN]])
    assert (frame["location"][0], days_of(frame, "start")[0]) == ("DNK", "2021-03-01")


@pytest.mark.parametrize(
    ("header", "rows"), [("prevalence", ["8.9", "0.68"]), ("prevalence;upper", ["0.68;1.2"]), ("prevalence", ["1"])]
)
def test_an_unclear_unit_is_refused_until_it_is_given(header, rows):
    with pytest.raises(DataError, match="--serology-unit"):
        surveys(header, *rows)
    assert surveys(header, *rows, unit="percent")["prevalence"].max() < 0.09


def test_some_with_a_sign_and_some_without():
    with pytest.raises(DataError, match="Only some values"):
        surveys("prevalence", "8.9%", "0.5")


def test_a_workbooks_percent_format_is_not_divided_twice(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["date", "prevalence (%)"])
    book.active.append(["2021-03-01", 0.089])
    book.active["B2"].number_format = "0.0%"
    book.save(tmp_path / "s.xlsx")
    same(epicorrect.read_surveys(tmp_path / "s.xlsx")["prevalence"], [0.089])


def test_published_surveys():
    published = epicorrect.published_surveys()
    same(100 * published["prevalence"], [1.2, 4.1, 7.2, 8.6, 14, 21, 37, 55, 62, 68, 0.68])
    donors = published[published["lag_days"] == 0]
    assert days_of(donors, "since") == ["2021-11-01"] * 6
    assert donors["credit"].str.contains("Model-read").all()
    assert published["credit"].notna().all()


def test_a_confidence_level_in_a_header_is_no_unit():
    same(
        surveys("prevalence;lower 95%;Upper 95% CI", "0.05;0.04;0.06")[["prevalence", "lower", "upper"]],
        [[0.05, 0.04, 0.06]],
    )


@pytest.mark.parametrize(
    ("cell", "days"), [("2021-W10", ["2021-03-08", "2021-03-14"]), ("May 2020", ["2020-05-01", "2020-05-31"])]
)
def test_a_week_or_a_month_is_sampled_whole(cell, days):
    frame = epicorrect.read_surveys(io.StringIO(f"date,prevalence\n{cell},5%\n"))
    assert days_of(frame, "start") + days_of(frame, "end") == days
