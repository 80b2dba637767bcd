"""Estimate true infections from reported cases and tests.

Importing the package registers the ``testcorr`` accessor on every pandas DataFrame. Everything else is loaded when
it is first used, so that the import costs next to nothing beside that of pandas.
"""

from importlib import import_module as _import
from typing import TYPE_CHECKING, Any

import pandas as _pd

from epicorrect import schemas
from epicorrect.schemas.exceptions import DataError, DataWarning

if TYPE_CHECKING:
    from epicorrect.accumulation.calibration import Calibration
    from epicorrect.adapters import published_surveys, read, read_surveys
    from epicorrect.example import example_counts, example_surveys
    from epicorrect.fetching import fetch
    from epicorrect.ingest.store import read_store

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

_HOMES = {
    "Calibration": "accumulation.calibration",
    "fetch": "fetching",
    "read_store": "ingest.store",
    **dict.fromkeys(["published_surveys", "read", "read_surveys"], "adapters"),
    **dict.fromkeys(["example_counts", "example_surveys"], "example"),
}

if not TYPE_CHECKING:  # or a type checker would accept any misspelt name

    def __getattr__(name: str) -> Any:
        if name in ("adapters", "models"):
            return _import(f"epicorrect.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module 'epicorrect' has no attribute {name!r}")
        return getattr(_import(f"epicorrect.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


class _Testcorr:
    """Stands in for `epicorrect.accessor.Accessor`, so that it is not loaded until a frame needs it."""

    def __call__(self, frame: _pd.DataFrame) -> Any:
        return _import("epicorrect.accessor").Accessor(frame)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(_import("epicorrect.accessor").Accessor, name)


_accessor: Any = _Testcorr()
_pd.api.extensions.register_dataframe_accessor("testcorr")(_accessor)
