"""The publishers' files against totals that were counted without this package."""

import io
import zipfile

import pandas as pd
import pytest

import epicorrect


@pytest.mark.parametrize(
    ("name", "place", "cases"),
    [
        ("ssi/2023-02", "DNK", 3_400_917),
        ("ssi/2020-06", "DNK", 12_250),
        ("ssi/2020-12-11.zip", "DNK", 103_564),
        ("ssi/2021-06-resaved", "DNK", 287_325),
        ("who/2023-06.zip", "NAM", 171_310),
        ("who/2025-06-weekly.csv", "DNK", 3_447_661),
    ],
)
def test_stated_totals(data, name, place, cases):
    assert epicorrect.read(data / name).groupby("location")["cases"].sum()[place] == cases


@pytest.mark.parametrize(
    ("name", "header"),
    [
        ("ecdc/2023-06.csv", "new_cases"),
        ("who/2020-06.csv", "New_cases"),
        ("who/2023-06.zip", "New_cases"),
        ("who/2026-daily-excerpt.csv", "New_cases"),
        ("owid/2020-09.zip", "new_cases"),
        ("owid/compact-excerpt.csv", "new_cases"),
    ],
)
def test_no_case_is_lost(data, name, header):
    published = pd.read_csv(data / name, usecols=[header], encoding_errors="replace")[header].sum()
    assert epicorrect.read(data / name, aggregates=True)["cases"].sum() == published


def test_ssi_tests(data):
    pcr = epicorrect.read(data / "ssi/2023-02", antigen=False)
    assert (len(pcr), pcr["tests"].sum()) == (1108, 65_517_644)
    assert epicorrect.read(data / "ssi/2023-02")["tests"].sum() == 65_517_644 + 59_482_339  # the files' own footers


@pytest.mark.parametrize("name", ["ssi/2023-02", "ssi/2020-12-11.zip"])
def test_ssi_municipalities(data, name):
    frame = epicorrect.read(data / name, level="municipality")
    population = frame.groupby("location")["population"].last()
    assert (population.count(), population.idxmax()) == (98, "København")
    wide = (zipfile.Path(data / name) if name.endswith(".zip") else data / name) / "Municipality_cases_time_series.csv"
    published = pd.read_csv(io.BytesIO(wide.read_bytes()), sep=";", index_col=0, thousands=".").sum()
    expected = published.drop(["NA", "Christiansø"], errors="ignore").rename({"Copenhagen": "København"})
    assert frame.groupby("location")["cases"].sum().to_dict() == expected.to_dict()


def test_ssi_variants_are_day_first(data):
    first = epicorrect.read(data / "ssi/variant-pcr-2022-01-24.csv").iloc[0]
    assert (str(first["date"].date()), first["variant_share"]) == ("2021-11-27", 0.00075)


def test_owid_resaved_cases_are_month_first_and_reach_their_total(data):
    frame = epicorrect.read(data / "owid/2024-08-cases-resaved.zip")
    assert set(frame.loc[frame["cases"] > 0, "date"].dt.day_name()) == {"Sunday"}
    published = pd.read_csv(data / "owid/2024-08-cases-resaved.zip", usecols=["iso_code", "total_cases"])
    places = ["DNK", "ECU", "TLS", "FRO"]
    assert (
        frame.groupby("location")["cases"].sum()[places].tolist()
        == published.groupby("iso_code")["total_cases"].max()[places].tolist()
    )


def test_owid_resaved_tests_are_day_first_and_come_from_totals(data):
    tested = epicorrect.read(data / "owid/2023-05-tests-resaved.zip").dropna(subset="tests")
    assert str(tested["date"].max().date()) == "2022-06-23"
    published = pd.read_csv(data / "owid/2023-05-tests-resaved.zip", usecols=["iso_code", "new_tests", "total_tests"])
    totals = (
        published.groupby("iso_code").filter(lambda rows: rows["new_tests"].isna().all()).dropna(subset="total_tests")
    )
    german = totals.loc[totals["iso_code"] == "DEU", "total_tests"]
    assert tested.loc[tested["location"] == "DEU", "tests"].sum() == pytest.approx(german.max() - german.min())


@pytest.mark.parametrize(("name", "rows"), [("testing-excerpt.csv", 32), ("2022-10-argentina-brazil.csv", 1990)])
def test_owid_subsets(data, name, rows):
    frame = epicorrect.read(data / "owid" / name)
    assert (len(frame), frame.groupby("location")["tests"].count().gt(0).sum()) == (rows, 2)


def test_ecdc_has_greece_and_week_53(data):
    greece = epicorrect.read(data / "ecdc/2023-06.csv", locations="Greece")
    assert set(greece["date"].diff().dropna().dt.days) == {7}


def test_who_with_owid_tests_matches_owid(data):
    owid = epicorrect.read(data / "owid/2022-01.csv.gz", locations="DNK")
    totals = [
        frame[frame["date"] <= "2021-10-31"].testcorr.correct()["infections"].sum()
        for frame in (owid, epicorrect.read(data / "who/2025-06-weekly.csv", locations="DNK").testcorr.join_tests(owid))
    ]
    assert totals[1] == pytest.approx(totals[0], rel=0.02)
