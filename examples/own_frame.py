"""A pipeline on a frame with its own column names, a date index, age groups, and a rho for each. The data is invented.

python examples/own_frame.py
"""

import numpy as np
import pandas as pd

import epicorrect  # noqa: F401  (registers df.testcorr)


def invented_lab_results() -> pd.DataFrame:
    rng = np.random.default_rng(1)
    days = pd.date_range("2022-01-01", periods=60, name="sampled")
    wave = np.exp(-(((np.arange(60) - 30) / 12) ** 2))
    return pd.concat(
        pd.DataFrame(
            {"age": age, "pos": rng.poisson(peak * wave), "swabs": rng.poisson(swabs, 60), "residents": residents},
            index=days,
        )
        for age, peak, swabs, residents in [("0-19", 400, 9000, 110_000), ("20+", 900, 12_000, 390_000)]
    )


def main() -> None:
    daily = (
        invented_lab_results()
        .assign(symptomatic=lambda frame: frame["age"].map({"0-19": 0.3, "20+": 0.5}))
        .testcorr.correct(cases="pos", tests="swabs", population="residents", by="age", rho="symptomatic")
        .testcorr.accumulate()
    )
    print(daily.groupby("age")[["cumulative_cases", "cumulative_infections", "attack_rate"]].last().round(3))

    surveys = pd.DataFrame(
        {"age": ["0-19", "20+"], "prevalence": [0.13, 0.08], "lower": [0.11, 0.07], "upper": [0.15, 0.09]}
    ).assign(start="2022-02-28", end="2022-03-06")
    print(daily.testcorr.compare(surveys)[["age", "prevalence", "reported", "estimate", "within"]].round(3))


if __name__ == "__main__":
    main()
