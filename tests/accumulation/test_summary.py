import pandas as pd
import pytest

from epicorrect import DataError
from tests.helpers import NAN, counts, same


def test_figures_known_by_hand():
    untested = counts(1000, NAN, days=10, location="A")
    weekly = counts(70, 7000, days=3, freq="7D", location="B")
    table = pd.concat([untested, weekly]).testcorr.correct(interval=0.9).testcorr.summary()
    first, second = table.to_dict("records")
    names = ["cases", "reported", "infections", "attack_rate", "factor", "factor_lower", "factor_upper", "unmeasured"]
    same([first[name] for name in names], [10_000, 0.01, 20_000, 0.02, 2, 1 / 0.7, 1 / 0.3, 1])
    assert (first["flags"], pd.isna(first["last_test"])) == ({"no_tests": 10}, True)
    assert (second["test_rate"], second["last_test"]) == (0.001, pd.Timestamp("2021-03-15"))


def test_it_agrees_with_the_running_totals_under_the_users_names():
    own = counts(days=30, share=0.5).rename(columns={"cases": "pos", "tests": "swabs"}).drop(columns="population")
    daily = own.set_index("date").testcorr.correct(cases="pos", tests="swabs", population=1e6, variant_share="share")
    (row,) = daily.testcorr.summary().to_dict("records")
    same(row["attack_rate"], daily.testcorr.accumulate()["attack_rate"].iloc[-1])
    same(row["factor"], row["infections"] / 1500)


def test_counts_must_be_corrected_first():
    with pytest.raises(DataError, match=r"correct\(\) first"):
        counts(days=3).testcorr.summary()
