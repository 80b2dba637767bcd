"""The one computation behind the terminal summary, the page, the Markdown and the JSON."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from epicorrect.accessor import Accessor
from epicorrect.accumulation.calibration import Calibration
from epicorrect.charts.curves import Curves, curves
from epicorrect.columns import gather_corrected, variant
from epicorrect.correction.join import match_series
from epicorrect.report.notes import limit
from epicorrect.schemas.errors import held_warnings
from epicorrect.schemas.panel import Mask
from epicorrect.schemas.places import series_name

Row = Mapping[Any, Any]

PAPER, ADAPTIVE = "pedersen", "adaptive"
SHARED = ("gamma", "missing_tests", "test_window", "pool_window", "interval")  # settings that both methods take
INTERVAL = 0.9
DOUBTFUL = 0.25  # share of infections from days with little or no testing, above which the paper's figure is too low
FITTED_YEARS = (2020, 2022)  # of the adaptive method's constants
RHOS = (0.1, 0.25, 0.5, 0.75)
GAMMAS = (1 / 4.5, 1 / 3, 1 / 2)


@dataclass(frozen=True)
class Estimate:
    """What one method gives."""

    settings: Row  # the arguments of correct()
    daily: pd.DataFrame
    summary: pd.DataFrame
    surveys: pd.DataFrame | None  # as compare() gives them
    warnings: list[str]

    @property
    def method(self) -> str:
        return str(self.settings["method"])

    @cached_property
    def rows(self) -> list[dict[Any, Any]]:
        return self.summary.to_dict("records")

    @cached_property
    def curves(self) -> list[Curves]:
        return curves(*gather_corrected(self.daily, {}, None, whole=True), self.surveys, variant(self.daily))


@dataclass(frozen=True)
class Verdict:
    """Which estimate of a series to trust."""

    method: str
    reason: str  # ample, scarce, crowded, untested, fitted or chosen
    too_low: bool  # whether the paper's figure probably is


class Findings:
    """Every estimate of these counts. ``settings`` and ``assay`` are arguments of ``correct()`` and ``compare()``.

    ``chosen`` says that the user picked the method or its rho, so that no other estimate may lead.
    """

    def __init__(
        self, counts: pd.DataFrame, settings: Row, surveys: pd.DataFrame | None, assay: Row, *, chosen: bool
    ) -> None:
        self.counts, self.settings, self.assay, self.chosen = counts, settings, assay, chosen
        shared = {"interval": INTERVAL} | {name: settings[name] for name in SHARED if name in settings}
        method, age = settings["method"], {name: settings[name] for name in ["median_age"] if name in settings}
        own = {name: each for name, each in settings.items() if name not in age or method == ADAPTIVE}
        arguments = {PAPER: shared | {"method": PAPER}, ADAPTIVE: shared | age | {"method": ADAPTIVE}}
        arguments = {method: arguments.pop(method, {}) | own} | arguments
        self.estimates = {name: self._estimate(each, surveys) for name, each in arguments.items()}
        self.own, self.paper, self.adaptive = (self.estimates[name] for name in (method, PAPER, ADAPTIVE))
        self.keys = list(self.own.summary.columns[: self.own.summary.columns.get_loc("start")])
        self.panel, self._gathered = gather_corrected(self.own.daily, {}, None)
        self.variant = variant(counts)
        self.names = [series_name(row, self.keys, code=False) for row in self.own.rows]

    @cached_property
    def unmeasured(self) -> np.ndarray:
        """Of the paper's estimate for each series, the share from days with little or no testing."""
        paper = self.paper
        if isinstance(paper.settings.get("rho"), Calibration):  # which silences low_testing, even without a survey
            paper = self._estimate({**paper.settings, "rho": None}, None)
        return paper.summary["unmeasured"].to_numpy()

    @cached_property
    def verdicts(self) -> list[Verdict]:
        """The paper's method leads where it can, and the adaptive one where testing is too scarce for it."""
        rho, fitted = self.paper.settings.get("rho"), np.zeros(len(self.names), bool)
        if isinstance(rho, Calibration):
            fitted = np.isin(np.arange(len(fitted)), match_series(rho.table, self.panel, "calibration's rows"))
        years = self._gathered["date"].dt.year.between(*FITTED_YEARS).to_numpy()
        suits = self._share_of(self.own, "cases", self.panel.sort(years)) >= 0.5
        higher = (self.adaptive.summary["infections"] > self.paper.summary["infections"]).to_numpy()
        scarce = (self.unmeasured > DOUBTFUL) & (higher | ~suits | (rho is None and "mu" not in self.paper.settings))
        crowded = (
            suits & (self.adaptive.summary["factor"] > limit(self.paper.settings)).to_numpy() & (self.truth is None)
        )
        too_low = (scarce | crowded) & ~fitted
        reasons = {"fitted": fitted, "untested": self.own.summary["last_test"].isna().to_numpy(), "scarce": scarce}
        reason = np.select([*reasons.values(), crowded], [*reasons, "crowded"], "chosen" if self.chosen else "ample")
        method = np.where(too_low & suits & (not self.chosen), ADAPTIVE, self.own.method)
        return [
            Verdict(str(each[0]), str(each[1]), bool(each[2])) for each in zip(method, reason, too_low, strict=True)
        ]

    @cached_property
    def lead(self) -> Estimate:
        """The estimate that leads. Places share one method, so one that needs the adaptive decides for all."""
        return self.adaptive if any(each.method == ADAPTIVE for each in self.verdicts) else self.own

    @cached_property
    def truth(self) -> np.ndarray | None:
        """Each series' true infections, if the counts are simulated."""
        known = self.counts.get("true_infections")
        return None if known is None or known.dtype.kind != "f" else self.panel.total(self.panel.floats(known))

    @cached_property
    def after_last_test(self) -> np.ndarray:
        """Of each series' leading estimate, the share that is dated after its last test count."""
        last = self.lead.summary["last_test"].to_numpy()[self.panel.series]
        return self._share_of(self.lead, "infections", self.panel.sort(self._gathered["date"].to_numpy()) > last)

    @cached_property
    def unreported_days(self) -> np.ndarray:
        """For each series, the days between its first and last report that lie in holes of over a week."""
        known = self.panel.where(~np.isnan(self.panel.floats(self._gathered["cases"])))
        return known.total((known.gap - known.period) * known.after_long_hole)

    @cached_property
    def units(self) -> list[list[str]]:
        """What each series counts as a test, as far as the data says."""
        given = self.panel.sort(self.counts.reindex(columns=["tests_unit"])["tests_unit"].to_numpy(object))
        stated = pd.DataFrame({"series": self.panel.series, "unit": given}).dropna().drop_duplicates()
        listed = stated.groupby("series")["unit"].agg(list)
        return [[str(unit) for unit in listed.get(series, [])] for series in range(len(self.names))]

    @cached_property
    def sensitivity(self) -> dict[tuple[float | None, float], np.ndarray]:
        """Each series' attack rate by rho and gamma. A rho of None is the adaptive method's."""

        def around(usual: tuple[float, ...], name: str) -> list[float]:
            own = self.paper.settings.get(name)
            return sorted([*usual, own] if isinstance(own, float) and own not in usual else usual)

        gone = ("rho", "mu", "eta", "interval", "rho_range", "gamma_range")
        paper, adaptive = (
            {name: each for name, each in estimate.settings.items() if name not in gone}
            for estimate in (self.paper, self.adaptive)
        )
        if isinstance(paper.get("gamma"), list):
            paper["stages"] = len(paper["gamma"])
        return {
            (rho, gamma): self._attack_rate((paper | {"rho": rho} if rho else adaptive) | {"gamma": gamma})
            for rho in (*around(RHOS, "rho"), None)
            for gamma in around(GAMMAS, "gamma")
        }

    def _estimate(self, settings: Row, surveys: pd.DataFrame | None) -> Estimate:
        with held_warnings() as told:
            daily = Accessor(self.counts).correct(**settings)
            compared = None if surveys is None else Accessor(daily).compare(surveys, **self.assay)
            return Estimate(settings, daily, Accessor(daily).summary(), compared, told)

    def _attack_rate(self, settings: Row) -> np.ndarray:
        with held_warnings():
            infections = self.panel.floats(Accessor(self.counts).correct(**settings)["infections"])
        return np.asarray(self.panel.known_total(infections) / self.own.summary["population"])

    def _share_of(self, estimate: Estimate, name: str, rows: Mask) -> np.ndarray:
        values = np.maximum(self.panel.floats(estimate.daily[name]), 0)
        return self.panel.total(values * rows) / np.maximum(self.panel.total(values), 1e-300)
