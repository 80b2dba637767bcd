"""From test counts, however they are reported, to negative tests per day."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from epicorrect.schemas.panel import WEEK, Floats, Ints, Mask, Panel, zero_filled

CARRY_DAYS = 14
TELLING = 35  # a week with fewer counts than this is too noisy to show what the next row covers


@dataclass(frozen=True)
class Reports:
    """The rows that have a usable test count."""

    rows: Mask
    panel: Panel  # of those rows
    days: Ints  # how many days each count covers
    broken: Mask  # rows whose count is negative or the first in a new unit


def one_day_after_a_week(panel: Panel, values: Floats) -> Mask:
    """Rows that come a week after daily ones with a count nearer to a day's than a week's: six rows are missing."""
    if panel.daily:
        return np.zeros(len(values), bool)
    last_week = np.roll(panel.window_sum(values, WEEK), 1)
    small = (last_week >= TELLING) & (values < last_week / np.sqrt(WEEK))
    return np.asarray(small & (panel.gap == WEEK) & panel.was_daily)


def find_reports(panel: Panel, counts: pd.DataFrame) -> Reports:
    """Decide which test counts to use and what each covers, never from a test count's size."""
    tests = panel.floats(counts["tests"])
    broken = tests < 0
    if "tests_unit" in counts:
        unit = panel.codes(counts["tests_unit"])
        broken |= np.abs(unit - panel.previous(unit)) > 0
    rows = ~np.isnan(tests) & ~broken
    period = panel.period
    if "cases" in counts and (lone := one_day_after_a_week(panel, panel.floats(counts["cases"]))).any():
        period = np.where(lone, 1, period)
    if rows.all():
        return Reports(rows, panel, period, broken)

    reports, own = panel.where(rows), period[rows]
    gap, previous = reports.gap, np.roll(reports.gap, 1)
    # One count a week on a daily grid. A holiday may move it by a few days or drop it.
    weekly = (gap == WEEK) | (reports.first & (np.roll(gap, -1) == WEEK)) | ((abs(previous - WEEK) <= 1) & (gap >= 5))
    days = np.where(weekly & (panel.period[rows] == 1), np.where((gap > 0) & (gap <= 10), gap, WEEK), own)
    # Days such as weekends, with nothing at all reported two weeks running, are caught up on the next.
    if "cases" in counts:
        heard = panel.cumsum((~rows & (np.abs(panel.floats(counts["cases"])) > 0)).astype(np.float64))[rows]
        days = np.where(reports.habit & (gap < WEEK) & (heard == np.roll(heard, 1)), np.maximum(gap, days), days)
    return Reports(rows, reports, days, broken)


def negatives_per_day(panel: Panel, reports: Reports, tests: Floats, positives: Floats, window: int) -> Floats:
    """Tests less positives over the last ``window`` days, per day covered. It may be negative.

    A row without a report takes the last one's rate for `CARRY_DAYS`, and NaN after that.
    """
    covered = reports.panel.window_sum(reports.days.astype(np.float64), window)
    if reports.rows.all():
        return panel.window_sum(tests - zero_filled(positives), window) / covered

    days = np.ones(len(tests), np.int64)
    days[reports.rows] = reports.days
    negatives = (tests - panel.window_sum(positives, days))[reports.rows]
    rate = np.full(len(tests), np.nan)
    rate[reports.rows] = reports.panel.window_sum(negatives, window) / covered
    latest = panel.latest(reports.rows)
    return np.where((latest >= 0) & (panel.day - panel.day[latest] <= CARRY_DAYS), rate[latest], np.nan)
