"""Print the tables of docs/accuracy.md, and draw its plot if a file is named (which needs matplotlib).

python benchmarks/accuracy.py FOLDER [PLOT.png]
"""

import sys
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pandas as pd
from fit_adaptive import fit, fit_width, robust
from panels import INPUTS, LAG, PANELS, Benchmark, load
from scipy.optimize import least_squares

from epicorrect.correction.uncertainty import Z90
from epicorrect.models import adaptive

PEERS = {
    "covid19_projections": "covid19-projections.com",
    "covidestim": "covidestim",
    "imperial": "Imperial College",
    "ihme": "IHME",
}
GIVEN = {"all": "Adaptive", "no deaths": "Adaptive, without deaths", "neither": "Adaptive, without deaths or age"}
GU_DAY_ZERO = pd.Timestamp("2020-02-12")


def show(rows: dict[str, list[str]], header: list[str]) -> None:
    lines = [header, ["---"] * len(header), *([name, *cells] for name, cells in rows.items())]
    print("\n".join(f"| {' | '.join(line)} |" for line in lines), end="\n\n")


def cells(values, form=".2f") -> list[str]:
    return ["" if pd.isna(value) else format(value, form) for value in values]


def by_place(data: Benchmark, values: np.ndarray) -> pd.Series:
    return pd.Series(values).groupby([data.surveys["panel"], data.surveys["location"]]).mean()


def per_panel(places: pd.Series) -> list[float]:
    return [*places.groupby("panel").mean()[list(PANELS)], places.mean()]


def one_factor(data: Benchmark) -> np.ndarray:
    """Cases times the constant that suits the other places best."""
    reported = data.to_surveys @ data.cases
    estimate = reported.copy()
    for place in data.surveys["location"].unique():
        own = (data.surveys["location"] == place).to_numpy()
        weights = data.weights() * ~own
        estimate[own] *= least_squares(lambda factor, w=weights: robust(data.off(factor * reported), w), 2).x
    return estimate


def gu(data: Benchmark) -> np.ndarray:
    """Youyang Gu's formula, with the positivity that the adaptive method sees."""
    days = np.maximum((data.counts["date"] - GU_DAY_ZERO).dt.days.to_numpy(), 0)
    return data.to_surveys @ (data.cases * (1000 / (days + 10) * np.sqrt(data.conditions["all"].positivity) + 2))


def closeness(data: Benchmark, paper: pd.DataFrame, infections: dict[str, np.ndarray]) -> None:
    estimates = {
        "Reported cases": data.to_surveys @ data.cases,
        "Cases times one constant": one_factor(data),
        "Gu's formula": gu(data),
        "Pedersen et al., the default": data.to_surveys @ paper["infections"].fillna(0),
        **{GIVEN[name]: data.to_surveys @ infections[name] for name in reversed(INPUTS)},
    }
    show(
        {name: cells(data.fold_error(estimate), ".3f") for name, estimate in estimates.items()}, ["Fold error", *PANELS]
    )
    rows = {}
    for column, name in PEERS.items():
        theirs = data.surveys[column].to_numpy()
        errors = (
            data.fold_error(np.where(np.isnan(theirs), np.nan, each)).dropna()
            for each in (theirs, estimates["Adaptive"])
        )
        rows[name] = [data.fold_error(theirs).idxmin(), str(data.surveys[column].count()), *cells(pd.concat(errors))]
    show(rows, ["Published estimate", "Panel", "Surveys", "Its fold error", "Adaptive, on the same"])


def intervals(
    data: Benchmark, paper: pd.DataFrame, constants: adaptive.Constants, infections: dict[str, np.ndarray]
) -> None:
    errors = {name: np.zeros(len(data.cases)) for name in ("all", "neither")}
    for place in data.surveys["location"].unique():
        without = fit_width(data, infections, (data.surveys["location"] != place).to_numpy(), constants)
        rows = (data.counts["location"] == place).to_numpy()
        for name, error in errors.items():
            error[rows] = adaptive.error(data.conditions[name], without)[rows]
    bounds = {f"{GIVEN[name]}, 90%": data.bounds(infections[name], error) for name, error in errors.items()}
    for level in (0.8, 0.5):
        bounds[f"Adaptive, {level:.0%}"] = data.bounds(
            infections["all"], errors["all"] * NormalDist().inv_cdf((1 + level) / 2) / Z90
        )
    bounds["Pedersen et al., 90%"] = tuple(
        data.to_surveys @ paper[f"infections_{end}"].fillna(0) for end in ("lower", "upper")
    )

    found, rows = data.surveys["prevalence"].to_numpy(), {}
    for name, (lower, upper) in bounds.items():
        held = per_panel(by_place(data, (lower <= found) & (found <= upper)))
        width = np.exp(per_panel(by_place(data, np.log(upper / np.where(lower > 0, lower, np.nan)))))
        rows[name] = [f"{share:.0%}, {times:.1f}" for share, times in zip(held, width, strict=True)]
    rows["Surveys below reported cases"] = cells(per_panel(by_place(data, found < data.to_surveys @ data.cases)), ".0%")
    show(rows, ["Surveys held, and upper / lower", *PANELS, "All places"])
    tests = np.array([0.1, 1, 10, 50])
    at = adaptive.Conditions(tests, tests * 0, tests * 0, tests * 0)
    show(
        {"90% interval, times either way": cells(np.exp(adaptive.error(at)), ".1f")},
        ["Daily tests per 1,000", *cells(tests, "g")],
    )


