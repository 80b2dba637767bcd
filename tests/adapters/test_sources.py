"""One suite that every adapter passes. Each fixture is invented, and holds the same two Danish rows."""

import gzip
import io
import json

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import epicorrect
from epicorrect import DataError, DataWarning
from epicorrect.schemas import COUNTS
from tests.helpers import days_of, read

# Layout: the file, and the header of its date and of a count.
FILES = {
    "OWID legacy": (
        "iso_code,continent,location,date,total_cases,new_cases,new_cases_smoothed,new_tests,tests_units,population\n"
        "DNK,Europe,Denmark,2021-01-03,1230,1230,,40000,tests performed,5800000\n"
        "DNK,Europe,Denmark,2021-01-10,2210,980,,41500,tests performed,5800000\n"
        "OWID_WRL,,World,2021-01-03,9,9,,,,7000000000\n",
        "date",
        "new_cases",
    ),
    "OWID compact": (
        "country,date,total_cases,new_cases,new_cases_smoothed,new_cases_per_million,new_tests,code,population\n"
        "Denmark,2021-01-03,1230,1230,,212.07,40000,DNK,5800000\n"
        "Denmark,2021-01-10,2210,980,,168.97,41500,DNK,5800000\n"
        "Europe,2021-01-03,9,9,,0.01,,,700000000\n",
        "date",
        "new_cases",
    ),
    "OWID testing": (
        "Entity,ISO code,Date,Source label,Cumulative total,Daily change in cumulative total\n"
        "Denmark - tests performed,DNK,2021-01-03,A ministry,40000,40000\n"
        "Denmark - tests performed,DNK,2021-01-10,A ministry,81500,41500\n"
        "Denmark - people tested,DNK,2021-01-10,A ministry,5,5\n",
        "Date",
        "ISO code",
    ),
    "WHO": (
        "Date_reported,Country_code,Country,WHO_region,New_cases,Cumulative_cases\n"
        "2021-01-03,DK,Denmark,EURO,1230,1230\n2021-01-10,DK,Denmark,EURO,980,2210\n"
        "2021-01-03,XL,A ship,OTHER,1,1\n",
        "Date_reported",
        "New_cases",
    ),
    "ECDC": (
        "country,country_code,year_week,level,region,region_name,new_cases,tests_done,population,testing_rate\n"
        "Denmark,DK,2020-W53,national,DK,Denmark,1230,40000,5800000,NA\n"
        "Denmark,DK,2021-W01,national,DK,Denmark,980,41500,5800000,NA\n"
        "Denmark,DK,2021-W01,subnational,DK01,Hovedstaden,400,9000,1800000,NA\n",
        "year_week",
        "tests_done",
    ),
    "SSI": (
        "Date;NewPositive;NotPrevPos;PosPct;PrevPos\n2021-01-03;  1.230; 40.000; 3,1;  5\n"
        "2021-01-10;    980; 41.500; 2,4;  7\nI alt;  2.210; 81.500; 2,7; 12\nAntal personer;  2.200; 70.000; 3,1; 9\n",
        "Date",
        "NotPrevPos",
    ),
    "plain": (
        "country,date,confirmed,tested,population\nDenmark,2021-01-03,1230,40000,5800000\n"
        "Denmark,2021-01-10,980,41500,5800000\n",
        "date",
        "date",
    ),
}
pytestmark = pytest.mark.parametrize("layout", FILES)


def cells(layout):
    return pd.read_csv(
        io.StringIO(FILES[layout][0]), sep=";" if layout == "SSI" else ",", dtype=str, keep_default_na=False
    )


def test_it_reads_to_valid_counts(layout):
    frame = read(FILES[layout][0])
    assert frame.attrs["epicorrect"]["source"]["layout"] == layout
    assert json.loads(json.dumps(frame.attrs)) == frame.attrs
    assert frame["location"].tolist() == ["DNK", "DNK"]
    assert days_of(frame) == ["2021-01-03", "2021-01-10"]
    assert layout == "OWID testing" or frame["cases"].tolist() == [1230, 980]
    assert layout == "WHO" or frame["tests"].tolist() == [40_000, 41_500]
    COUNTS.validate(frame.assign(**{name: 1.0 for name in ("cases", "tests", "population") if name not in frame}))


def test_order_case_and_packing_do_not_matter(layout):
    turned = cells(layout).iloc[::-1, ::-1].rename(columns=lambda name: f" {name.upper()} ")
    data = gzip.compress(turned.to_csv(sep="\t", index=False).encode("utf-16"))
    assert_frame_equal(epicorrect.read(io.BytesIO(data)), read(FILES[layout][0]))


def test_every_row_twice(layout):
    with pytest.warns(DataWarning, match="Dropped 2 repeated rows"):
        frame = read(pd.concat([cells(layout)] * 2).to_csv(index=False))
    assert_frame_equal(frame, read(FILES[layout][0]))


def test_repeats_that_differ_are_shown(layout):
    first = cells(layout)[:1].replace({"1230": "1231", "  1.230": "1.231", "40000": "40001"})
    with pytest.raises(DataError, match=r"2021-01-03 .*(1230, 1231|40000, 40001)"):
        read(pd.concat([cells(layout), first]).to_csv(index=False))


@pytest.mark.parametrize("which", [1, 2])
def test_a_renamed_column_is_named_with_the_source(layout, which):
    header = FILES[layout][which]
    with pytest.raises(DataError, match=rf"has no column {header}\..*\nExpected: .*{header}.*\nFound: .*Xyz") as caught:
        read(cells(layout).rename(columns={header: "Xyz"}).to_csv(index=False))
    assert layout == "plain" or layout in str(caught.value)


def test_a_renamed_column_can_be_named(layout):
    text = cells(layout).rename(columns={FILES[layout][1]: "Xyz"}).to_csv(index=False)
    assert_frame_equal(read(text, columns={"date": "xyz"}), read(FILES[layout][0]))


def test_places_and_population_can_be_chosen(layout):
    assert read(FILES[layout][0], locations="denmark", population="1,000")["population"].tolist() == [1000, 1000]
    with pytest.raises(DataError, match="Did you mean Denmark"):
        read(FILES[layout][0], locations="Danmark")
