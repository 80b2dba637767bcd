"""``epicorrect.fetch``."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from epicorrect.accessor import Accessor
from epicorrect.adapters import read
from epicorrect.columns import ATTRS
from epicorrect.schemas.errors import DataError

TESTS_FROM = {"who": "owid"}  # for a source that has no tests or population of its own


def fetch(
    name: str,
    *,
    refresh: bool = False,
    offline: bool = False,
    url: str | Mapping[str, str] | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Download a source's counts, or take them from the cache, and `read` them.

    In an outage the last good copy is used, with a warning that gives its age.

    Parameters
    ----------
    name
        ``"owid"``, ``"who"``, ``"ssi"`` or ``"ecdc"``; or ``"owid-legacy"``, ``"owid-testing"`` or ``"ssi-mirror"``.
        WHO's cases come with OWID's tests and population.
    refresh, offline
        Ask the server even if the copy is under 12 hours old; or never ask it, however old the copy is.
    url
        An address in place of this source's usual one, or a mapping from sources' names to addresses.
    **options
        Those of `read`, such as ``locations="DNK"``.

    Raises
    ------
    DataError
        If the source has moved or refuses, or if it cannot be reached and nothing is cached.
    """
    from epicorrect.adapters.downloading.client import Downloads
    from epicorrect.adapters.publishers import known

    name = known(name)
    urls = {known(each): address for each, address in url.items()} if isinstance(url, Mapping) else {name: url or ""}
    with Downloads(refresh, offline, urls).active():
        return read_source(name, **options)


def read_source(name: str, *, join: bool = True, **options: Any) -> pd.DataFrame:
    """As `fetch`, under the settings for downloads that are active."""
    from epicorrect.adapters.downloading.errors import DownloadError
    from epicorrect.adapters.publishers import read_named

    counts = read_named(name, read, **options)
    if not join or name not in TESTS_FROM or "tests" in counts:
        return counts
    other, places = TESTS_FROM[name], counts["location"].unique() if options.get("locations") is not None else None
    try:
        try:
            tests = read_named(other, read, locations=places)
        except DataError as error:
            if places is None or isinstance(error, DownloadError):
                raise
            tests = read_named(other, read)  # it lacks one of the places, which the join will name
    except DataError as error:
        raise type(error)(f"{name} needs the tests and population of {other}, but {error}") from None
    return join_tests(counts, tests)


def join_tests(counts: pd.DataFrame, tests: pd.DataFrame) -> pd.DataFrame:
    """Join two frames from `read`, and note whose tests they are, for the credit."""
    joined = Accessor(counts).join_tests(tests)
    joined.attrs[ATTRS]["source"]["tests_from"] = tests.attrs[ATTRS]["source"]["layout"]
    return joined
