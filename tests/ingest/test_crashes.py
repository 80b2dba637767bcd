"""Real processes, killed at each step, starved of disk, and run side by side.

They are forked from one that has done the imports, which makes a hundred runs affordable.
"""

import itertools
import json
import multiprocessing
import os
import shutil
import signal
import sys
import time

import pytest

import epicorrect
from epicorrect.cli import main
from epicorrect.ingest.store import vintages
from epicorrect.ingest.writer import locked
from tests.helpers import counts

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL and resource limits")


def nightly(job, kill_at=None, file_size=None):
    """One run, which dies just before its ``kill_at``-th step in the store."""
    import resource

    steps = itertools.count()

    def watch(event, arguments):
        touches = event.startswith(("open", "os.", "shutil.")) and "/store" in str(arguments[:1])
        if (touches or event in ("os.remove", "os.rmdir", "flush")) and next(steps) == kill_at:
            os.kill(os.getpid(), signal.SIGKILL)

    flush = os.fsync
    os.fsync = lambda handle: (sys.audit("flush"), flush(handle))
    sys.addaudithook(watch)
    sys.stdout = sys.stderr = open(os.devnull, "w")  # noqa: PTH123, SIM115
    if file_size:
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (file_size, file_size))
    main(["ingest", str(job)])


@pytest.fixture(scope="module")
def start():
    context = multiprocessing.get_context("forkserver")
    lazy = ["epicorrect.adapters.counts", "pandera.backends.pandas.container", "pyarrow.dataset", "pyarrow.parquet"]
    context.set_forkserver_preload(["pytest", "epicorrect.cli.jobs", *lazy])

    def started(*arguments, **options):
        process = context.Process(target=nightly, args=arguments, kwargs=options)
        process.start()
        return process

    return started


def status(process):
    process.join(120)
    return process.exitcode


def lengths(store):
    return [len(each.read()[0]) for each in vintages(store / "lab")]


@pytest.mark.slow
def test_a_kill_at_any_step_loses_nothing(start, ingest, job, file, tmp_path):
    store, before = tmp_path / "store", tmp_path / "before"
    ingest(counts(days=10))
    ingest(counts(days=11))
    shutil.copytree(store, before)
    seen = []
    for step in itertools.count():
        shutil.rmtree(store)
        shutil.copytree(before, store)
        file(counts(days=12).to_csv(index=False))
        if (code := status(start(job(top="keep = 2"), kill_at=step))) == 0:
            break
        assert code == -signal.SIGKILL
        seen.append(tuple(lengths(store)))
        assert len(epicorrect.read_store(store, "lab")) == seen[-1][-1]
        assert len(epicorrect.read(store / "lab/latest.parquet")) in (11, 12)

        code, summary = ingest(counts(days=12), top="keep = 2")
        assert (code, summary["warnings"], lengths(store)) == (0, [], [11, 12])
        assert len(epicorrect.read(store / "lab/latest.parquet")) == 12
        assert {each.name for each in (store / ".work").iterdir()} <= {"lab.lock"}
    assert list(dict.fromkeys(seen)) == [(10, 11), (10, 11, 12), (11, 12)]
    assert len(seen) > 20


@pytest.mark.parametrize("size", [1, 3000])
def test_a_full_disk_leaves_the_store_as_it_was(start, ingest, job, file, tmp_path, size):
    ingest(counts(days=10))
    file(counts(days=11).to_csv(index=False))
    assert status(start(job(top="keep = 1"), file_size=size)) == 1
    assert lengths(tmp_path / "store") == [10]
    assert ingest(counts(days=11))[1]["status"] == "stored"


def test_runs_side_by_side_store_each_result_once_while_a_reader_reads(start, ingest, job, file, tmp_path):
    store = tmp_path / "store"
    ingest(counts(days=10))
    file(counts(days=11).to_csv(index=False))
    assert [status(each) for each in [start(tmp_path / "job.toml") for _ in range(4)]] == [0] * 4
    assert lengths(store) == [10, 11]

    rhos = [0.1, 0.2, 0.3, 0.4, 0.6, 0.7]
    runs = [start(shutil.copy(job(f"rho = {rho}"), tmp_path / f"{rho}.toml")) for rho in rhos]
    assert [status(each) for each in runs] == [0] * 6
    stored = [json.loads((each.folder / "manifest.json").read_text()) for each in vintages(store / "lab")]
    assert [each["vintage"] for each in stored] == list(range(1, 9))
    assert sorted(each["parameters"]["rho"] for each in stored[2:]) == rhos

    runs = [start(shutil.copy(job(f"rho = {rho}", "keep = 1"), tmp_path / f"{rho}.toml")) for rho in rhos]
    deadline = time.monotonic() + 120
    while any(each.is_alive() for each in runs) and time.monotonic() < deadline:
        assert len(epicorrect.read_store(store, "lab")) == 11
    assert ([status(each) for each in runs], lengths(store)) == ([0] * 6, [11])


def test_a_run_that_cannot_get_the_lock_says_so(ingest, tmp_path):
    with locked(tmp_path / "store", "lab", 0):
        code, summary = ingest(counts(days=10), "--wait", 0.1)
    assert (code, "Another run" in summary["error"]) == (1, True)
