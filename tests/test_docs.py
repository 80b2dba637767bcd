"""The manual's code runs, and what it prints and lists is current."""

import re
import runpy
import shlex
import sys
from pathlib import Path

import pytest

from epicorrect.correction.flags import MEANINGS
from tests.helpers import counts

ROOT = Path(__file__).parents[1]
PAGES = {page.name: page.read_text(encoding="utf-8") for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", PAGES[page], re.DOTALL)


@pytest.fixture
def example(monkeypatch, capsys):
    def run(name, *args):
        monkeypatch.setattr(sys, "argv", [name, *map(str, args)])
        runpy.run_path(str(ROOT / "examples" / name), run_name="__main__")
        return " ".join(capsys.readouterr().out.split())

    return run


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")])
def test_python_blocks_run(page, server, run, file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("/owid", "/ssi"):
        server.serve(name, counts(days=9, location="DNK").to_csv(index=False))
    for job in blocks(page, "toml"):
        assert run("ingest", file(job, "job.toml")).exit_code == 0
    names = {}
    exec("\n".join(blocks(page, "python")), names)
    assert "epicorrect" in names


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
