"""What holds for any counts. Each seed makes a small panel with blanks, skipped days and, if asked, revisions."""

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from tests.helpers import counts, same

pytestmark = pytest.mark.parametrize("seed", range(15))


def place(rng, name, *, revisions=True, scale=1.0):
    days = int(rng.integers(20, 220))
    cases = rng.poisson(rng.uniform(1, 300), days) * scale
    tests = rng.poisson(rng.uniform(50, 9000), days) * scale
    cases[rng.random(days) < 0.03 * revisions] *= -3
    cases[1:][rng.random(days - 1) < 0.05] = np.nan
    tests[rng.random(days) < rng.choice([0, 0.1, 0.7])] = np.nan
    frame = counts(cases, tests, freq=rng.choice(["D", "D", "7D"]), population=2e5 * scale, location=name)
    return frame[rng.random(days) > rng.choice([0, 0.15])]


def panel(seed, **options):
    rng = np.random.default_rng(seed)
    return rng, pd.concat([place(rng, name, **options) for name in "ABC"], ignore_index=True)


def test_ascertainment_is_between_rho_and_one(seed):
    rng, frame = panel(seed)
    rho = rng.uniform(0.01, 1)
    daily = frame.testcorr.correct(rho=rho, gamma=rng.uniform(0.05, 2))
    assert daily["ascertainment"].between(rho, 1).all()
    assert daily["infections"].between(0, np.inf, "left").tolist() == frame["cases"].notna().tolist()


def test_more_negative_tests_never_lower_ascertainment(seed):
    rng, frame = panel(seed)
    more = frame.assign(tests=frame["tests"] + rng.integers(0, 5000, len(frame)) * (rng.random(len(frame)) < 0.3))
    assert (more.testcorr.correct()["ascertainment"] >= frame.testcorr.correct()["ascertainment"] - 1e-12).all()


def test_the_order_of_rows_changes_nothing(seed):
    _, frame = panel(seed)
    shuffled = frame.sample(frac=1, random_state=seed)
    expected = frame.testcorr.correct().testcorr.accumulate().loc[shuffled.index]
    assert_frame_equal(shuffled.testcorr.correct().testcorr.accumulate(), expected, check_exact=True)


def test_another_place_changes_nothing_however_large(seed):
    rng, frame = panel(seed)
    both = pd.concat([place(rng, "Huge", scale=1e9 / 3), frame]).testcorr.correct().testcorr.accumulate()
    assert_frame_equal(both.iloc[-len(frame) :], frame.testcorr.correct().testcorr.accumulate(), rtol=1e-12)


def test_later_days_change_no_earlier_row(seed):
    rng, frame = panel(seed, revisions=False)
    whole = frame.testcorr.correct()
    second_report = frame.dropna(subset="tests").groupby("location")["date"].nth(1)
    for last in rng.choice(frame.loc[frame["date"] >= second_report.max(), "date"], 4):
        early = frame[frame["date"] <= last]
        assert_frame_equal(early.testcorr.correct(), whole.loc[early.index], rtol=1e-12)


def test_revisions_keep_the_total(seed):
    _, frame = panel(seed)
    frame.loc[frame.groupby("location").head(1).index, "cases"] = 20_000
    totals = frame.testcorr.correct(rho=1).groupby("location")[["cases", "infections"]].sum()
    same(totals["infections"], totals["cases"])


def test_the_callers_frame_is_untouched(seed):
    _, frame = panel(seed)
    before = frame.copy()
    daily = frame.testcorr.correct()
    assert_frame_equal(daily[frame.columns], before)
    daily.loc[:, "cases"] = -1.0
    assert_frame_equal(frame, before)
    assert frame.attrs == {}
