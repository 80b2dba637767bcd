"""Which days of which series each survey reflects, and what it would find."""

from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Self

import numpy as np
import pandas as pd

from epicorrect.correction.join import match_series
from epicorrect.schemas import places
from epicorrect.schemas.errors import DataError, count, show, survey_names, warn
from epicorrect.schemas.panel import Floats, Ints, Panel
from epicorrect.schemas.sorting import day_numbers

LAG_DAYS = 14  # from a reported case to detectable antibodies
NO_PLACE = "the data has no such place or group"
UNDER_WAY = 5e-5  # daily cases per person; data that opens above this has missed earlier ones


@dataclass(frozen=True)
class Assay:
    """What stands between infections and a survey's result. Arrays have a value for each survey."""

    sensitivity: Floats
    specificity: Floats
    half_life: Floats  # of antibodies, in days; infinite if they last
    reinfection: bool

    @classmethod
    def of(cls, surveys: pd.DataFrame, *, reinfection: bool, **given: float | str | None) -> Self:
        """Each is a number, or a column of the surveys in which a blank switches it off."""
        if reinfection not in (True, False):
            raise DataError(f"reinfection must be True or False, not {show(reinfection)}.")
        values = {}
        for name, off in (("sensitivity", 1.0), ("specificity", 1.0), ("half_life", np.inf)):
            source = off if given[name] is None else given[name]
            if isinstance(source, str) and source in surveys and surveys[source].dtype.kind in "iuf":
                values[name] = surveys[source].to_numpy(np.float64, na_value=off)
            elif isinstance(source, Real):
                values[name] = np.full(len(surveys), float(source))
            else:
                raise DataError(f"{name} must be a number or a column of numbers in the surveys, not {show(source)}.")
            if (bad := ~((values[name] > 0) & (values[name] <= off))).any():
                limit = "a fraction above 0" if off == 1 else "a number of days above 0"
                raise DataError(f"{name} must be {limit}, not {values[name][bad][0]:g}.")
        if (values["sensitivity"] + values["specificity"] <= 1).any():
            raise DataError("sensitivity and specificity add up to 1 or less, so the assay is no better than chance.")
        return cls(**values, reinfection=bool(reinfection))


