import json
from pathlib import Path

import pytest

from epicorrect.cli import jobs
from epicorrect.ingest.job import read_job
from tests.helpers import counts

SOURCE = '[[source]]\nname = "a"\ninput = "example"\n'


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f'stroe = "s"\n{SOURCE}', "Unknown key stroe. Did you mean store?"),
        (f'store = "s"\n{SOURCE}metod = "adaptive"', "Unknown key metod in source a. Did you mean method?"),
        (f'store = "s"\n{SOURCE}max_age = 3', "Did you mean max_age_days?"),
        (f'store = "s"\n{SOURCE}output = "x.csv"', "Unknown key output"),
        ('store = "s"\n[[sources]]\nname = "a"', "Did you mean source?"),
        ('store = "s"\n[source]\nname = "a"', "in double brackets"),
        (f'store = "s"\nrho = 0.4\n{SOURCE}', "rho belongs under a [[source]]"),
        (f'{SOURCE}store = "s"', "store is needed"),
        (f'store = "s"\nkeep = 0\n{SOURCE}', "keep must be a whole number of 1 or more"),
        (f'store = "s"\n{SOURCE}[[source]]\nname = "A"\ninput = "x"', "Two sources are named a"),
        (f'store = "s"\n{SOURCE}rho = 2', "In source a: Invalid value for '--rho'"),
        (f'store = "s"\n{SOURCE}rho = [0.4, 0.5]', "rho takes one value"),
        (f'store = "s"\n{SOURCE}rho_range = 0.4', "rho_range takes two values"),
        (f'store = "s"\n{SOURCE}cumulative = "false"', "must be true or false"),
        (f'store = "s"\n{SOURCE}tests_from = "-"', "cannot read standard input"),
        (f'store = "s"\n{SOURCE}report = ["a.md", "./a.md"]', "one would be lost"),
        ('store = "C:\\data"', "single quotes"),
        *(
            (f'store = "s"\n[[source]]\nname = "{name}"\ninput = "example"', "cannot name")
            for name in ("../a", ".work", "NUL")
        ),
    ],
)
def test_a_faulty_job_is_refused_before_any_work(run, file, tmp_path, text, words):
    result = run("ingest", file(text, "job.toml"))
    assert (result.exit_code, words in result.stderr) == (2, True), result.stderr
    assert [each.name for each in tmp_path.iterdir()] == ["job.toml"]


def test_options_go_by_their_flags_or_their_python_names(job):
    def params(options):
        return jobs.parsed(read_job(job(options), jobs.OPTIONS).sources[0]).params

    flags = params('location = "DNK"\ncolumn = "cases=Pos"\nno-antigen = true\ncumulative-column = "tests"')
    assert flags == params('locations = ["DNK"]\ncolumns = {cases = "Pos"}\nantigen = false\ncumulative = ["tests"]')
    assert (flags["columns"], flags["antigen"], flags["cumulative_column"]) == ({"cases": "Pos"}, False, ("tests",))
    more = params('calibrate = true\nrho_range = [0.2, 0.6]\ngamma = ["1/2", 1]\nparameters = {k = 0.4}\nsplit = false')
    assert (more["calibrate"], more["rho_range"], more["gamma"]) == ("", (0.2, 0.6), [0.5, 1])
    assert (more["parameters"], more["split"]) == ({"k": 0.4}, False)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_job_saved_on_windows(run, file, tmp_path, encoding):
    file(counts(days=3).to_csv(index=False), "Århus.csv")
    text = 'store = "store"\r\n[[source]]\r\nname = "Århus"\r\ninput = "Århus.csv"\r\n'
    assert run("ingest", file(text.encode(encoding), "job.toml")).exit_code == 0
    assert (tmp_path / "store/Århus/latest.parquet").is_file()


def test_a_source_cannot_ingest_its_own_vintages(run, file):
    job = file('store = "."\n[[source]]\nname = "ssi"\ninput = "ssi"', "job.toml")
    file(counts(days=3).to_parquet(), "ssi/latest.parquet")
    assert "its own folder" in json.loads(run("ingest", job).stdout)["sources"][0]["error"]


def test_the_example_job_is_valid():
    job = read_job(Path(__file__).parents[2] / "examples/nightly/job.toml", jobs.OPTIONS)
    assert [jobs.parsed(source).params["source"] for source in job.sources] == ["ssi", "who"]
