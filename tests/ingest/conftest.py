import json

import pytest


@pytest.fixture
def job(file):
    """Write a job file whose one source, lab, reads counts.csv."""

    def write(options="", top=""):
        return file(f'store = "store"\n{top}\n[[source]]\nname = "lab"\ninput = "counts.csv"\n{options}\n', "job.toml")

    return write


@pytest.fixture
def ingest(run, file, job):
    """Ingest these counts, and give the exit status and the summary of each source."""

    def invoke(frame, *flags, options="", top=""):
        file(frame if isinstance(frame, str) else frame.to_csv(index=False))
        result = run("ingest", job(options, top), *flags)
        summary = json.loads(result.stdout)
        assert summary["ok"] == (result.exit_code == 0)
        return result.exit_code, *summary["sources"]

    return invoke
