"""``import epicorrect.dask`` gives Dask frames ``testcorr.correct()`` and ``testcorr.accumulate()``.

Each series is brought whole into one partition, the pandas method runs there, and rows go back to where they were.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from epicorrect.accessor import Accessor
from epicorrect.accumulation import totals
from epicorrect.columns import ATTRS, NOTED, REMEMBERED, groups, lookup, recall, without_results
from epicorrect.correction import daily
from epicorrect.schemas.errors import DataError, DataWarning, held_warnings, warn
from epicorrect.schemas.places import as_text

try:
    import dask.dataframe as dd
    from dask.dataframe.extensions import register_dataframe_accessor
except ImportError as error:
    raise ImportError("epicorrect.dask needs Dask. In a clone of epicorrect, run: pip install '.[dask]'") from error

__all__: list[str] = []

Step = Callable[[pd.DataFrame], pd.DataFrame]
HASH, ORDER, INDEX = (f"__epicorrect_{name}" for name in ("hash", "order", "index"))
ROW_BITS = 40


@register_dataframe_accessor("testcorr")
class DaskAccessor:
    """The methods of a pandas frame's ``testcorr``, lazily. Whatever varies by row must be a column."""

    def __init__(self, frame: Any) -> None:
        self._frame, self._meta = frame, frame._meta

    def correct(self, **options: Any) -> Any:
        """As for pandas. Bad data raises when the result is computed."""
        self._check(options)
        split = daily.SPLIT if options.get("split") else ()
        bounds = () if options.get("interval") is None else daily.BOUNDS
        meta = _with(without_results(self._meta, split), [*daily.ADDED, *bounds, *split])
        meta["flag"] = meta["flag"].astype(pd.Series([""]).dtype)
        notes = {role: options[role] for role in (*REMEMBERED, *NOTED) if options.get(role) not in (None, role)}
        for role in REMEMBERED:
            if role in notes and lookup(meta, role, None) is not None:
                notes[role] = f"{role}_used"
                meta[notes[role]] = pd.Series(dtype={"location": "string", "date": "datetime64[ns]"}.get(role, "float"))
        meta.attrs = {ATTRS: {"columns": {**notes, "by": groups(meta, options.get("by"))}}}
        return self._apply(Accessor.correct, options, options.get("location"), meta)

    def accumulate(self, **options: Any) -> Any:
        """As for pandas."""
        self._check(options)
        ends = [end for end in ("_lower", "_upper") if f"infections{end}" in self._meta]
        meta = _with(self._meta, [*totals.ADDED, *(f"{name}{end}" for end in ends for name in totals.ADDED[1:])])
        location = recall(self._meta, {"location": options.get("location")})["location"]
        return self._apply(Accessor.accumulate, options, location, meta)

    def _check(self, options: Mapping[str, Any]) -> None:
        for name, value in options.items():
            if isinstance(value, pd.Series | np.ndarray | dd.Series):
                raise DataError(f"With Dask, {name} must be a number or a column's name. Assign it to the frame first.")
            if name in (*REMEMBERED, *NOTED):
                lookup(self._meta, name, value)

    def _apply(self, method: Callable[..., Any], options: Mapping[str, Any], location: Any, meta: pd.DataFrame) -> Any:
        keys = [location or "location"] * (lookup(self._meta, "location", location) is not None)
        keys += [
            name for name in groups(self._meta, options.get("by")) if lookup(self._meta, "a group", name) is not None
        ]
        step = partial(_call, method, dict(options), self._meta.attrs)
        return by_series(self._frame, keys, step, meta, restore=True)


def by_series(frame: Any, keys: Sequence[str], step: Step, meta: pd.DataFrame, *, restore: bool) -> Any:
    """Apply ``step`` to partitions of whole series. With ``restore``, it keeps the rows, which go back in order."""
    if frame.npartitions == 1:
        return frame.map_partitions(_run, step, _Meta(meta), meta=meta, enforce_metadata=False)
    tagged = frame.map_partitions(_tag, list(keys), meta=_with(frame._meta, [HASH, ORDER], np.int64))
    whole = tagged.shuffle(HASH) if keys else tagged.repartition(npartitions=1)
    if not restore:
        return whole.map_partitions(_run, step, _Meta(meta), meta=meta, enforce_metadata=False, clear_divisions=True)
    carried = _with(meta, [ORDER], np.int64).assign(**{INDEX: meta.index}).reset_index(drop=True)
    done = whole.map_partitions(_run_tagged, step, _Meta(meta), meta=carried, clear_divisions=True)
    edges = [number << ROW_BITS for number in range(frame.npartitions + 1)]
    back = done.set_index(ORDER, divisions=edges)
    return back.map_partitions(_untag, _Meta(meta), meta=meta, enforce_metadata=False, clear_divisions=True)


class _Meta:
    """An empty frame as an argument. Bare, Dask would take it for more data."""

    def __init__(self, frame: pd.DataFrame) -> None:
        self.frame = frame


def _with(meta: pd.DataFrame, names: Sequence[str], dtype: type = float) -> pd.DataFrame:
    return meta.assign(**{name: np.empty(0, dtype) for name in names})


def _tag(part: pd.DataFrame, keys: list[str], partition_info: Any = None) -> pd.DataFrame:
    hashes = np.zeros(len(part), np.uint64)
    for key in keys:  # by their text, since a partition with a blank stores 101 as 101.0
        codes, labels = pd.factorize(part.get(key, part.index), use_na_sentinel=False)
        hashes = hashes * np.uint64(31) + pd.util.hash_array(np.array(list(map(as_text, labels)), object))[codes]
    order = (partition_info["number"] << ROW_BITS) + np.arange(len(part))
    return part.assign(**{HASH: (hashes >> np.uint64(12)).astype(np.int64), ORDER: order})


def _call(method: Callable[..., Any], options: Any, attrs: Any, part: pd.DataFrame) -> Any:
    part.attrs = attrs  # which a shuffle loses
    return method(Accessor(part), **options)


def _run(part: pd.DataFrame, step: Step, meta: _Meta) -> pd.DataFrame:
    if not len(part):
        return meta.frame
    with held_warnings() as told, daily.on_a_part():
        result = step(part.drop(columns=[HASH, ORDER], errors="ignore"))
    for message in told:
        _tell(message)
    for role in REMEMBERED:  # pandas leaves it out where it equals the usual column, which may hold only in this part
        if (used := f"{role}_used") in meta.frame:
            result[used] = pd.Series(result.get(used, lookup(result, role, None))).astype(meta.frame[used].dtype).array
    result = result[meta.frame.columns]
    result.attrs = meta.frame.attrs
    return result


def _run_tagged(part: pd.DataFrame, step: Step, meta: _Meta) -> pd.DataFrame:
    result = _run(part, step, meta)
    tags: dict[str, Any] = {ORDER: part[ORDER].to_numpy(), INDEX: result.index}
    return result.assign(**tags).reset_index(drop=True)


def _untag(part: pd.DataFrame, meta: _Meta) -> pd.DataFrame:
    result = part.set_index(INDEX)
    result.index.name = meta.frame.index.name
    result.attrs = meta.frame.attrs
    return result


def _tell(message: str) -> None:
    """A warning on a worker would reach only its log."""
    import distributed

    try:
        distributed.get_worker()
    except ValueError:
        warn(message)
    else:
        distributed.warn(message, DataWarning)
