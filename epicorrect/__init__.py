"""Estimate true infections from reported cases and tests.

Importing the package registers the ``testcorr`` accessor on every pandas DataFrame.
"""

from epicorrect import accessor as _accessor  # noqa: F401
from epicorrect import schemas
from epicorrect.accumulation.calibration import Calibration
from epicorrect.adapters import published_surveys, read, read_surveys
from epicorrect.example import example_counts, example_surveys
from epicorrect.fetching import fetch
from epicorrect.ingest.store import read_store
from epicorrect.schemas.errors import DataError, DataWarning

__version__ = "0.1.0"

__all__ = [
    "Calibration",
    "DataError",
    "DataWarning",
    "example_counts",
    "example_surveys",
    "fetch",
    "published_surveys",
    "read",
    "read_store",
    "read_surveys",
    "schemas",
]