def calibration(data: Benchmark, paper: pd.DataFrame, infections: np.ndarray) -> None:
    """Fit each place with two surveys or more on the earlier half, and score the later half."""
    order = data.surveys.groupby("location")["end"].rank(method="first")
    size = data.surveys.groupby("location")["end"].transform("size")
    early, late = order <= size // 2, (order > size // 2) & (size > 1)
    estimates = {"Pedersen et al.": paper["infections"], "Adaptive": pd.Series(infections)}
    rows = {
        name: cells(data.fold_error(np.where(late, data.to_surveys @ each.fillna(0), np.nan)))
        for name, each in estimates.items()
    }
    for name, assay in {
        "Calibrated": {},
        "Calibrated, with `half_life=365, reinfection=True`": {"half_life": 365, "reinfection": True},
    }.items():
        fitted = data.counts.testcorr.calibrate(data.surveys[early], **assay)
        estimate = data.counts.testcorr.correct(rho=fitted).testcorr.compare(data.surveys, **assay)["estimate"]
        rows[name] = cells(data.fold_error(np.where(late, estimate, np.nan)))
    rows["Places"] = cells(data.surveys[late].groupby("panel")["location"].nunique()[list(PANELS)], "d")
    show(rows, ["Fold error on later surveys", *PANELS])


def revisions(data: Benchmark) -> None:
    """How the last two weeks' infections, as first estimated, differ once all later days have arrived."""
    final = data.counts.testcorr.correct(method="adaptive")["infections"]
    moves, revised = [], []
    negative = (data.counts[["cases", "deaths"]] < 0).any(axis=1)
    for today in pd.date_range("2020-04-30", data.counts["date"].max(), freq="ME"):
        known = data.counts[data.counts["date"] <= today]
        recent = known[known["date"] > today - LAG]
        first, last = (
            each.groupby(recent["location"]).sum()
            for each in (known.testcorr.correct(method="adaptive")["infections"], final)
        )
        moves.append((last / first[first > 0] - 1).abs().dropna())
        revised.append(moves[-1].index.isin(data.counts.loc[negative & (data.counts["date"] > today), "location"]))
    move, later = pd.concat(moves), np.concatenate(revised)
    groups = {"No negative count follows": move[~later], "A negative count follows": move[later]}
    rows = {name: [str(len(each)), *cells(each.quantile([0.5, 0.95, 1]), ".1%")] for name, each in groups.items()}
    show(rows, ["Change in the latest two weeks", "Places and months", "Median", "95th percentile", "Largest"])


def plot(data: Benchmark, estimates: dict[str, np.ndarray], path: Path) -> None:
    from matplotlib.figure import Figure

    figure, least = Figure(figsize=(10, 5.2), layout="constrained"), 0.02
    for axes, (title, estimate) in zip(figure.subplots(1, 2, sharex=True, sharey=True), estimates.items(), strict=True):
        ends = np.array([least * 0.8, 100])
        axes.fill_between(ends, ends / 2, ends * 2, color="0.92", label="Within a factor of 2")
        axes.plot(ends, ends, color="0.5", linewidth=1)
        for panel, label, marker in zip(PANELS, ("US states", "Canadian provinces", "Countries"), "os^", strict=True):
            rows = data.surveys["panel"] == panel
            points = (np.maximum(100 * each[rows], least) for each in (data.surveys["prevalence"], estimate))
            axes.scatter(*points, s=26 if panel == "world" else 9, marker=marker, alpha=0.7, linewidths=0, label=label)
        axes.set(title=title, xscale="log", yscale="log", xlim=ends, ylim=ends, xlabel="Survey, % with antibodies")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_major_formatter("{x:g}")
    figure.axes[0].set_ylabel("Estimate, % infected")
    figure.axes[0].legend(loc="upper left")
    figure.supxlabel(f"Values below {least}% are drawn at {least}%.", fontsize=9)
    figure.savefig(path, dpi=100)


def main(folder: Path, picture: Path | None = None) -> None:
    data = load(folder)
    constants, infections = fit(data)
    paper = data.counts.testcorr.correct(interval=0.9)
    # The fit works on arrays for speed. They must be what a user gets.
    for name, lacking in INPUTS.items():
        public = data.counts.drop(columns=lacking).testcorr.correct(method="adaptive")["infections"]
        np.testing.assert_allclose(public.fillna(0), data.infections(adaptive.FITTED, name), rtol=1e-9)
    closeness(data, paper, infections)
    intervals(data, paper, constants, infections)
    calibration(data, paper, infections["all"])
    revisions(data)
    if picture:
        estimates = {
            "Pedersen et al.": paper["infections"].fillna(0),
            "Adaptive, each place left out of its fit": infections["all"],
        }
        plot(data, {title: data.to_surveys @ each for title, each in estimates.items()}, picture)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(*map(Path, sys.argv[1:]))
