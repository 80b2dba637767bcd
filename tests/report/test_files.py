"""What a report says, in each format."""

import json
import re
import shlex

import pandas as pd
import pytest

import epicorrect
from epicorrect.correction.flags import MEANINGS
from epicorrect.report.cautions import PLAINLY
from epicorrect.report.files import file_names
from tests.helpers import NAN, counts, same

AMPLE = counts(100, 20_000, days=60, location="DNK", tests_unit="tests performed")
SCARCE = counts(80, 400, days=60, location="HUN", tests_unit="people tested")


@pytest.fixture
def report(run, file, tmp_path):
    def write(frame, *options, form="md"):
        result = run("report", "--source", file(frame.to_csv(index=False)), *options, "-o", tmp_path / f"out.{form}")
        assert result.exit_code == 0, result.stderr
        text = (tmp_path / f"out.{form}").read_text(encoding="utf-8")
        return json.loads(text) if form == "json" else text

    return write


def answer(markdown):
    return markdown.split("\n\n")[2]


def test_every_format_has_the_figures_of_summary(report, run, tmp_path):
    (row,) = AMPLE.testcorr.correct(interval=0.9).testcorr.summary().to_dict("records")
    (place,) = report(AMPLE, form="json")["places"]
    names = ["cases", "infections", "infections_lower", "attack_rate_upper", "factor"]
    same([place[name] for name in names], [row[name] for name in names])
    assert round(row["infections"], -1) == 10_340
    sentence = "Denmark had an estimated 10,000 infections (8,000 to 15,000), equal to 1.0% of its population."
    assert sentence in answer(report(AMPLE))
    assert sentence in report(AMPLE, form="html")
    assert "10,300" in run("report", "--source", tmp_path / "counts.csv").stdout


@pytest.mark.parametrize(
    ("frame", "options", "method"),
    [
        (AMPLE, [], "pedersen"),
        (SCARCE, [], "adaptive"),
        (SCARCE.assign(tests=NAN), [], "adaptive"),
        (SCARCE.assign(cases=2000, tests=5000), [], "adaptive"),  # enough negatives to escape the flag, at 40% positive
        (AMPLE, ["--method", "gharouni"], "gharouni"),
        (AMPLE, ["--median-age", 40], "pedersen"),
    ],
)
def test_which_estimate_leads(report, frame, options, method):
    content = report(frame, *options, form="json")
    assert (content["method"], content["places"][0]["trust"]) == (method, method)
    assert {"pedersen", "adaptive"} <= set(content["places"][0]["estimates"])
    assert "Which estimate to trust" in report(frame, *options)


@pytest.mark.parametrize(
    ("frame", "options"),
    [(SCARCE, ["--method", "pedersen"]), (SCARCE, ["--rho", 0.4]), (counts(80, 400, days=60, start="2025-01-01"), [])],
)
def test_the_papers_figure_is_never_the_answer_at_low_testing(report, frame, options):
    assert "is probably far too low" in answer(report(frame, *options))


def test_the_terminal_cautions_with_the_pages_figure(report, run, tmp_path):
    figure = answer(report(SCARCE)).partition(" infections")[0].split()[-1]
    printed = " ".join(run("report", "--source", tmp_path / "counts.csv").stdout.split())
    assert f"--method adaptive gives {figure} (" in printed


def test_tests_that_end_early_are_told_at_the_top(report):
    notice = report(counts(100, [20_000] * 160 + [NAN] * 40)).split("\n\n")[3]
    assert notice.startswith("> Test counts end on 7 August 2021, but the data goes on to 16 September 2021. 22% of")


def test_sensitivity_is_correct_at_other_values(report):
    rows = report(AMPLE, "--rho", 0.4, form="json")["places"][0]["sensitivity"]
    assert {row["rho"] for row in rows} == {0.1, 0.25, 0.4, 0.5, 0.75, None}
    (rate,) = [row["attack_rate"] for row in rows if (row["rho"], row["gamma"]) == (0.25, 0.5)]
    same(rate, AMPLE.testcorr.correct(rho=0.25, gamma=0.5)["infections"].sum() / 1e6)


def test_places_are_ranked_before_and_after_and_units_are_told(report, run, tmp_path):
    text = report(pd.concat([AMPLE, SCARCE]))
    assert "By the adaptive method, Hungary has the most" in answer(text)
    assert "By reported cases, Denmark comes first" in answer(text)
    assert re.findall(r"^\| (\w+) \|.* \| (\d) \| (\d) \|", text, re.MULTILINE) == [
        ("Hungary", *"21"),
        ("Denmark", *"12"),
    ]
    assert "> Tests are counted in different units: tests performed in Denmark; people tested in Hungary" in text
    assert "different units" in run("report", "--source", tmp_path / "counts.csv").stderr
    assert "different units" not in report(pd.concat([AMPLE, SCARCE]).assign(tests_unit="samples"))


