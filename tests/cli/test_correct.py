import io
import subprocess
import sys
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import epicorrect
from tests.helpers import counts, same

FRAME = counts([100, 300, 200], location="=1+1")
TEXT = FRAME.to_csv(index=False)
INFECTIONS = FRAME.testcorr.correct()["infections"]


def table(result):
    assert result.exit_code == 0, result.stderr
    return pd.read_csv(io.StringIO(result.stdout))


def test_standard_input_to_standard_output_with_messages_apart(run):
    result = run("correct", "-", stdin=TEXT + TEXT.splitlines()[-1])
    same(table(result)["cumulative_infections"], INFECTIONS.cumsum())
    assert result.stdout.splitlines()[1].startswith("'=1+1,2021-03-01,100,10100,1000000,")
    assert result.stderr.startswith("Warning: Dropped 1 repeated row")


@pytest.mark.parametrize("suffix", ["csv", "json", "parquet", "xlsx"])
def test_every_output_reads_back(run, file, tmp_path, suffix):
    out = tmp_path / f"out.{suffix}"
    assert run("correct", file(TEXT), "-o", out).output == ""
    back = epicorrect.read(out)
    assert back["location"].tolist() == ["=1+1"] * 3
    same(back["infections"], INFECTIONS)
    same(table(run("correct", out))["infections"], INFECTIONS)


def test_a_formula_is_text_in_a_workbook(run, file, tmp_path):
    run("correct", file(TEXT), "-o", tmp_path / "out.xlsx")
    cell = openpyxl.load_workbook(tmp_path / "out.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_start_and_end_cut_before_the_correction(run, file):
    result = run(
        "correct", file(TEXT), "--start", "2021-03-02", "--end", "2021-03-02", "--gamma", "1/2", "--rho", "0.2"
    )
    same(table(result)[["a", "ascertainment"]], [[0.0196, 1 - 0.8 / 1.0196**3]])


def test_tests_from_another_source(run, file):
    who = file(
        "Date_reported,Country_code,Country,New_cases\n2021-03-07,DK,Denmark,70\n2021-03-14,DK,Denmark,77\n", "who.csv"
    )
    other = file(counts(0, 1000, days=14, location="Denmark").to_csv(index=False))
    assert "--tests-from" in run("correct", who).stderr
    same(table(run("correct", who, "--tests-from", other, "-l", "dk"))[["cases", "tests"]], [[70, 7000], [77, 7000]])


@pytest.mark.parametrize(
    "content",
    [
        TEXT.replace("300.0", "many"),
        TEXT.replace("300.0", "inf"),
        TEXT.replace("1000000.0", "0"),
        TEXT.replace("1000000.0", ""),
        "",
        "<html>Not found</html>",
    ],
    ids=["word", "infinite", "population zero", "population missing", "empty", "page"],
)
def test_bad_data_is_one_error_and_leaves_the_old_output(run, file, content):
    result = run("correct", file(content), "-o", out := file("old", "out.csv"))
    assert (result.exit_code, result.stdout, result.stderr.count("Error: "), out.read_text()) == (1, "", 1, "old")


@pytest.mark.parametrize(
    "options",
    [
        ["--rho", "50"],
        ["--gamma", "1/0"],
        ["--start", "soon"],
        ["--column", "cases"],
        ["-o", "out.doc"],
        ["--start", "2022-01-01", "--end", "2021-01-01"],
    ],
)
def test_wrong_usage(run, options):
    assert run("correct", "example", *options).exit_code == 2


def test_an_input_is_never_overwritten(run, file):
    assert run("correct", path := file(TEXT), "-o", path).exit_code == 2
    assert path.read_text() == TEXT


def test_a_full_disk_leaves_the_old_output_and_nothing_else(run, file, monkeypatch):
    def half(path, data):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    out = file("old", "out.csv")
    monkeypatch.setattr(Path, "write_bytes", half)
    result = run("correct", "example", "-o", out)
    assert (result.exit_code, "No space left" in result.stderr) == (1, True)
    assert [each.read_text() for each in out.parent.iterdir()] == ["old"]


def test_a_closed_pipe_ends_quietly():
    command = [sys.executable, "-m", "epicorrect", "correct", "example"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_options_about_tests_go_to_the_file_that_has_them(run, file):
    cases, tests = (
        file("date,cases\n2021-03-01,1\n2021-03-02,2\n"),
        file("date,swabs\n2021-03-01,50\n2021-03-02,120\n", "t.csv"),
    )
    options = ["--tests-from", tests, "--column", "tests=swabs", "--cumulative-column", "tests", "--population", 1000]
    same(table(run("correct", cases, *options))["tests"], [50, 70])


def test_a_lone_week_is_not_taken_for_a_day(run, file):
    result = run("correct", file(counts(days=3, freq="7D").to_csv()), "--end", "2021-03-01")
    assert (result.exit_code, "Keep two" in result.stderr) == (1, True)


@pytest.mark.parametrize(
    ("options", "arguments"),
    [
        ("--mu 0.6 --eta 50% --stages 4 --split", {"mu": 0.6, "eta": 0.5, "stages": 4, "split": True}),
        (
            "--gamma 1 --gamma 1/2 --parameter sensitivity=0 --parameter sensitivity=1",
            {"gamma": [1, 0.5], "sensitivity": [0, 1]},
        ),
        ("--method gharouni --parameter return-rate=2", {"method": "gharouni", "return_rate": 2}),
    ],
)
def test_the_models_options(run, file, options, arguments):
    expected = FRAME.testcorr.correct(**arguments).select_dtypes("float")
    same(table(run("correct", file(TEXT), *options.split()))[expected.columns], expected)


def test_calibrate_save_and_use_again(run, file, tmp_path):
    source = file(counts(1000, float("nan"), days=61).to_csv())
    surveys = file("start,end,prevalence,n\n2021-04-03,2021-04-03,10%,9000\n", "s.csv")
    first = run(
        "correct", source, "--calibrate", surveys, "--save-calibration", tmp_path / "fit.json", "--interval", 0.9
    )
    same(table(first)["ascertainment"], 0.2, rtol=0.02)
    assert run("correct", source, "--calibrate", tmp_path / "fit.json", "--interval", 0.9).stdout == first.stdout
    assert run("correct", source, "--serology", surveys, "--interval", 0.9, "--calibrate").stdout == first.stdout
    for wrong in (
        ["--serology", surveys],
        ["--calibrate", surveys, "--rho", 0.3],
        ["--calibrate", surveys, "--save-calibration", surveys],
    ):
        assert run("correct", source, *wrong).exit_code == 2


def test_a_saved_calibration_brings_its_settings(run, tmp_path):
    fit = tmp_path / "fit.json"
    first = run("correct", "example", "--calibrate", "--gamma", 0.2, "--stages", 4, "--save-calibration", fit)
    assert table(run("correct", "example", "--calibrate", fit)).equals(table(first))
    assert run("correct", "example", "--calibrate", fit, "--gamma", 0.3).exit_code == 1
    assert run("correct", "example", "--calibrate", "--save-calibration", fit, "-o", fit).exit_code == 2
