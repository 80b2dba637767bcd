"""Small frames and files for the tests."""

import io
import warnings
from contextlib import contextmanager

import numpy as np
import pandas as pd

import epicorrect

NAN = np.nan


def counts(cases=100.0, tests=10_100.0, *, days=None, freq="D", start="2021-03-01", population=1_000_000.0, **more):
    """A series from numbers or lists. By default 1% of people test negative each day, so a is about 0.03."""
    days = days or max(np.size(cases), np.size(tests))
    columns = {"cases": cases, "tests": tests, "population": population, **more}
    frame = pd.DataFrame({"date": pd.date_range(start, periods=days, freq=freq), **columns})
    return frame.astype({"cases": float, "tests": float})


def read(text, **options):
    return epicorrect.read(io.StringIO(text), **options)


def days_of(frame, column="date"):
    return frame[column].dt.strftime("%Y-%m-%d").tolist()


def same(actual, expected, rtol=1e-9):
    np.testing.assert_allclose(np.asarray(actual, float), np.asarray(expected, float), rtol=rtol, atol=1e-12)


@contextmanager
def no_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        yield
