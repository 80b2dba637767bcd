"""``store-1`` was written by release 0.1.0 from invented counts. Every later release must open it: never rewrite it."""

import shutil
from datetime import date, datetime
from pathlib import Path

import pandas as pd
import pytest

from epicorrect import DataError, read_store
from tests.helpers import same

STORE = Path(__file__).parent / "store-1"
COUNTS = """date,location,age,cases,tests,population
2021-03-01,DNK,young,100,10100,1000000
2021-03-02,DNK,young,130,10130,1000000
2021-03-03,DNK,young,90,10090,1000000
2021-03-01,DNK,old,50,,500000
2021-03-02,DNK,old,60,,500000
"""


def test_format_1_opens_whole():
    latest = read_store(STORE, "lab")
    assert latest.shape == (5, 19)
    assert latest["cases"].tolist() == [50, 60, 100, 130, 90]
    same(latest["infections"][:3], [100, 120, 100 / (1 - 0.5 / 1.03**3)])
    assert latest["flag"].tolist() == ["no_tests"] * 2 + [""] * 3
    assert latest.attrs["epicorrect"]["vintage"] == {"number": 2, "time": "2026-12-21T14:42:02Z"}
    assert latest.testcorr.check()["age"].tolist() == ["old", "young"]


def test_format_1_can_be_added_to(ingest, tmp_path):
    shutil.copytree(STORE, tmp_path / "store")
    options = 'by = "age"\ninterval = 0.9'
    assert ingest(COUNTS, options=options)[1]["status"] == "unchanged"
    summary = ingest(COUNTS.replace("90,", "95,", 1), options=options)[1]
    assert (summary["vintage"][:6], summary["revised"]) == ("000003", 1)
    assert len(read_store(tmp_path / "store", "lab", "2026-12-21T14:42:00")) == 4


@pytest.mark.parametrize(
    ("as_of", "rows"),
    [
        ("2026-12-21", 5),
        (date(2026, 12, 21), 5),
        (pd.Timestamp("2026-12-21"), 5),
        ("2026-12-21 14:42:01", 4),
        (datetime(2026, 12, 21, 14, 42, 2), 5),
        ("000001-20261221T144157Z", 4),
        ("2026-12-21T15:42:00+01:00", 4),
    ],
)
def test_what_was_known_at_a_time(as_of, rows):
    assert len(read_store(str(STORE), "lab", as_of=as_of)) == rows


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((STORE, "lab", "2026-12-20"), "Its first is from 2026-12-21 14:41 UTC"),
        ((STORE, "lab", "2026-12-21 00:00"), "Its first is from"),
        ((STORE, "lab", datetime(2026, 12, 21)), "Its first is from"),
        ((STORE, "lab", "01/02/2027"), "as_of must be a date such as"),
        ((STORE, "lab", 2027), "as_of must be a date such as"),
        ((STORE, "labs"), "Did you mean lab"),
        ((STORE, "../store-1/lab"), "cannot name a source"),
        ((STORE / "none", "lab"), "There is no store"),
    ],
)
def test_errors(arguments, words):
    with pytest.raises(DataError, match=words):
        read_store(*arguments)
