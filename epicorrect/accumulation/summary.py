"""The headline figures of each series."""

import numpy as np
import pandas as pd

from epicorrect.accumulation.totals import warn_if_incomplete
from epicorrect.correction.flags import MEANINGS, count_flags, has_flag
from epicorrect.correction.testing import find_reports
from epicorrect.schemas.panel import Mask, Panel, as_dates

UNMEASURED = ("no_tests", "cases_exceed_tests", "low_testing")


def summarise(panel: Panel, corrected: pd.DataFrame) -> pd.DataFrame:
    """See ``df.testcorr.summary``."""
    cases, infections = (panel.floats(corrected[name]) for name in ("cases", "infections"))
    warn_if_incomplete(panel, cases, infections)
    flags: dict[str, Mask] = {name: panel.sort(has_flag(corrected["flag"], name)) for name in MEANINGS}
    population = panel.grouped(panel.floats(corrected["population"])).last().to_numpy()
    total, reported = panel.known_total, panel.known_total(cases)
    totals = {
        end: total(panel.floats(corrected[f"infections{end}"]))
        for end in ("", "_lower", "_upper")
        if f"infections{end}" in corrected
    }
    counted = total(infections * panel.floats(corrected["ascertainment"]))
    reports = find_reports(panel, corrected)
    tests, days = (reports.panel.total(each) for each in (panel.floats(corrected["tests"])[reports.rows], reports.days))
    return panel.keys.assign(
        start=as_dates(panel.day[panel.first]),
        end=as_dates(panel.day[panel.last]),
        population=population,
        cases=reported,
        reported=reported / population,
        **{f"infections{end}": each for end, each in totals.items()},
        **{f"attack_rate{end}": each / population for end, each in totals.items()},
        **{f"factor{end}": each / counted for end, each in totals.items()},
        test_rate=tests / np.where(days > 0, days, np.nan) / population,
        last_test=panel.last_date(panel.latest(reports.rows)),
        unmeasured=total(infections * np.any([flags[name] for name in UNMEASURED], axis=0)) / totals[""],
        flags=count_flags(panel, flags),
    )