@dataclass(frozen=True)
class Sampling:
    """A sample reflects the cases from ``since`` to ``lag_days`` before it, and samples are spread evenly."""

    panel: Panel
    population: Floats
    series: Ints  # these have a value for each survey; the days are those of the data, lag taken off
    since: Ints
    start: Ints
    end: Ints
    problem: np.ndarray  # why the data does not cover the survey, or an empty string

    @classmethod
    def of(cls, panel: Panel, surveys: pd.DataFrame, cases: Floats, infections: Floats, population: Floats) -> Self:
        """Match the surveys to the data, and warn of those that it does not cover."""
        series = match_series(surveys, panel, "surveys")
        given = surveys.reindex(columns=["lag_days", "since"])
        lag = given["lag_days"].fillna(LAG_DAYS).round().to_numpy(np.int64)
        start, end = day_numbers(surveys["start"]) - lag, day_numbers(surveys["end"]) - lag
        opens, unbounded = (panel.day - panel.period + 1)[panel.first][series], given["since"].isna().to_numpy()
        since = opens if unbounded.all() else np.where(unbounded, opens, day_numbers(surveys["since"]))
        last_estimate = panel.latest(~np.isnan(infections))[panel.last][series]
        problems = {
            NO_PLACE: series < 0,
            "the place has no estimate": last_estimate < 0,
            "the data starts too late": np.minimum(start, since) < opens,
            "the data ends too early": end > panel.day[last_estimate],
        }
        problem = np.select(list(problems.values()), list(problems), "")
        _warn_if_outside(surveys, problem, panel)
        opening = (cases / panel.period / population)[panel.first][series]
        if (late := unbounded & (opening > UNDER_WAY) & (problem == "")).any():
            warn(
                "The data opens with the outbreak under way, so the estimate lacks infections that a survey counts "
                f"({survey_names(surveys[late])}). Use the data from its beginning, or give the survey a since date."
            )
        sampling = cls(panel, panel.grouped(population).ffill().to_numpy(), series, since, start, end, problem)
        known, holes = panel.where(~np.isnan(cases)), np.zeros(len(cases))
        after = known.after_long_hole
        holes[~np.isnan(cases)] = after | np.roll(after, -1)  # the rows on either side
        if after.any() and (short := sampling.share(holes) > 0).any():
            warn(f"Cases are missing for over a week within what a survey counts ({survey_names(surveys[short])}).")
        return sampling

    def share(self, values: Floats) -> Floats:
        """The running total per person, averaged over each survey's window."""
        survey, day = self._samples
        return self._mean(self._total(values, survey, day))

    def result(self, infections: Floats, assay: Assay) -> Floats:
        """The share of each survey's samples that would test positive."""
        survey, day = self._samples
        if np.isfinite(assay.half_life).any():
            carriers = self._waned(infections, assay)
        else:
            carriers = self._total(infections, survey, day)
            carriers = -np.expm1(-carriers) if assay.reinfection else carriers
        return self._mean(
            assay.sensitivity[survey] * carriers + (1 - assay.specificity[survey]) * np.maximum(1 - carriers, 0)
        )

    @cached_property
    def _samples(self) -> tuple[Ints, Ints]:
        """A survey and a day for each day of sampling."""
        return days_from(self.start, np.where(self.problem == "", self.end - self.start + 1, 0))

    def _mean(self, samples: Floats) -> Floats:
        sums = np.bincount(self._samples[0], samples, len(self.series))
        return np.where(self.problem == "", sums / (self.end - self.start + 1), np.nan)

    def _total(self, values: Floats, survey: Ints, day: Ints) -> Floats:
        panel, series, before = self.panel, self.series[survey], self.since[survey] - 1
        by_day = np.concatenate([np.maximum(day, before), before])
        now, then = np.split(panel.total_by(values, panel.period, np.tile(series, 2), by_day), 2)
        return np.asarray((now - then) / self.population[panel.locate(series, day)])

    def _waned(self, infections: Floats, assay: Assay) -> Floats:
        """The share with antibodies on each day of sampling, stepping through the days of all surveys at once."""
        lengths = np.where(self.problem == "", np.maximum(self.end - self.since + 1, 0), 0)
        survey, day = days_from(self.since, lengths)
        totals = np.zeros((lengths.max() + 1, len(lengths)))
        totals[day - self.since[survey] + 1, survey] = np.nan_to_num(self._total(infections, survey, day))
        new, kept = np.maximum(np.diff(totals, axis=0), 0), 0.5 ** (1 / assay.half_life)
        carriers = np.zeros_like(totals)
        for offset, today in enumerate(new):
            left = carriers[offset] * kept
            carriers[offset + 1] = left - (1 - left) * np.expm1(-today) if assay.reinfection else left + today
        survey, day = self._samples
        return np.asarray(carriers[np.maximum(day - self.since[survey] + 1, 0), survey])


def days_from(first: Ints, lengths: Ints) -> tuple[Ints, Ints]:
    """Every day of these spans, and the span that it is in."""
    span = np.repeat(np.arange(len(first)), lengths)
    return span, first[span] + np.arange(len(span)) - (np.cumsum(lengths) - lengths)[span]


def _warn_if_outside(surveys: pd.DataFrame, problem: np.ndarray, panel: Panel) -> None:
    if not (outside := problem != "").any():
        return
    reasons = [f"{reason} ({survey_names(surveys[problem == reason])})" for reason in pd.unique(problem[outside])]
    hint = ""
    if "location" in surveys and list(panel.keys.columns) == ["location"] and (problem == NO_PLACE).any():
        hint = places.suggestion(str(surveys.loc[problem == NO_PLACE, "location"].iloc[0]), panel.keys["location"])
    warn(f"No estimate for {count(int(outside.sum()), 'survey')} outside the data: {'; '.join(reasons)}.{hint}")
