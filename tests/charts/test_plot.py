import io
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from matplotlib import dates, pyplot
from matplotlib.figure import Figure

from epicorrect import DataError
from tests.helpers import NAN, counts, same


@pytest.fixture
def ax():
    return Figure(layout="constrained").add_subplot()


def drawn(ax, line=0):
    values = np.asarray(ax.lines[line].get_ydata(), float)
    return values[~np.isnan(values)]


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize(
    "frame",
    [
        counts(100, NAN, days=70),
        counts(700, NAN, days=10, freq="7D"),
        counts([0, 0, 0, 0, 0, 0, 700] * 10, NAN),
        counts([NAN, NAN, NAN, NAN, NAN, NAN, 700] * 10, NAN),
    ],
)
def test_incidence_is_per_day_however_cases_are_reported(ax, frame):
    assert frame.testcorr.correct().testcorr.plot(ax=ax) is ax
    same(drawn(ax), 200)
    same(drawn(ax, 1), 100)
    assert len(drawn(ax)) > 55
    assert ax.get_ylabel() == "People per day"


def test_several_places_are_per_head_and_their_names_stay_text(ax):
    names = ["$\\broken{$", "_hidden"]
    frame = pd.concat(
        [counts(10, NAN, days=5, location=names[0]), counts(10, NAN, days=5, population=1e5, location=names[1])]
    )
    frame.testcorr.correct().testcorr.plot(ax=ax)
    same([drawn(ax, 0)[0], drawn(ax, 2)[0]], [2, 20])
    assert legend(ax)[:2] == names
    ax.figure.savefig(io.BytesIO())


def test_only_the_stretch_without_tests_is_shaded(ax):
    counts(100, [5000] * 10 + [NAN] * 30 + [5000] * 10).testcorr.correct().testcorr.plot("testing", ax=ax)
    (span,) = ax.patches
    assert (span.get_x(), span.get_width()) == (dates.date2num(pd.Timestamp("2021-03-24 12:00")), 16)
    same(drawn(ax), 5)
    assert "No test counts" in legend(ax)


def test_a_survey_of_recent_infections_stands_on_the_earlier_estimate(ax):
    survey = {"start": "2021-04-13", "end": "2021-04-15", "prevalence": 0.05, "lower": 0.04, "upper": 0.07}
    surveys = pd.DataFrame([survey | {"since": "2021-03-11"}])
    counts(1000, NAN, days=60).testcorr.correct().testcorr.plot("totals", ax=ax, surveys=surveys)
    point, _, (bar,) = ax.containers[0]
    assert pd.Timestamp(point.get_xdata()[0]) == pd.Timestamp("2021-03-31")
    same([*point.get_ydata(), *bar.get_segments()[0][:, 1]], [7, 6, 9])
    same(drawn(ax)[-1], 12)


@pytest.mark.parametrize("days", [1, 2, 40])
def test_all_charts_have_titles_and_units(days):
    axes = counts(days=days, variant_share=0.5).testcorr.correct(interval=0.9).testcorr.plot("all")
    axes[0].figure.savefig(io.BytesIO())
    pyplot.close(axes[0].figure)
    assert [bool(ax.get_title("left") and ax.get_xlabel() and ax.get_ylabel()) for ax in axes] == [True] * 5


@pytest.mark.parametrize(
    ("places", "kind", "words"),
    [(1, "total", "Did you mean totals"), (1, "variants", "needs one series"), (9, "totals", "holds 8 series")],
)
def test_errors_leave_no_empty_figure(places, kind, words):
    daily, before = (
        pd.concat(counts(days=3, location=str(each)) for each in range(places)).testcorr.correct(),
        pyplot.get_fignums(),
    )
    with pytest.raises(DataError, match=words):
        daily.testcorr.plot(kind)
    assert pyplot.get_fignums() == before


def test_without_a_display(tmp_path):
    bare = {name: value for name, value in os.environ.items() if "DISPLAY" not in name and name != "MPLBACKEND"}
    code = "import epicorrect; epicorrect.example_counts().testcorr.correct().testcorr.plot().figure.savefig('a.png')"
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=bare, check=True)
    assert (tmp_path / "a.png").stat().st_size > 10_000


@pytest.mark.parametrize("dropped", [False, True])
def test_a_long_gap_is_no_dip(ax, dropped):
    frame = counts([100] * 30 + [NAN] * 20 + [100] * 30, NAN)
    (frame.dropna(subset="cases") if dropped else frame).testcorr.correct().testcorr.plot(ax=ax)
    same(drawn(ax), [200] * 48)
