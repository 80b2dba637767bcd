"""Numbering a frame's series and days, and putting its rows in that order."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Ints = NDArray[np.int64]

STRIDE = 1 << 24  # more days than any dates and window span: keeps one series' sort keys clear of the next
SAMPLE = 1000  # rows that show whether equal labels come in runs
CHUNK = 1 << 16


def day_numbers(dates: pd.Series) -> Ints:
    """Days since 1970-01-01. Dividing the ticks is several times quicker than numpy's conversion."""
    values = dates.to_numpy()
    return values.view(np.int64) // ticks_per_day(values.dtype)


def ticks_per_day(dtype: np.dtype[np.datetime64]) -> int:
    return int(np.datetime64(1, "D").astype(dtype).view(np.int64))


def as_dates(days: Ints) -> NDArray[np.datetime64]:
    """The inverse of `day_numbers`."""
    return days.astype("datetime64[D]").astype("datetime64[ns]")


def label_codes(labels: pd.Series) -> tuple[Ints, int]:
    """A number for each row's label, in order of appearance, and how many labels there are.

    Labels mostly come in runs, and comparing neighbours is far quicker than hashing every one.
    """
    values = labels.array
    if labels.dtype.kind == "O" and len(labels) > SAMPLE and labels.iloc[:SAMPLE].nunique() < SAMPLE / 4:
        try:
            changed = values[1:] != values[:-1]
            heads = np.flatnonzero(
                changed if isinstance(changed, np.ndarray) else changed.to_numpy(bool, na_value=True)
            )
        except TypeError:  # a label such as pandas.NA, which is neither equal nor unequal
            heads = np.arange(len(labels) - 1)
        if len(heads) < len(labels) / 4:
            heads = np.concatenate([[0], heads + 1])
            codes, distinct = pd.factorize(labels.take(heads), use_na_sentinel=False)
            return np.repeat(codes, np.diff(heads, append=len(labels))), len(distinct)
    codes, distinct = pd.factorize(labels, use_na_sentinel=False)
    return codes, len(distinct)


def sort(series: Ints, day: Ints) -> tuple[Ints, Ints, Ints | None] | None:
    """Both in order, and each row's former position unless they were so already. None if two rows are the same."""
    chunks = (slice(at, at + CHUNK + 1) for at in range(0, len(day), CHUNK))
    if all(_rises(series[rows] * STRIDE + day[rows]) for rows in chunks):
        return series, day, None
    first = int(day.min())
    day_bits, row_bits = int(day.max() - first).bit_length(), len(day).bit_length()
    key = series << day_bits
    key += day
    key -= first
    if int(series.max()).bit_length() + day_bits + row_bits < 64:
        # Sorting numbers that carry their own position is three times as quick as argsort, and needs no gathering.
        key <<= row_bits
        key |= np.arange(len(day))
        key.sort()
        order = key & ((1 << row_bits) - 1)
        key >>= row_bits
    else:
        key = key[order := np.argsort(key)]
    if not _rises(key):
        return None
    day = key & ((1 << day_bits) - 1)
    day += first
    key >>= day_bits
    return key, day, order


def _rises(values: Ints) -> bool:
    return bool((values[1:] > values[:-1]).all())
