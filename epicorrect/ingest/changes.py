"""How a result differs from the last vintage."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from epicorrect.correction.flags import has_flag
from epicorrect.schemas.errors import some
from epicorrect.schemas.panel import Mask

REPORTED = ("cases", "tests", "positives", "deaths", "population", "variant_share")
WATCHED = ("cases", "tests", "population", "infections")
TOLERANCE = 1e-9  # relative: a new numpy may round the last digits differently


def is_same(old: pd.DataFrame, new: pd.DataFrame) -> bool:
    return (
        list(old.columns) == list(new.columns)
        and len(old) == len(new)
        and not any(_differs(old[name], new[name]).any() for name in new.columns)
    )


def shrinkage(old: pd.DataFrame, new: pd.DataFrame, keys: Sequence[str]) -> str | None:
    """What the new result has lost over half of, if anything."""

    def sizes(frame: pd.DataFrame) -> dict[str, float]:
        found: dict[str, float] = {"rows": len(frame), "places": series(frame, keys)}
        for name in ("cases", "tests"):
            found |= {f"rows with {name}": frame[name].count(), name: frame[name].sum()}
        return found | {"rows with an estimate": frame["infections"].count()}

    now = sizes(new)
    for name, before in sizes(old).items():
        if now[name] < before / 2:
            return f"{name} fell from {before:,.0f} to {now[name]:,.0f}"
    for name, columns in (("places", list(keys)), ("rows", [*keys, "date"])):
        if columns and set(columns) <= set(old.columns):
            earlier = _index(old, columns).unique()
            if (gone := (~earlier.isin(_index(new, columns))).sum()) > len(earlier) / 2:
                return f"{gone:,} of its {len(earlier):,} {name} are gone, and others have come"
    return None


def losses(old: pd.DataFrame, new: pd.DataFrame, keys: Sequence[str]) -> list[str]:
    """Sentences that name the places which are gone, have lost most of a count, or end earlier than they did."""
    if not set(keys) <= set(old.columns):
        return []
    before, after = (by_series(frame, keys) for frame in (old, new))
    now = after.reindex(before.index)
    lost = {"Gone": now["rows"].isna(), "Ending earlier than before": now["last"] < before["last"]}
    lost |= {f"Most {name} gone": now[name] < before[name] / 2 for name in ("cases", "tests")}
    return [f"{what}: {some(before.index[which])}." for what, which in lost.items() if which.any()]


def by_series(frame: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """Under each series' name: its rows, cases and tests, and the ``last`` date of a live report of cases."""
    live = frame["date"].where(frame["cases"].notna() & ~has_flag(frame["flag"], "frozen"))
    grouped = frame.assign(last=live).groupby([frame[key] for key in keys] or np.zeros(len(frame)), dropna=False)
    table = grouped.agg(rows=("date", "size"), cases=("cases", "sum"), tests=("tests", "sum"), last=("last", "max"))
    names = [" ".join(map(str, key)) for key in table.index.to_frame().to_numpy()]
    return table.set_axis(names if keys else ["the source"]).groupby(level=0).max()


def series(frame: pd.DataFrame, keys: Sequence[str]) -> int:
    shared = [key for key in keys if key in frame]
    return len(frame[shared].drop_duplicates()) if shared else 1


def revisions(old: pd.DataFrame | None, new: pd.DataFrame, keys: Sequence[str]) -> dict[str, Any]:
    """Rows added, removed, ``revised`` by the source, or only ``reestimated``; and each count's largest change."""
    identity, before, after = [*keys, "date"], new.iloc[:0], new.iloc[:0]
    if old is not None and set(identity) <= set(old.columns) and (index := _index(old, identity)).is_unique:
        positions = index.get_indexer(_index(new, identity))
        before, after = old.iloc[positions[positions >= 0]], new[positions >= 0]
    changed = {
        name: _differs(before[name], after[name])
        for name in (*REPORTED, "infections")
        if name in before and name in after
    }
    revised = np.any([changed[name] for name in REPORTED if name in changed], axis=0)

    largest = {}
    for name in WATCHED:
        if changed[name].any():
            was, now = (each.loc[changed[name], name].to_numpy(float) for each in (before, after))
            at = int(np.abs(np.nan_to_num(now) - np.nan_to_num(was)).argmax())
            row = after[changed[name]].iloc[at]
            ends = {"before": was[at], "after": now[at]}
            largest[name] = {
                "place": {key: None if pd.isna(row[key]) else str(row[key]) for key in keys},
                "date": f"{row['date']:%Y-%m-%d}",
                **{end: None if np.isnan(value) else float(value) for end, value in ends.items()},
            }
    return {
        "added": len(new) - len(after),
        "removed": 0 if old is None else len(old) - len(before),
        "revised": int(revised.sum()),
        "reestimated": int((changed["infections"] & ~revised).sum()),
        "largest_changes": largest,
    }


def _index(frame: pd.DataFrame, columns: list[str]) -> pd.MultiIndex:
    units = {"date": "datetime64[s]"} if "date" in columns else {}  # versions of pandas choose different units
    return pd.MultiIndex.from_frame(frame[columns].astype(units))


def _differs(old: pd.Series, new: pd.Series) -> Mask:
    old, new = old.reset_index(drop=True), new.reset_index(drop=True)
    if old.dtype.kind in "fiu" and new.dtype.kind in "fiu":
        was, now = (each.to_numpy(float, na_value=np.nan) for each in (old, new))
        return ~np.isclose(was, now, rtol=TOLERANCE, atol=0, equal_nan=True)
    if old.dtype.kind != "M" or new.dtype.kind != "M":
        old, new = old.astype("string"), new.astype("string")
    return ~(old.eq(new).fillna(False) | (old.isna() & new.isna())).to_numpy(bool)
