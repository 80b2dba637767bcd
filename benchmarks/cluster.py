"""Correct a panel that is larger than all the workers' memory together, on a cluster of local processes.

python benchmarks/cluster.py [PARTS]

Each part of the input holds ten days of every place, so that every place straddles all partitions.
"""

import logging
import subprocess
import sys
import tempfile
import threading
import warnings
from pathlib import Path

import dask
import numpy as np
import pandas as pd
import psutil
from distributed import LocalCluster
from speed import clean, seconds

import epicorrect

PLACES, DAYS, WORKERS, LIMIT = 60_000, 10, 2, 2_000_000_000  # bytes for each worker
BUFFERS = {"distributed.p2p.comm.buffer": "50MB", "distributed.p2p.storage.buffer": "50MB"}  # or they take it all


def write_panel(folder: Path, parts: int) -> int:
    """Give the panel's size in memory."""
    size, rng = 0, np.random.default_rng(0)
    part = clean(PLACES, DAYS)
    for number in range(parts):
        dates = part["date"] + pd.Timedelta(days=DAYS * number)
        rows = part.assign(date=dates, cases=rng.poisson(20, len(part)).astype(float))
        rows.to_parquet(folder / f"part.{number}.parquet", index=False)
        size += rows.memory_usage(deep=True).sum()
    return size


def main(parts: int = 170) -> None:
    warnings.simplefilter("ignore", epicorrect.DataWarning)
    local = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with (
        dask.config.set(BUFFERS),
        tempfile.TemporaryDirectory() as scratch,
        LocalCluster(
            n_workers=WORKERS, threads_per_worker=1, silence_logs=logging.ERROR, memory_limit=LIMIT, **local
        ) as cluster,
    ):
        (source := Path(scratch, "in")).mkdir()
        size, target = write_panel(source, parts), Path(scratch, "out")
        workers, peaks, done = [psutil.Process(each.pid) for each in cluster.workers.values()], [0], threading.Event()

        def watch() -> None:
            while not done.wait(0.1):
                peaks.extend(each.memory_info().rss for each in workers)

        threading.Thread(target=watch, daemon=True).start()
        command = [sys.executable, "-m", "epicorrect", "correct", source, "-o", target]
        took = seconds(lambda: subprocess.run([*command, "--scheduler", cluster.scheduler_address], check=True))
        done.set()
        assert all(each.is_running() for each in workers), "A worker was restarted."

        some = [("location", "in", [f"place {each:05}" for each in range(0, PLACES, 1000)])]
        counts, result = (
            pd.read_parquet(each, filters=some).sort_values(["location", "date"]) for each in (source, target)
        )
        expected = counts.testcorr.correct().testcorr.accumulate()
        np.testing.assert_array_equal(result["attack_rate"], expected["attack_rate"])

        def alone() -> None:
            pd.read_parquet(
                [source / f"part.{each}.parquet" for each in range(parts // 10)]
            ).testcorr.correct().testcorr.accumulate().to_parquet(Path(scratch, "alone.parquet"))

        print(f"{PLACES * DAYS * parts:,} rows, {size / 1e9:.1f} GB: {size / LIMIT / WORKERS:.1f}x all workers' limits")
        print(f"A worker's peak: {max(peaks) / LIMIT:.2f}x its limit")
        print(f"{took:.0f} s: {took / seconds(alone) / 10:.1f}x, per row, one process on a tenth of the days")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
