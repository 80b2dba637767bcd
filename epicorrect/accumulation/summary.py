"""The headline figures of each series."""

import numpy as np
import pandas as pd

from epicorrect.correction.daily import BOUNDS
from epicorrect.correction.flags import MEANINGS, has_flag
from epicorrect.schemas.panel import Floats, Mask, Panel, as_dates

UNMEASURED = ("no_tests", "cases_exceed_tests", "low_testing")


def summarise(panel: Panel, corrected: pd.DataFrame) -> pd.DataFrame:
    """One row for each series: its totals, and under each flag's name the number of rows that carry it.

    ``factor`` is infections for each case that they were estimated from: with a ``variant_share``, the
    variant's cases. ``unmeasured`` is the share of infections from rows with little or no testing.
    """
    infections, ascertainment = panel.floats(corrected["infections"]), panel.floats(corrected["ascertainment"])
    flags: dict[str, Mask] = {name: panel.sort(has_flag(corrected["flag"], name)) for name in MEANINGS}

    def total(values: Floats) -> pd.Series:
        return panel.grouped(values).sum(min_count=1).reset_index(drop=True)

    return panel.keys.assign(
        start=as_dates(panel.day[panel.first]),
        end=as_dates(panel.day[panel.last]),
        population=panel.grouped(panel.floats(corrected["population"])).last().to_numpy(),
        cases=total(panel.floats(corrected["cases"])),
        infections=total(infections),
        factor=total(infections) / total(infections * ascertainment),
        unmeasured=total(infections * np.any([flags[name] for name in UNMEASURED], axis=0)) / total(infections),
        **{name: total(panel.floats(corrected[name])) for name in BOUNDS if name in corrected},
        **{name: panel.total(rows).astype(int) for name, rows in flags.items()},
    )
