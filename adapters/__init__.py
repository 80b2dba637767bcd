"""Readers for OWID, WHO, ECDC, SSI, plain tables and surveys. The functions here are public; the submodules are not."""

from collections.abc import Iterable, Mapping
from importlib import resources
from typing import TYPE_CHECKING

import pandas as pd

if TYPE_CHECKING:
    from epicorrect.adapters.decoding.files import Input
    from epicorrect.adapters.population import Population

__all__ = ["published_surveys", "read", "read_surveys"]


def read(
    source: "Input",
    *,
    locations: str | Iterable[str] | None = None,
    population: "Population | None" = None,
    columns: Mapping[str, str] | None = None,
    by: str | Iterable[str] | None = None,
    cumulative: bool | str | Iterable[str] = False,
    aggregates: bool = False,
    level: str | None = None,
    antigen: bool = True,
    variants: "Input | None" = None,
    table: str | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
) -> pd.DataFrame:
    """Read reported counts, validated and sorted by place and date. The layout is told from the header.

    Parameters
    ----------
    source
        A path, folder, zip, address or open file: delimited text, xlsx, Parquet or JSON records, compressed or not.
        An address goes through the cache, as in `epicorrect.fetch`.
    locations
        Places to keep, by code or name. One place also labels a file that has no column of places.
    population
        A number, a mapping from place to number, or a table (a frame or a path) of places and populations.
    columns
        The file's header for any of our names, such as ``{"cases": "Positive"}``.
    by
        Columns that tell series apart, beside the place.
    cumulative
        True if the counts are running totals, or the names of those that are, such as ``["tests"]``.
    aggregates
        Keep entries that are not countries, such as continents and ships.
    level, antigen, variants
        For SSI: ``"national"`` or ``"municipality"``; whether to add antigen tests if their file is there; and
        the variant table, which gives ``variant_share``.
    table
        The sheet of a workbook, or the file in a folder or zip, if several hold counts.
    encoding, date_order, decimal
        For files that do not settle these themselves: a code page such as ``"cp1250"``; ``"dmy"``, ``"mdy"``
        or ``"ymd"``; and ``"."`` or ``","``.

    Raises
    ------
    DataError
        If the file is damaged, invalid or ambiguous. The message names the option that settles it.
    """
    from epicorrect.adapters.counts import Request, read_counts
    from epicorrect.adapters.decoding.table import Hints
    from epicorrect.adapters.downloading.client import opened

    summed = cumulative if isinstance(cumulative, bool) else _listed(cumulative)
    request = Request(
        locations=_listed(locations),
        population=population,
        columns=columns or {},
        by=_listed(by),
        cumulative=summed,
        aggregates=aggregates,
        level=level,
        antigen=antigen,
        variants=variants,
        table=table,
        hints=Hints(encoding, date_order, decimal),
    )
    return opened(source, lambda files: read_counts(files, request), read)


def read_surveys(
    source: "Input",
    *,
    unit: str | None = None,
    columns: Mapping[str, str] | None = None,
    table: str | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
) -> pd.DataFrame:
    """Read serosurveys for ``compare()``, with the prevalence and its interval as fractions.

    Values are percent if they have a percent sign, if their header says so, or if every prevalence is above 1.
    If only some are above 1, ``unit`` must say ``"percent"`` or ``"fraction"``. Other options are as in `read`.
    """
    from epicorrect.adapters.decoding.table import Hints
    from epicorrect.adapters.downloading.client import opened
    from epicorrect.adapters.surveys import read_table

    hints = Hints(encoding, date_order, decimal)
    return opened(source, lambda files: read_table(files, columns or {}, unit, table, hints))


def published_surveys() -> pd.DataFrame:
    """National serosurveys of Denmark and Hungary, each with its ``credit``.

    The Danish blood-donor rounds of 2022 are model-read from a plot, and are dated by infection.
    """
    return read_surveys(resources.files(__name__).joinpath("surveys.csv").read_bytes())


def _listed(names: str | Iterable[str] | None) -> list[str]:
    return [] if names is None else [names] if isinstance(names, str) else [str(name) for name in names]
