"""Running totals of cases and infections."""

import numpy as np
import pandas as pd

from epicorrect.schemas.errors import count, warn
from epicorrect.schemas.panel import Floats, Panel

ADDED = ("cumulative_cases", "cumulative_infections", "attack_rate")
BOUNDS = tuple(f"{name}_{end}" for name in ADDED[1:] for end in ("lower", "upper"))


def accumulate(panel: Panel, corrected: pd.DataFrame) -> pd.DataFrame:
    """The `ADDED` columns and any `BOUNDS`, in the frame's order.

    The error of an estimate is the same from day to day, so the bounds add up and do not average away.
    """
    cases, infections, population = (panel.floats(corrected[name]) for name in ("cases", "infections", "population"))
    warn_if_incomplete(panel, cases, infections)
    columns = {"cumulative_cases": _running(panel, cases)}
    for end in ("", "_lower", "_upper"):
        if f"infections{end}" in corrected:
            total = _running(panel, panel.floats(corrected[f"infections{end}"]))
            columns |= {f"cumulative_infections{end}": total, f"attack_rate{end}": total / population}
    return pd.DataFrame({name: panel.restore(values) for name, values in columns.items()}, copy=False)


def warn_if_incomplete(panel: Panel, cases: Floats, infections: Floats) -> None:
    """Warn if a total of infections passes over rows that are known to have had some."""
    skipped = (cases > 0) & np.isnan(infections)
    if skipped.any() and (skipped := skipped & (panel.total(~np.isnan(infections)) > 0)[panel.series]).any():
        warn(
            f"Totals of infections are too low{panel.names(skipped)}: they pass over "
            f"{count(int(skipped.sum()), 'row')} with {count(cases[skipped].sum(), 'case')} and no estimate."
        )


def _running(panel: Panel, values: Floats) -> Floats:
    """A series with no value at all has no total, rather than a total of 0."""
    return np.where((panel.total(~np.isnan(values)) > 0)[panel.series], panel.cumsum(values), np.nan)
