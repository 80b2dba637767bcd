"""The limits of downloading, which environment variables can change."""

import math
import os

from epicorrect.schemas.errors import DataError, show

DEFAULTS = {"CACHE_HOURS": 12, "TIMEOUT": 30, "RETRIES": 3, "MAX_DOWNLOAD_MB": 500}
MAY_BE_ZERO = ("CACHE_HOURS", "RETRIES")
MOST = 1e6


def setting(name: str) -> float:
    """The number in ``EPICORRECT_<name>``, or its default."""
    text = os.environ.get(f"EPICORRECT_{name}", "").strip()
    try:
        value = float(text or DEFAULTS[name])
    except ValueError:
        value = math.nan
    if not (0 <= value <= MOST and (value or name in MAY_BE_ZERO)):
        raise DataError(f"EPICORRECT_{name} must be a number such as {DEFAULTS[name]}, not {show(text)}.")
    return value
