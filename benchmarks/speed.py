"""Time and memory, each as a ratio to something measured beside it in the same run.

python benchmarks/speed.py [OWID_FILE]

With OWID's legacy file, the command line is timed too. The panel is synthetic: every US county over the pandemic.
"""

import multiprocessing
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import epicorrect

PLACES, DAYS, RUNS = 3200, 1100, 7
Work = Callable[[], object]


def clean(places: int = PLACES, days: int = DAYS, first: int = 0) -> pd.DataFrame:
    rng, names = np.random.default_rng(first), pd.Series([f"place {first + each:05}" for each in range(places)])
    frame = pd.DataFrame({"location": names.repeat(days).reset_index(drop=True)})
    return frame.assign(
        date=np.tile(pd.date_range("2020-01-01", periods=days), places),
        cases=rng.poisson(20, len(frame)).astype(float),
        tests=rng.poisson(900, len(frame)).astype(float),
        population=100_000.0,
    )


def messy(frame: pd.DataFrame) -> pd.DataFrame:
    """Shuffled, with 2% of rows gone, 5% of tests missing and a negative count in one row of a thousand."""
    rng = np.random.default_rng(1)
    tests, cases = (rng.random(len(frame)) < share for share in (0.05, 0.001))
    spoilt = frame.assign(tests=frame["tests"].mask(tests), cases=frame["cases"].mask(cases, -30))
    return spoilt.sample(frac=0.98, random_state=1, ignore_index=True)


def by_hand(frame: pd.DataFrame) -> pd.DataFrame:
    """What an analyst would write for clean daily data, with no checks."""
    rows = frame.sort_values(["location", "date"])

    def window(values: pd.Series, days: int) -> "pd.api.typing.RollingGroupby":
        return values.groupby(rows["location"]).rolling(days, min_periods=1)

    pool = rows["population"] - (window(rows["cases"], 181).sum().droplevel(0) - rows["cases"])
    a = 3 * window(rows["tests"] - rows["cases"], 7).mean().droplevel(0) / pool
    share = 1 - 0.5 / (1 + a) ** 3
    return rows.assign(a=a, ascertainment=share, infections=rows["cases"] / share)


def seconds(work: Work) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def show(name: str, work: Work, beside: Work, scale: float = 1, runs: int = RUNS) -> None:
    """The median ratio of alternating runs, after one of each to warm up."""
    pairs = np.array([(seconds(work), seconds(beside)) for _ in range(runs + 1)])[1:]
    ours, theirs = np.median(pairs, axis=0)
    print(f"{name:<46}{np.median(pairs[:, 0] / pairs[:, 1]) / scale:6.2f}x  ({ours:.3f} s beside {theirs:.3f} s)")


def process(*arguments: object) -> Work:
    return lambda: subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)


def memory(spoil: bool) -> float:
    """How far the process grows during correct(), over the frame's size. Linux only."""

    def resident(field: str) -> int:
        return 1024 * int(Path("/proc/self/status").read_text().partition(f"{field}:")[2].split()[0])

    import pyarrow

    frame = messy(clean()) if spoil else clean()
    warnings.simplefilter("ignore", epicorrect.DataWarning)
    frame.head(99).testcorr.correct()
    pyarrow.default_memory_pool().release_unused()
    Path("/proc/self/clear_refs").write_text("5")  # forget the peak so far
    before = resident("VmRSS")
    frame.testcorr.correct()
    return (resident("VmHWM") - before) / frame.memory_usage(deep=True).sum()


def main(owid: str | None = None) -> None:
    warnings.simplefilter("ignore", epicorrect.DataWarning)
    frame = clean()
    usual, result = frame.testcorr.correct, frame.testcorr.correct()
    np.testing.assert_allclose(result["infections"], by_hand(frame)["infections"], rtol=1e-9)
    show("Clean, beside hand-written pandas", usual, lambda: by_hand(frame))
    show("Messy, beside clean", messy(frame).testcorr.correct, usual)
    show("Adaptive with an interval, beside clean", lambda: usual(method="adaptive", interval=0.9), usual)
    full = frame.assign(deaths=(frame["cases"] > 25).astype(float), median_age=40.0).testcorr
    show("The same with deaths and ages", lambda: full.correct(method="adaptive", interval=0.9), usual)
    show("Ten times the rows, per row", clean(10 * PLACES).testcorr.correct, usual, 10, runs=3)
    show("100,000 series of 35 days, per row", clean(100_000, 35).testcorr.correct, usual, 3_500_000 / len(frame))
    added = [result[name].to_numpy() for name in ("a", "ascertainment", "infections")]
    show("Clean, beside copying its three numeric columns", usual, lambda: [each.copy() for each in added])
    one = clean(1)
    show("One place, beside hand-written pandas", one.testcorr.correct, lambda: by_hand(one), runs=50)
    for spoil in (False, True) if sys.platform == "linux" else ():
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            name = f"Extra peak memory, {'messy' if spoil else 'clean'}, over the input"
            print(f"{name:<46}{pool.apply(memory, [spoil]):6.2f}x")
    show(
        "import epicorrect, beside pandas", process("-c", "import epicorrect"), process("-c", "import pandas"), runs=21
    )
    if owid:
        with tempfile.TemporaryDirectory() as folder:
            command = process("-m", "epicorrect", "correct", owid, "-o", f"{folder}/out.parquet")
            show("The command, beside read_csv", command, process("-c", f"import pandas; pandas.read_csv({owid!r})"))


if __name__ == "__main__":
    main(*sys.argv[1:])
