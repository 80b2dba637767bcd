"""``epicorrect correct --scheduler``: a Parquet folder, corrected by a Dask cluster."""

import re
import secrets
import shutil
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import click
import pandas as pd

import epicorrect
from epicorrect.accessor import Accessor
from epicorrect.adapters import plain
from epicorrect.adapters.decoding.partitioned import find_parts, have_same_columns, partitioning
from epicorrect.adapters.layout import ROLES
from epicorrect.adapters.rows import in_order
from epicorrect.cli import inputs, output, surveys
from epicorrect.cli.options import CORRECTING
from epicorrect.columns import ATTRS
from epicorrect.correction.daily import on_a_part
from epicorrect.schemas import places
from epicorrect.schemas.errors import DataError, held_warnings, some

TAKEN = ("locations", "start", "end", "population", "columns", "by", "split", "parameters", "calibrate", *CORRECTING)
SAMPLE = 1000  # rows, from which the columns are told
CONNECT_SECONDS = 15
MARK = "_epicorrect"  # an empty file that tells a result from other folders of parts; readers skip such names
OURS = re.compile(rf"part\.\d+\.parquet|{MARK}")


def correct(source: str, scheduler: str, given: dict[str, Any], path: Path | None, form: str) -> None:
    _check_usage(source, given, path)
    try:
        import dask.dataframe as dd
        from distributed import Client

        from epicorrect.dask import by_series
    except ImportError:
        raise DataError("--scheduler needs Dask. In a clone of epicorrect, run: pip install '.[dask]'") from None

    settings = inputs.settings(given, surveys.saved(given) if given["calibrate"] else None) | {"split": given["split"]}
    folder = Path(source).expanduser().resolve()
    try:
        client = Client(scheduler, timeout=CONNECT_SECONDS)
    except (OSError, ValueError):
        raise DataError(f"No Dask scheduler answers at {scheduler}.") from None
    with client:
        if not client.nthreads():
            raise DataError(f"The scheduler at {scheduler} has no workers.")
        if not have_same_columns(parts := find_parts(folder)):
            raise DataError(f"{source}: Its parts are damaged, or differ in their columns.")
        layout = (
            {"dataset": {"partitioning": partitioning(folder, parts)}} if parts and parts[0].parent != folder else {}
        )
        counts, keys = _counts(dd.read_parquet(folder, index=False, **layout), given)
        step = partial(_estimate, keys, settings | {"by": keys})
        with held_warnings(), on_a_part():
            meta = step(_sample(counts)).iloc[:0]
        result = by_series(counts, keys, step, meta, restore=False)
        if path and form == "parquet":
            _write_folder(result, path.resolve())
        else:
            output.write(result.compute().sort_values([*keys, "date"], ignore_index=True), path, form)


def _check_usage(source: str, given: Mapping[str, Any], path: Path | None) -> None:
    folder = Path(source).expanduser()
    if refused := [each.opts[-1] for name, each in inputs.typed().items() if name in given and name not in TAKEN]:
        raise click.UsageError(f"--scheduler does not go with {some(refused)}.")
    if given["calibrate"] is not None and not surveys.is_saved(given["calibrate"]):
        raise click.UsageError("With --scheduler, --calibrate takes only a saved calibration.")
    if given["population"] and not given["population"].isdecimal():
        raise click.UsageError("With --scheduler, --population takes only digits. Or give the table that column.")
    lone = [each.suffix for each in (folder.iterdir() if folder.is_dir() else [folder]) if each.is_file()]
    if not find_parts(source) and lone != [".parquet"]:
        raise click.UsageError("With --scheduler, INPUT must be a Parquet file, or a folder of parts of one table.")
    if path and path.resolve().is_relative_to(folder.resolve()):
        raise click.UsageError(f"{path} is in the input, and would be lost or read again. Write elsewhere.")
    held = [each.name for each in path.iterdir()] if path and path.is_dir() else []
    if held and not (MARK in held and all(map(OURS.fullmatch, held))):
        raise click.UsageError(f"{path} holds other files than a result's, which would be lost. Write elsewhere.")


def _counts(table: Any, given: Mapping[str, Any]) -> tuple[Any, list[str]]:
    """The rows that were asked for, under our names, and the columns that tell their series apart."""
    with held_warnings():
        sample = epicorrect.read(_sample(table).to_parquet(index=False), columns=given["columns"], by=given["by"])
    read_as, by = sample.attrs[ATTRS]["source"], sample.attrs[ATTRS]["columns"]["by"]
    if (
        read_as["layout"] != plain.NAME
        or read_as["notes"]
        or not {*read_as["columns"].values(), *by} <= {*table.columns}
    ):
        raise DataError("With --scheduler, the table must be a plain one of counts per period, under exact headers.")
    names = {header: name for name, header in read_as["columns"].items()}
    unused = {name: f"{name} (unused)" for name in table.columns if name in ROLES and name not in names}
    table = table.rename(columns=unused | names)
    if given["population"]:
        table = table.assign(population=float(given["population"]))
    if "location" in table:
        found = table["location"].dropna().unique().compute()
        standard = plain.standard_places(pd.Series(list(map(places.as_text, found))), read_as["columns"]["location"])
        table = table.map_partitions(_with_places, dict(zip(found, standard, strict=True)))
        if given["locations"]:
            table = table[table["location"].isin(places.find(given["locations"], standard.unique()))]
    elif given["locations"]:
        raise DataError("It has no column of places to choose from. Name one with --column location=NAME.")
    table = table.map_partitions(_cut, given["start"], given["end"], meta=_with_dates(table._meta))
    return table, [name for name in ("location", *by) if name in table]


def _sample(table: Any) -> pd.DataFrame:
    for part in table.partitions:
        if len(rows := part.head(SAMPLE, compute=False).compute()):
            return pd.DataFrame(rows)
    raise DataError("No rows are left. Check the input, and --start and --end.")


def _with_places(part: pd.DataFrame, names: Mapping[Any, str]) -> pd.DataFrame:
    codes, found = pd.factorize(part["location"])
    standard = pd.array([names.get(each) for each in found.tolist()], "string[pyarrow]")
    return part.assign(location=standard.take(codes, allow_fill=True))


def _with_dates(part: pd.DataFrame) -> pd.DataFrame:
    dates = epicorrect.schemas.COUNTS.conform(part[["date"]], partial=True)["date"] if len(part) else part["date"]
    return part.assign(date=dates.astype(object if dates.empty else dates.dtype).astype("datetime64[ns]"))


def _cut(part: pd.DataFrame, start: Any, end: Any) -> pd.DataFrame:
    part = _with_dates(part)
    return part[part["date"].between(start or pd.Timestamp.min, end or pd.Timestamp.max)]


def _estimate(keys: list[str], settings: Mapping[str, Any], counts: pd.DataFrame) -> pd.DataFrame:
    counts = epicorrect.schemas.COUNTS.conform(in_order(counts, keys), partial=True)
    return Accessor(Accessor(counts).correct(**settings)).accumulate()


def _write_folder(result: Any, path: Path) -> None:
    """The workers write beside the target, which is replaced only when all of them have finished."""
    draft, old = (path.with_name(f".epicorrect-{secrets.token_hex(4)}.tmp") for _ in range(2))
    try:
        result.to_parquet(draft, write_index=False)
        if not draft.is_dir() or not any(draft.iterdir()):
            raise DataError(f"The workers wrote to their own {draft}. They must share this folder.")
        (draft / MARK).touch()
        if path.exists():
            path.rename(old)
        draft.rename(path)
        shutil.rmtree(old) if old.is_dir() else old.unlink(missing_ok=True)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
