"""What each serosurvey should have found, if the estimate were right."""

import numpy as np
import pandas as pd

from epicorrect.accumulation.totals import warn_if_incomplete
from epicorrect.correction.join import match_series
from epicorrect.schemas import places
from epicorrect.schemas.errors import count, show, some, warn
from epicorrect.schemas.panel import Floats, Ints, Panel, day_numbers

ADDED = ("reported", "estimate", "ratio", "within")
NO_PLACE = "the data has no such place"
UNDER_WAY = 5e-5  # daily cases per person; data that opens above this has missed earlier ones
FAR_OFF = 30  # times
LAG_DAYS = 14  # from a reported case to detectable antibodies


def compare(panel: Panel, corrected: pd.DataFrame, surveys: pd.DataFrame) -> pd.DataFrame:
    """The `ADDED` columns, in the surveys' order.

    A sample taken on a day reflects the cases from ``since`` to ``lag_days`` before that day. Samples are
    taken to be spread evenly from ``start`` to ``end``.
    """
    from epicorrect.schemas.frames import has_sound_interval

    cases, infections, population = (panel.floats(corrected[name]) for name in ("cases", "infections", "population"))
    warn_if_incomplete(panel, cases, infections)
    given = surveys.reindex(columns=["lag_days", "lower", "upper"]).reset_index(drop=True)
    series = match_series(surveys, panel, "surveys")
    lag = given["lag_days"].fillna(LAG_DAYS).round().to_numpy(np.int64)
    start, end = day_numbers(surveys["start"]) - lag, day_numbers(surveys["end"]) - lag

    opens = (panel.day - panel.period + 1)[panel.first][series]
    last_estimate = panel.latest(~np.isnan(infections))[panel.last][series]
    since = opens
    if "since" in surveys:
        since = np.where(surveys["since"].isna(), opens, day_numbers(surveys["since"]))
    problems = {
        NO_PLACE: series < 0,
        "the place has no estimate": last_estimate < 0,
        "the data starts too late": np.minimum(start, since) < opens,
        "the data ends too early": end > panel.day[last_estimate],
    }
    problem = np.select(list(problems.values()), list(problems), "")
    _warn_if_outside(surveys, problem, panel)
    opening = (cases / panel.period / population)[panel.first][series]
    unbounded = surveys["since"].isna().to_numpy() if "since" in surveys else True
    if (late := unbounded & (opening > UNDER_WAY) & (problem == "")).any():
        warn(
            f"The data opens with the outbreak under way, so the estimate lacks infections that a survey counts "
            f"({_names(surveys[late])}). Use the data from its beginning, or give the survey a since date."
        )

    length = end - start + 1
    survey = np.repeat(np.arange(len(surveys)), length)
    day = start[survey] + np.arange(len(survey)) - (np.cumsum(length) - length)[survey]

    def expected(values: Floats) -> Floats:
        def total(by: Ints) -> Floats:
            return panel.total_by(values, panel.period, series[survey], by)

        before = since[survey] - 1
        people = panel.grouped(population).ffill().to_numpy()[panel.locate(series[survey], day)]
        share = (total(np.maximum(day, before)) - total(before)) / people
        return np.where(problem == "", np.bincount(survey, share) / length, np.nan)

    estimate, prevalence = pd.Series(expected(infections)), surveys["prevalence"].to_numpy()
    within = estimate.between(given["lower"], given["upper"]).astype("boolean")
    undecided = (
        estimate.isna() | given["lower"].isna() | given["upper"].isna() | ~has_sound_interval(surveys).to_numpy()
    )
    ratio: Floats = estimate.to_numpy() / np.where(prevalence > 0, prevalence, np.nan)
    if (far := (ratio > FAR_OFF) | (ratio < 1 / FAR_OFF)).any():
        warn(
            f"The estimate is over {FAR_OFF} times off the survey ({_names(surveys[far])}). Either testing is too low "
            "for this method, or the prevalence is in the wrong unit: 0.68 means 68%."
        )
    columns = (expected(cases), estimate, ratio, within.mask(undecided))
    return pd.DataFrame(dict(zip(ADDED, columns, strict=True)))


def _warn_if_outside(surveys: pd.DataFrame, problem: np.ndarray, panel: Panel) -> None:
    if not (outside := problem != "").any():
        return
    reasons = [f"{reason} ({_names(surveys[problem == reason])})" for reason in pd.unique(problem[outside])]
    hint = ""
    if "location" in surveys and "location" in panel.keys and (problem == NO_PLACE).any():
        hint = places.suggestion(str(surveys.loc[problem == NO_PLACE, "location"].iloc[0]), panel.keys["location"])
    warn(f"No estimate for {count(int(outside.sum()), 'survey')} outside the data: {'; '.join(reasons)}.{hint}")


def _names(surveys: pd.DataFrame) -> str:
    return some(" ".join(map(show, row)) for row in surveys.filter(["location", "start"]).itertuples(index=False))
