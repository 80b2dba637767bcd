"""From test counts, however they are reported, to negative tests per day."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from epicorrect.schemas.panel import WEEK, Floats, Ints, Mask, Panel, zero_filled
from epicorrect.schemas.windows import before_runs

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
    lone, rows = np.zeros(len(values), bool), panel.late[panel.gap[panel.late] == WEEK]
    if len(rows := rows[panel.was_daily(rows)]):
        last_week = panel.window_sum(values, WEEK, rows - 1)
        lone[rows] = (last_week >= TELLING) & (values[rows] < last_week / np.sqrt(WEEK))
    return lone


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

    reports, kept = panel.where(rows), np.flatnonzero(rows)
    days, odd = period[kept], np.flatnonzero(reports.gap != 1)  # a count a day after the last covers its own row
    gap, previous, following = (reports.gap.take(odd + offset, mode="wrap") for offset in (0, -1, 1))
    # One count a week on a daily grid. A holiday may move it by a few days or drop it.
    weekly = (gap == WEEK) | ((gap == 0) & (following == WEEK)) | ((abs(previous - WEEK) <= 1) & (gap >= 5))
    weekly &= panel.period[kept[odd]] == 1
    days[odd[weekly]] = np.where((gap > 0) & (gap <= 10), gap, WEEK)[weekly]
    # Days such as weekends, with nothing at all reported two weeks running, are caught up on the next.
    if "cases" in counts:
        heard = np.cumsum(np.append(False, np.abs(panel.floats(counts["cases"])[~rows]) > 0))  # on rows without tests
        short = odd[(gap > 1) & (gap < WEEK)]
        silent = short[heard[kept[short] - short] == heard[kept[short - 1] - (short - 1)]]
        caught_up = silent[reports.habit(silent)]
        days[caught_up] = np.maximum(reports.gap[caught_up], days[caught_up])
    return Reports(rows, reports, days, broken)


def negatives_per_day(panel: Panel, reports: Reports, tests: Floats, positives: Floats, window: int) -> Floats:
    """Tests less positives over the last ``window`` days, per day covered. It may be negative.

    A row without a report takes the last one's rate for `CARRY_DAYS`, and NaN after that.
    """
    negatives = tests - zero_filled(positives)
    if reports.rows.all():
        return panel.window_sum(negatives, window) / panel.window_days(reports.days, window)

    days, lacking = np.zeros(len(tests), np.int64), np.flatnonzero(~reports.rows)
    days[reports.rows], negatives[lacking] = reports.days, 0
    if len(long := np.flatnonzero(days > 1)):
        negatives[long] = tests[long] - panel.window_sum(positives, days[long], long)
    rate = panel.window_sum(negatives, window) / np.maximum(panel.window_days(days, window), 1)
    latest = before_runs(lacking)
    recent = (latest >= panel.start[lacking]) & (panel.day[lacking] - panel.day[latest] <= CARRY_DAYS)
    rate[lacking] = np.where(recent, rate[latest], np.nan)
    return rate
