from pandas.testing import assert_frame_equal

import epicorrect
from tests.helpers import no_warnings, same


def test_the_correction_recovers_the_simulated_truth():
    with no_warnings():
        daily = epicorrect.example_counts().testcorr.correct()
    totals = daily.groupby("location")[["infections", "true_infections"]].sum()
    same(totals["infections"], totals["true_infections"], rtol=0.02)
    same(daily.testcorr.compare(epicorrect.example_surveys())["ratio"], 1, rtol=0.1)


def test_it_is_repeatable_and_labelled():
    assert_frame_equal(epicorrect.example_counts(), epicorrect.example_counts())
    assert epicorrect.example_counts()["location"].str.endswith("(simulated)").all()
