"""The manual's code runs, and what it prints and lists is current."""

import functools
import gzip
import re
import runpy
import shlex
import shutil
import sys
from pathlib import Path

import pytest
from matplotlib import pyplot

import epicorrect
from epicorrect.correction.flags import MEANINGS

ROOT = Path(__file__).parents[1]
PAGES = {page.name: page.read_text(encoding="utf-8") for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", PAGES[page], re.DOTALL)


@pytest.fixture
def example(monkeypatch, capsys):
    def run(name, *args):
        monkeypatch.setattr(sys, "argv", [name, *map(str, args)])
        runpy.run_path(str(ROOT / "examples" / name), run_name="__main__")
        return " ".join(capsys.readouterr().out.split())

    return run


@pytest.fixture
def workplace(server, data, tmp_path, monkeypatch):
    """A folder with the files that the manual names, and the sources on loopback."""
    monkeypatch.chdir(tmp_path)
    owid = two_countries(data)
    server.serve("/owid", owid)
    for path in (data / "ssi/2023-02").glob("*.csv"):
        server.serve(f"/ssi-mirror/{path.name}", path.read_bytes())
    Path("owid-covid-data.csv").write_bytes(owid)
    shutil.copy(data / "who/2020-06.csv", "who.csv")
    epicorrect.example_counts().to_parquet("counts", partition_cols=["location"])
    yield
    pyplot.close("all")


@functools.cache
def two_countries(data):
    with gzip.open(data / "owid/2022-01.csv.gz") as lines:
        return b"".join(line for line in lines if line.startswith((b"iso_code", b"DNK", b"HUN")))


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python") or blocks(page, "sh")])
def test_commands_and_python_blocks_run(page, workplace, run, file):
    for job in blocks(page, "toml"):
        file(job, "job.toml")
    commands = [shlex.split(line, comments=True) for block in blocks(page, "sh") for line in block.splitlines()]
    for program, *words in commands:
        if program == "epicorrect" and "--scheduler" not in words:  # which has its own tests, with a cluster
            result = run(*words)
            assert result.exit_code == 0, result.stderr
    names = {}
    exec("\n".join(blocks(page, "python")), names)
    assert commands or "epicorrect" in names


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for target, _, anchor in (link.partition("#") for link in re.findall(r"\]\((?!http)([^)]+)\)", PAGES[page])):
        path = ROOT / ("docs" if page.islower() else "") / (target or page)
        assert path.exists(), target
        headings = re.findall(r"^#+ (.*)", PAGES.get(path.name, ""), re.MULTILINE)
        assert not anchor or anchor in [re.sub(r"[^\w-]", "", each.lower().replace(" ", "-")) for each in headings]


def test_the_citation_has_the_version():
    assert f"\nversion: {epicorrect.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")


@pytest.mark.parametrize("block", [block for page in PAGES for block in blocks(page, "console")])
def test_printed_output_is_real(block, run):
    command, _, output = block.partition("\n")
    assert run(*shlex.split(command)[2:]).stdout.split() == output.split()  # versions of rich wrap lines differently


def test_every_flag_is_documented():
    assert re.findall(r"^\| `(\w+)` \|", PAGES["method.md"].partition("## Flags")[2], re.MULTILINE) == list(MEANINGS)


def test_danish_wave(example, data):
    printed = example("danish_wave.py", data / "ssi/2023-02", data / "ssi/variant-pcr-2022-01-24.csv")
    assert "PCR + antigen 12.74 21.24 35.43 50.87 60.56 65.79" in printed
    assert "Omicron only 7.50 17.23 33.73 50.91 61.22 66.57" in printed


def test_denmark_and_hungary(example, data):
    assert "reported 2.941 3.552 tested each day 1.342 0.168" in example(
        "denmark_and_hungary.py", data / "owid/2022-01.csv.gz"
    )


def test_own_frame(example):
    assert example("own_frame.py").count("True") == 2


@pytest.mark.slow
def test_paper_figures(example, tmp_path):
    example("paper_figures.py", tmp_path)
    assert sum(figure.stat().st_size > 10_000 for figure in tmp_path.glob("*.png")) == 13
