import shutil

import pytest

import epicorrect
from epicorrect import DataError, DataWarning
from tests.helpers import NAN, read, same

FILES = {
    "Test_pos_over_time.csv": "Date;NewPositive;NotPrevPos\n"
    "2022-01-13;1.200;90.000\n2022-01-14;1.300;80.000\n2022-01-15;900;70.000\n",
    "Test_pos_over_time_antigen.csv": "Date;NewPositive;NotPrevPos\n2022-01-14;100;5.000\n2022-01-15;200;6.000\n",
    "Deaths_over_time.csv": "Dato;Antal_døde\n2022-01-14;3\nI alt;3\n",
    "Municipality_cases_time_series.csv": "SampleDate;Fanø;NA;Copenhagen\n2022-01-13;1;4;50\n2022-01-15;2;0;60\n",
    "Municipality_tested_persons_time_series.csv": "PrDate_adjusted;Copenhagen;Christiansø;Fanø\n"
    + "".join(f"2022-01-{day};{day}00;1;{day}\n" for day in range(13, 17)),
    "Municipality_test_pos.csv": "Kommune_(id);Kommune_(navn);Befolkningstal\n"
    "101;København; 640.000\n563;Fanø;   3.400\n",
}


@pytest.fixture
def folder(file, tmp_path):
    for name, text in FILES.items():
        file(text, f"ssi/{name}")
    return tmp_path / "ssi"


@pytest.mark.parametrize("zipped", [False, True])
def test_antigen_is_added_to_tests_and_positives_but_not_to_cases(folder, zipped):
    frame = epicorrect.read(shutil.make_archive(folder, "zip", folder.parent, "ssi") if zipped else folder)
    same(
        frame[["cases", "tests", "positives", "deaths"]].T,
        [[1200, 1300, 900], [90_000, 85_000, 76_000], [1200, 1400, 1100], [0, 3, NAN]],
    )
    same(frame["population"], 5_873_420)


def test_pcr_only(folder):
    same(epicorrect.read(folder, antigen=False)["tests"], [90_000, 80_000, 70_000])
    with pytest.warns(DataWarning, match="antigen file is in the same folder"):
        same(epicorrect.read(folder / "Test_pos_over_time.csv")["tests"], [90_000, 80_000, 70_000])


def test_antigen_that_stops_while_it_matters_is_told(folder):
    (folder / "Test_pos_over_time_antigen.csv").write_text("Date;NewPositive;NotPrevPos\n2022-01-13;100;5.000\n")
    with pytest.warns(DataWarning, match="antigen tests end on 2022-01-13"):
        same(epicorrect.read(folder)["tests"], [95_000, 80_000, 70_000])


def test_municipalities(folder):
    with pytest.warns(DataWarning, match="Left out 4 cases"):
        frame = epicorrect.read(folder, level="municipality")
    assert frame["location"].tolist() == ["Fanø"] * 4 + ["København"] * 4
    same(frame["cases"], [1, 0, 2, NAN, 50, 0, 60, NAN])
    same(frame["tests"], [13, 14, 15, 16, 1300, 1400, 1500, 1600])
    same(frame["population"], [3400] * 4 + [640_000] * 4)


def test_a_missing_municipal_file_is_named(folder):
    (folder / "Municipality_test_pos.csv").unlink()
    with pytest.raises(DataError, match="needs SSI's Municipality_test_pos"):
        epicorrect.read(folder, level="municipality")


def test_the_variant_share_is_0_before_its_table_and_1_after(folder, file):
    variants = file("date,omicron_percent\n15-01-2022,\n14-01-2022,1.250\n", "variants.csv")
    with pytest.warns(DataWarning, match="ends on 2022-01-14 at 1%"):
        same(epicorrect.read(folder, variants=variants)["variant_share"], [0, 0.0125, 1])


def test_ssi_options_are_refused_elsewhere():
    with pytest.raises(DataError, match="for SSI's files"):
        read("date,cases\n2021-03-01,1\n", antigen=False)
