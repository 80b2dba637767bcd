"""Figures computed independently of this package, from the publishers' files."""

import io

import numpy as np
import pandas as pd
import pytest

import epicorrect

WAVE = ["--start", "2021-11-01", "--end", "2022-04-30", "--population", "5800000"]
DATES = ["2022-01-04", "2022-01-18", "2022-02-01", "2022-02-15", "2022-03-01", "2022-03-15", "2022-04-30"]


@pytest.fixture
def wave(run, data):
    def correct(*options):
        result = run("correct", data / "ssi/2023-02", *WAVE, *options)
        return pd.read_csv(io.StringIO(result.stdout), index_col="date")

    return correct


def test_the_danish_table(wave, data):
    variants = data / "ssi/variant-pcr-2022-01-24.csv"
    for options, percent in [
        ([], [12.74, 21.24, 35.43, 50.87, 60.56, 65.79, 70.33]),
        (["--no-antigen"], [14.56, 24.51, 41.02, 58.21, 68.51, 73.87, 78.41]),
        (["--no-antigen", "--variants", variants], [7.50, 17.23, 33.73, 50.91, 61.22, 66.57, 71.12]),
    ]:
        assert (100 * wave(*options).loc[DATES, "attack_rate"]).round(2).tolist() == percent


def test_one_danish_day_and_the_two_peaks(wave):
    daily = wave()
    day = daily.loc["2022-02-01"]
    assert (round(day["a"], 6), round(day["ascertainment"], 6), round(day["infections"], 1)) == (
        0.178357,
        0.694410,
        66_681.1,
    )
    assert round(daily["cases"].sum() / 58_000, 2) == 46.98
    smooth = daily[["cases", "infections"]].rolling(7, center=True).mean()
    assert (smooth["2022-02-01":"2022-02-28"].max() / smooth["2022-01-01":"2022-01-31"].max()).round(2).tolist() == [
        1.03,
        1.14,
    ]


def test_five_of_six_donor_rounds(run, data):
    assert "inside the interval of 5 of 6 surveys" in run("report", "--source", data / "ssi/2023-02", *WAVE).stdout


def test_every_country_in_one_call(data):
    daily = epicorrect.read(data / "owid/2022-01.csv.gz").testcorr.correct()
    assert daily["location"].nunique() == 225
    known = daily["cases"].notna() & daily["population"].notna()
    assert daily["infections"].between(0, np.inf, "left").equals(known)
    autumn = daily[daily["date"].between("2020-10-01", "2021-02-01")].groupby("location")
    assert (100 * autumn["cases"].sum() / autumn["population"].last())[["DNK", "HUN"]].round(2).tolist() == [2.94, 3.55]


def test_the_slides_factor_lies_between_ours(wave):
    factors = [daily["infections"].sum() / daily["cases"].sum() for daily in (wave(), wave("--no-antigen"))]
    assert np.round(factors, 2).tolist() == [1.50, 1.67]


def test_figure_8_gives_daily_positives_per_100(data):
    counts = epicorrect.read(data / "owid/2022-01.csv.gz", locations=["DNK", "HUN"])
    places = counts[counts["date"].between("2020-10-01", "2021-02-01")].groupby("location")
    assert (100 * places["cases"].mean() / places["population"].last()).round(3).tolist() == [0.024, 0.029]


def test_figure_11_counts_pcr_only(wave):
    pcr, both = (daily.loc[:"2022-03-01", "tests"].mean() / 58_000 for daily in (wave("--no-antigen"), wave()))
    assert abs(pcr - 2.853) < abs(both - 2.853) / 10


def test_antigen_tests_in_fewer_stages_lie_between_all_and_none(wave):
    options = (["--antigen-stages", 3], ["--antigen-stages", 2], ["--antigen-stages", 1], ["--no-antigen"])
    sizes = [round(100 * wave(*each)["attack_rate"].iloc[-1], 2) for each in options]
    assert 70.33 == sizes[0] < sizes[1] < sizes[2] < sizes[3]
