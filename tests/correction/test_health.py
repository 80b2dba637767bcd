import pandas as pd
import pytest

from tests.helpers import NAN, counts, read


@pytest.mark.parametrize(
    ("frame", "cadence"),
    [
        (counts(days=30), "daily"),
        (counts(days=8, freq="7D"), "weekly"),
        (counts(days=8, freq="ME"), "monthly"),
        (counts(([0] * 6 + [700]) * 5), "weekly on a daily grid"),
        (pd.concat([counts(days=28), counts(days=5, freq="7D", start="2021-04-04")]), "daily and weekly"),
        (counts(days=1), "single row"),
    ],
)
def test_cadence(frame, cadence):
    assert frame.testcorr.check()["cadence"].tolist() == [cadence]


def test_span_coverage_and_flags():
    row = counts(tests=[10_100] * 5 + [NAN] * 15, location="A").testcorr.check().iloc[0]
    assert [str(row[name].date()) for name in ("start", "end", "last_test")] == [
        "2021-03-01",
        "2021-03-20",
        "2021-03-05",
    ]
    assert (row["cases"], row["test_coverage"]) == (2000, 0.25)
    assert row["flags"] == {"tests_carried": 14, "no_tests": 1}


def test_it_says_how_the_file_was_understood():
    row = read("date;cases\n13/03/2021;5\n14/03/2021;6\n").testcorr.check().iloc[0]
    assert (row["layout"], row["encoding"], row["date_order"]) == ("plain", "utf-8", "day first")
