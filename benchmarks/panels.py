"""The benchmark's counts and surveys, and the score. docs/accuracy.md defines both."""

import warnings
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse

import epicorrect
from epicorrect.correction import daily
from epicorrect.correction.methods.adaptive import conditions
from epicorrect.models import adaptive, voluntary
from epicorrect.schemas.panel import Panel

PANELS = ("us", "canada", "world")
FLOOR = 0.005  # so that a survey at its assay's detection limit does not decide the score
LAG = pd.Timedelta(days=14)
# What the method is given, and the columns that it then lacks.
INPUTS = {"all": [], "no deaths": ["deaths"], "neither": ["deaths", "median_age"]}


@dataclass(frozen=True)
class Benchmark:
    counts: pd.DataFrame
    surveys: pd.DataFrame
    cases: np.ndarray  # with revisions absorbed, and blanks as 0
    a: np.ndarray
    conditions: dict[str, adaptive.Conditions]  # for each of INPUTS
    to_surveys: sparse.csr_array  # from rows to the running total per head, LAG before each survey's midpoint

    def infections(self, constants: adaptive.Constants, inputs: str) -> np.ndarray:
        return self.cases / voluntary.ascertainment(self.a, rho=adaptive.rho(self.conditions[inputs], constants))

    def bounds(self, infections: np.ndarray, error: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        lower = np.maximum(infections / np.exp(error), self.cases)
        return self.to_surveys @ lower, self.to_surveys @ (infections * np.exp(error))

    def off(self, estimate: np.ndarray) -> np.ndarray:
        return np.log((estimate + FLOOR) / (self.surveys["prevalence"].to_numpy() + FLOOR))

    def fold_error(self, estimate: np.ndarray) -> pd.Series:
        """For each panel, over the surveys that have an estimate."""
        by_place = pd.Series(np.abs(self.off(estimate))).groupby([self.surveys["panel"], self.surveys["location"]])
        return np.exp(by_place.median().groupby("panel").mean())[list(PANELS)]

    def weights(self) -> np.ndarray:
        """Each panel counts once, and within it each place."""
        places = self.surveys.groupby("panel")["location"].transform("nunique")
        return (1 / places / self.surveys.groupby("location")["location"].transform("size")).to_numpy()


def load(folder: Path) -> Benchmark:
    """``PANEL_counts.csv`` and ``PANEL_surveys.csv`` for each panel."""
    warnings.simplefilter("ignore", epicorrect.DataWarning)

    def joined(reader, kind):
        frames = pd.concat(
            [reader(folder / f"{name}_{kind}.csv").assign(panel=name) for name in PANELS], ignore_index=True
        )
        return frames.assign(location=frames["panel"] + " " + frames["location"])

    counts, surveys = joined(epicorrect.read, "counts"), joined(epicorrect.read_surveys, "surveys")
    panel = Panel.of(counts, ["location"])
    testing, _ = daily.prepare(panel, counts, gamma=1 / 3, missing_tests="zero", test_window=7, pool_window=180)
    at = {name: conditions(replace(testing, counts=counts.drop(columns=lacking))) for name, lacking in INPUTS.items()}

    rows = []
    for survey in surveys.itertuples():
        days_ahead = (counts["date"] - (survey.start + (survey.end - survey.start) / 2 - LAG)) / pd.Timedelta(days=1)
        counted = np.clip(1 - days_ahead / np.maximum(panel.gap, 1), 0, 1) * (counts["location"] == survey.location)
        rows.append(sparse.csr_array((counted / counts["population"]).to_numpy()[None]))
    return Benchmark(counts, surveys, np.nan_to_num(testing.cases), testing.a, at, sparse.vstack(rows, "csr"))
