"""Dask frames and ``--scheduler``, on a real cluster of processes on loopback."""

import io
import subprocess
import sys
import time
import warnings

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster

import epicorrect.dask
from epicorrect import DataError, DataWarning
from tests.helpers import NAN, counts

pytestmark = pytest.mark.xdist_group("cluster")


@pytest.fixture(scope="module")
def cluster():
    own = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(n_workers=2, threads_per_worker=1, **own) as running:
        yield running


@pytest.fixture(params=["threads", "cluster"])
def scheduler(request):
    if request.param == "threads":
        yield
    else:
        with Client(request.getfixturevalue("cluster")):
            yield


@pytest.fixture(scope="module")
def frame():
    """Shuffled, so that every place straddles every partition. One place has no population, and one no cases."""
    rng = np.random.default_rng(0)
    rows = pd.concat(
        counts(rng.poisson(50, 40), 3000, location=place, age=age, population=NAN if place == "FIN" else 1e5)
        for place in ("DNK", "FIN", "HUN", "NOR")
        for age in ("young", "old")
    ).sample(frac=0.9, random_state=0)
    rows = rows.set_axis(rng.integers(0, 99, len(rows))).rename_axis("id")
    cases = np.where(rng.random(len(rows)) < 0.03, -20, rows["cases"])
    return rows.assign(cases=np.where(rows["location"] == "NOR", NAN, cases), tests=rows["tests"].mask(cases % 9 == 0))


def split(frame, parts=5):
    return dd.from_pandas(frame, npartitions=parts, sort=False)


def assert_equal(lazy, expected):
    actual = lazy.compute()
    assert list(lazy.columns) == list(expected.columns)
    pd.testing.assert_frame_equal(actual, expected, check_dtype=False, check_exact=True)


@pytest.mark.parametrize("options", [{}, {"method": "adaptive", "interval": 0.9, "split": True}, {"population": 5e5}])
def test_equal_to_pandas_in_values_order_and_index(scheduler, frame, options):
    expected = frame.testcorr.correct(by="age", **options)
    lazy = split(frame).testcorr.correct(by="age", **options)
    assert_equal(lazy, expected)
    assert_equal(lazy.testcorr.accumulate(), expected.testcorr.accumulate())


@pytest.mark.parametrize("parts", [1, 4])
def test_one_series_with_its_own_names_and_a_date_index(scheduler, parts):
    lab = counts(range(30)).rename(columns={"cases": "pos"}).set_index("date").drop(columns="population")
    options = {"cases": "pos", "population": 1e5}
    lazy = dd.from_pandas(lab, npartitions=parts).testcorr.correct(**options).testcorr.accumulate()
    assert_equal(lazy, lab.testcorr.correct(**options).testcorr.accumulate())


def test_nothing_is_computed_until_asked(frame):
    def refuse(*_, **__):
        raise AssertionError("computed")

    with dask.config.set(scheduler=refuse):
        assert "attack_rate" in split(frame).testcorr.correct(by="age").testcorr.accumulate().columns


def test_errors(scheduler, frame):
    with pytest.raises(DataError, match="Did you mean cases"):
        split(frame).testcorr.correct(cases="case")
    with pytest.raises(DataError, match="must be a number or a column's name"):
        split(frame).testcorr.correct(rho=frame["tests"])
    with pytest.raises(DataError, match="Repeated rows"):
        split(frame).testcorr.correct().compute()


def test_warnings_reach_the_user(scheduler, frame):
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always", DataWarning)
        split(frame).testcorr.correct(by="age").compute()
        deadline = time.monotonic() + 30
        while not any("no_population (FIN" in str(each.message) for each in told):
            assert time.monotonic() < deadline
            time.sleep(0.05)


def test_pandas_users_do_not_import_dask():
    code = "import sys, epicorrect; assert not {'dask', 'pandera', 'matplotlib', 'requests', 'scipy'} & {*sys.modules}"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize("partition_on", [None, "Country", "age"])
def test_the_command_gives_the_same_with_and_without_a_cluster(cluster, run, frame, tmp_path, partition_on):
    names = {"DNK": "Denmark", "FIN": "Finland", "HUN": "Hungary", "NOR": "Norway"}
    table = frame.assign(location=frame["location"].map(names)).rename(columns={"location": "Country", "cases": "pos"})
    table.to_parquet(tmp_path / "one.parquet", index=False)
    split(table).to_parquet(tmp_path / "parts", write_index=False, partition_on=partition_on)
    options = ["--by", "age", "--column", "cases=pos", "--start", "2021-03-05", "-l", "DNK,FIN", "--rho", 0.4]
    expected = run("correct", tmp_path / "one.parquet", *options).stdout
    assert run("correct", tmp_path / "parts", *options).stdout == expected

    options += ["--scheduler", cluster.scheduler_address]
    assert run("correct", tmp_path / "parts", *options).stdout == expected
    for _ in range(2):
        assert run("correct", tmp_path / "parts", *options, "-o", tmp_path / "out").exit_code == 0
    written = pd.read_parquet(tmp_path / "out").sort_values(["location", "age", "date"])
    np.testing.assert_allclose(written["attack_rate"], pd.read_csv(io.StringIO(expected))["attack_rate"])
    assert sorted(each.name for each in tmp_path.iterdir()) == ["one.parquet", "out", "parts"]


def test_the_command_loses_nothing(cluster, run, frame, file, tmp_path):
    split(frame).to_parquet(parts := tmp_path / "parts")
    own, address = file("mine", "own/notes.txt"), ["--scheduler", cluster.scheduler_address]
    for options in (["-o", parts], ["-o", own.parent], ["--cumulative"], ["--population", own]):
        assert run("correct", parts, *address, *options).exit_code == 2
    old = file(b"the last result", "out/part.0.parquet")
    assert run("correct", parts, *address, "-o", old.parent).exit_code == 2  # anyone's parts have such names
    assert run("correct", parts, "-o", parts / "out.parquet").exit_code == 2
    file("", "out/_epicorrect")
    result = run("correct", parts, *address, "-o", old.parent)
    assert (result.exit_code, "Repeated rows" in result.stderr) == (1, True)
    assert (old.read_bytes(), own.read_text()) == (b"the last result", "mine")


def test_a_scheduler_that_does_not_answer(run, frame, tmp_path, nowhere, monkeypatch):
    monkeypatch.setattr("epicorrect.cli.cluster.CONNECT_SECONDS", 0.2)
    frame.to_parquet(tmp_path / "one.parquet")
    result = run("correct", tmp_path / "one.parquet", "--scheduler", nowhere.replace("http", "tcp"))
    assert (result.exit_code, "No Dask scheduler answers" in result.stderr) == (1, True)


def test_folder_names_stay_text_and_no_part_loses_a_column(tmp_path):
    for name, more in (("007", {}), ("NA", {"deaths": 2})):
        (tmp_path / f"region={name}").mkdir()
        counts(days=2, **more).to_parquet(tmp_path / f"region={name}/part.parquet")
    read = epicorrect.read(tmp_path)
    assert (read["location"].unique().tolist(), read["deaths"].sum()) == (["007", "NA"], 4)