def test_the_command_makes_the_same_page_again(report, run, file, tmp_path):
    survey = file("start,end,prevalence,n\n2021-04-20,2021-04-20,1%,900\n", "a survey.csv")
    options = [
        "denmark",
        "--start",
        "2021-03-02",
        "--gamma",
        "1/4",
        "--calibrate",
        "--serology",
        survey,
        "--reinfection",
    ]
    options += ["--rho-range", 0.2, 0.8, "--column", "cases=pos"]
    frame = AMPLE.rename(columns={"cases": "pos"})
    page = report(frame, *options, form="html")
    command = shlex.split(report(frame, *options, form="json")["command"].replace("out.json", "out.html"))
    (tmp_path / "out.html").unlink()
    assert run(*command[1:]).exit_code == 0
    assert (tmp_path / "out.html").read_text(encoding="utf-8") == page


@pytest.mark.parametrize("form", ["html", "md", "json"])
@pytest.mark.parametrize(
    "frame",
    [
        counts(days=1),
        counts(0, days=30),
        counts(0, NAN, days=30, variant_share=0.5),
        counts([5, -9, NAN, 0], [NAN, -1, 2, 0]),
        pd.concat([AMPLE, SCARCE.assign(population=NAN)]),
        pd.concat([AMPLE, SCARCE.assign(cases=NAN)]),
        pd.concat(counts(days=2, location=f"p{each}") for each in range(9)),
    ],
)
def test_odd_data_gives_no_nonsense(report, frame, form):
    words = set(str(report(frame, form=form)).replace("%", " ").replace(".", " ").split())
    assert not words & {"nan", "NaN", "NaT", "inf"}


def test_secrets_stay_out(run, server, tmp_path):
    address = server.serve("/counts", AMPLE.to_csv(index=False)) + "?key=s3cr3t"
    for source in ([address], ["ecdc", "--url", f"ecdc={address}"]):
        assert run("report", "--source", *source, "-o", tmp_path / "out.json").exit_code == 0
        assert "s3cr3t" not in (tmp_path / "out.json").read_text()


def test_markdown_keeps_names_as_text(report):
    assert report(AMPLE.assign(location="<b>[a](b)|*")).startswith(r"# \<b\>\[a\](b)\|\*")


def test_bad_places_do_not_stop_the_rest(run, file, tmp_path):
    bad = [
        SCARCE.assign(location="NOR", population=NAN),
        SCARCE.assign(location="SWE", population=0),
        pd.concat([SCARCE, SCARCE.assign(cases=1)]).assign(location="FIN"),
    ]
    source = file(pd.concat([AMPLE, *bad, SCARCE]).to_csv(index=False))
    result = run("report", "--all", "--source", source, "-o", tmp_path / "site/index.json")
    assert (result.exit_code, "No report was written for 3 places" in result.stderr) == (0, True)
    index = json.loads((tmp_path / "site/index.json").read_text())
    assert [place["file"] for place in index["places"]] == ["DNK.json", "HUN.json"]
    assert "Repeated rows" in index["skipped"]["FIN"]
    assert json.loads((tmp_path / "site/HUN.json").read_text())["places"][0]["cases"] == 4800


def test_file_names_are_safe_and_distinct():
    names = file_names(["../up", "up", "UP", "index", "NUL", "/", "Århus", "x" * 999], "index.html").values()
    stems = [name.removesuffix(".html") for name in names]
    assert stems == ["up", "up-2", "UP-3", "index-2", "NUL-2", "place", "Århus", "x" * 50]


def test_no_input_is_overwritten(run, file, tmp_path):
    source = file(AMPLE.to_json(orient="records", date_format="iso"), "DNK.json")
    for options in (["-o", source], ["--all", "-o", tmp_path / "index.json"], ["-o", tmp_path / "out.pdf"]):
        assert run("report", "--source", source, *options).exit_code == 2
    assert len(epicorrect.read(source)) == 60


def test_every_flag_has_plain_words():
    assert list(PLAINLY) == list(MEANINGS)


def test_denmarks_omicron_wave(run, data, tmp_path):
    wave = ["--start", "2021-11-01", "--end", "2022-04-30", "--population", 5_800_000]
    run("report", "Denmark", "--source", data / "ssi/2023-02", *wave, "-o", tmp_path / "out.json")
    content = json.loads((tmp_path / "out.json").read_text(encoding="utf-8"))
    assert (content["method"], round(100 * content["places"][0]["attack_rate"], 2)) == ("pedersen", 70.33)
    assert "Statens Serum Institut" in content["sources"][0]


def test_a_low_rho_of_ones_own_is_not_called_too_low(report):
    assert "too low" not in answer(report(SCARCE, "--rho", 0.1))


def test_long_gaps_in_cases_are_told_at_the_top(report):
    assert "> Cases are missing for 20 days" in report(AMPLE.drop(range(20, 40)))
    assert "> Reported cases stop abruptly" in report(AMPLE.assign(cases=[100] * 20 + [0] * 40))
