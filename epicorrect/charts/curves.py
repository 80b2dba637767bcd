"""What the charts show of each series, with a value for every calendar day."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from epicorrect.accumulation.sampling import LAG_DAYS, days_from
from epicorrect.correction.cases import absorb_revisions
from epicorrect.correction.flags import has_flag
from epicorrect.correction.join import match_series
from epicorrect.correction.testing import find_reports
from epicorrect.schemas.errors import DataError
from epicorrect.schemas.panel import WEEK, Panel, as_dates
from epicorrect.schemas.places import series_name

COUNTS = ("reported", "infections", "infections_lower", "infections_upper", "others")
MOST_SERIES = 8  # as many as there are colours
MOST_BANDS = 3  # more than these hide each other
PER = 100_000
SHIFTED = 0.001  # of the population; a survey that misses more infections than this is marked
SMOOTHED_FROM = 3 * WEEK  # days; a shorter series is drawn as it is


@dataclass(frozen=True)
class Curves:
    name: str
    variant: str | None
    days: pd.DataFrame
    """Those of `COUNTS` that there are, per day; ``tests`` per day; ``population``, ``ascertainment`` and ``untested``.

    With a variant, ``reported`` and ``infections`` are the variant's, and ``others`` is the other infections.
    """
    surveys: pd.DataFrame  # the day that each reflects, its prevalence, lower and upper, and the share before its since

    def smoothed(self, name: str) -> pd.Series:
        """The mean of the week around each day.

        A few blank days count as 0, since the next report may hold their cases. A blank week is a gap in the curve.
        """
        values = self.days[name]
        if len(values) < SMOOTHED_FROM:
            return values
        blank = values.isna()
        gap = blank & ((blank.groupby((~blank).cumsum()).transform("sum") >= WEEK) | blank[::-1].cummin()[::-1])
        return values.fillna(0).mask(gap).rolling(WEEK, center=True).mean().clip(lower=0)

    def running(self, name: str) -> pd.Series:
        """The total so far, as a share of the population."""
        values = self.days[name]
        return (values.fillna(0).cumsum() if values.notna().any() else values) / self.days["population"]


def curves(panel: Panel, corrected: pd.DataFrame, compared: pd.DataFrame | None, variant: str | None) -> list[Curves]:
    """``compared`` is what ``compare()`` gave, if there are surveys."""
    if (number := len(panel.keys)) > MOST_SERIES:
        raise DataError(f"A chart holds {MOST_SERIES} series, and the frame has {number:,}. Select some first.")
    rows = _rows(panel, corrected)
    owner = None if compared is None else match_series(compared, panel, "surveys")
    found = []
    for series, keys in enumerate(panel.keys.to_dict("records") or [{}]):
        own = np.flatnonzero(panel.series == series)
        row, day = days_from(panel.day[own] - panel.period[own] + 1, panel.period[own])
        days = rows.iloc[own[row]].set_axis(pd.DatetimeIndex(as_dates(day)))
        days = days[~days.index.duplicated(keep="last")].sort_index().asfreq("D")
        days = days.assign(population=days["population"].ffill().bfill(), untested=days["untested"] == 1)
        surveys = None if compared is None else compared[(owner == series) & compared["estimate"].notna()]
        found.append(
            Curves(series_name(keys, list(panel.keys.columns), code=False), variant, days, _points(surveys, days))
        )
    return found


def _rows(panel: Panel, corrected: pd.DataFrame) -> pd.DataFrame:
    rows = {name: panel.floats(corrected[name]) for name in COUNTS if name in corrected}
    ascertainment = panel.floats(corrected["ascertainment"])
    rows["reported"] = absorb_revisions(panel, panel.floats(corrected["cases"]))[0]
    if "variant_share" in corrected:
        share = panel.floats(corrected["variant_share"])
        rows["others"] = rows["reported"] * (1 - share) / np.where(ascertainment > 0, ascertainment, np.nan)
        rows["reported"] = rows["reported"] * share
    reports, tests = find_reports(panel, corrected), np.full(len(ascertainment), np.nan)
    done = reports.panel.window_sum(panel.floats(corrected["tests"])[reports.rows], WEEK)
    tests[reports.rows] = done / reports.panel.window_days(reports.days, WEEK)
    untested = panel.sort(has_flag(corrected["flag"], "no_tests"))
    return pd.DataFrame({name: values / panel.period for name, values in rows.items()}).assign(
        tests=np.where(untested, np.nan, np.where(reports.rows, tests, panel.previous(tests))),
        population=panel.floats(corrected["population"]),
        ascertainment=ascertainment,
        untested=untested.astype(float),
    )


def _points(surveys: pd.DataFrame | None, days: pd.DataFrame) -> pd.DataFrame:
    columns = ["day", "prevalence", "lower", "upper", "before"]
    if surveys is None or not len(surveys):
        return pd.DataFrame(columns=columns)
    given = surveys.reindex(columns=["lag_days", "since", *columns])
    middle = surveys["start"] + (surveys["end"] - surveys["start"]) / 2
    per_head = days["infections"] / days["population"]
    return given.assign(
        day=middle - pd.to_timedelta(given["lag_days"].fillna(LAG_DAYS), unit="D"),
        before=[0 if pd.isna(since) else per_head[per_head.index < since].sum() for since in given["since"]],
    )[columns]
