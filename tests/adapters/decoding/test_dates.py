import datetime

import pandas as pd
import pytest

import epicorrect
from epicorrect import DataError, DataWarning
from tests.helpers import days_of, read


def dates(*cells, header="date", **options):
    return days_of(read(f"{header};cases\n" + "".join(f"{cell};1\n" for cell in cells), **options))


@pytest.mark.parametrize(
    "cell",
    [
        "2021/3/7",
        "20210307",
        "7 March 2021",
        "Sunday, March 7th, 2021",
        "07-Mar-21",
        "7. März 2021",
        "2021-03-07T00:00:00+09:00",
        "2021-03-07 23:59:59-05:00",
        "2021-03-07 12:00 AM",
        "44262",
        "44262.75",
        "1615075200000",
        "2021-W09",
        "2021-03-01/2021-03-07",
    ],
)
def test_forms_that_need_no_order(cell):
    assert dates(cell) == ["2021-03-07"]


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m/%d/%y", "%y-%m-%d", "%d/%m/%Y %H:%M"])
def test_the_order_comes_from_the_whole_column(form):
    days = pd.date_range("2021-03-10", periods=5)
    assert dates(*days.strftime(form)) == days.strftime("%Y-%m-%d").tolist()


def test_orders_that_fit_equally_well_are_refused():
    with pytest.raises(DataError, match=r"2021-03-01 \(dmy\) or 2021-01-03 \(mdy\).\n.*--date-order"):
        dates("01/03/2021", "02/03/2021")
    assert dates("01/03/2021", "02/03/2021", date_order="mdy") == ["2021-01-03", "2021-02-03"]


def test_week_53_and_periods_named_by_the_header():
    assert dates("2020-W52", "2020-W53", "2021-W01") == ["2020-12-27", "2021-01-03", "2021-01-10"]
    assert dates("2021-02", header="year_week") == ["2021-01-17"]
    assert dates("202053", header="week") == ["2021-01-03"]
    assert dates("2021-03-01", header="Week beginning") == ["2021-03-07"]
    assert (
        dates("2021-02", header="month") == dates("2021-02-01", header="month") == dates("Feb 2021") == ["2021-02-28"]
    )


@pytest.mark.parametrize(
    "cells",
    [
        ["2021-02-28", "2021-02-30"],
        ["27/02/21", "31/02/21", "28/02/21"],
        ["13/03/2021", "03/14/2021"],
        ["2021-W52", "2021-W53"],
        ["2021-03-01", ""],
        ["2021-03-01", "soon"],
        ["2021-03-01", "2021-03"],
    ],
)
def test_a_row_with_counts_and_no_real_date_is_never_dropped(cells):
    with pytest.raises(DataError, match=r"not dates.*\n  row 3: "):
        dates(*cells)


def test_a_mistyped_year():
    with pytest.raises(DataError, match="row 3:  2202-03-02\nIs a year mistyped"):
        dates("2021-03-01", "2202-03-02", "2021-03-03")


def test_local_midnights_in_utc_are_told():
    with pytest.warns(DataWarning, match="one day early"):
        dates("2021-03-01T23:00:00.000Z", "2021-06-01T22:00:00.000Z")


def test_a_workbook_that_swapped_some_dates(tmp_path):
    cells = [datetime.date(2021, 11, 3), datetime.date(2021, 12, 3), "13/03/2021", "14/03/2021"]
    pd.DataFrame({"date": cells, "cases": 1}).to_excel(tmp_path / "c.xlsx")
    with pytest.raises(DataError, match="swapped day and month"):
        epicorrect.read(tmp_path / "c.xlsx")
