"""A folder of Parquet files that are parts of one table, as Dask, Spark, Arrow and DuckDB write."""

import os
from pathlib import Path
from typing import Any

import pandas as pd

from epicorrect.adapters.decoding.files import MAX_BYTES
from epicorrect.schemas.errors import DataError, show


def find_parts(source: object) -> list[Path]:
    """The folder's files, if they are in subfolders such as ``location=DNK``, or are several with the same columns."""
    if not isinstance(source, str | os.PathLike) or not os.path.isdir(folder := os.path.expanduser(source)):  # noqa: PTH111, PTH112
        return []
    files = sorted(_walk(Path(folder)))
    if not files or any(file.suffix.casefold() != ".parquet" for file in files):
        return []
    nested = any(file.parent != Path(folder) for file in files)
    return files if nested or (len(files) > 1 and have_same_columns(files)) else []


def have_same_columns(files: list[Path]) -> bool:
    import pyarrow as pa
    import pyarrow.parquet

    try:
        return len({frozenset(pyarrow.parquet.read_schema(each).names) for each in files}) <= 1
    except (pa.ArrowException, OSError):  # reading them one by one will name the damaged file
        return False


def partitioning(folder: Path, parts: list[Path]) -> dict[str, Any]:
    """How Arrow is to read the subfolders' names: as text, or 007 would become 7."""
    import pyarrow as pa

    names = [each.partition("=")[0] for each in parts[0].relative_to(folder).parts[:-1]]
    return {"flavor": "hive", "schema": pa.schema([(name, pa.string()) for name in names])}


def read_parts(folder: Path, parts: list[Path]) -> pd.DataFrame:
    import pyarrow as pa
    import pyarrow.dataset

    try:
        options = {"partitioning": pyarrow.dataset.partitioning(**partitioning(folder, parts))}
        data = pyarrow.dataset.dataset(list(map(str, parts)), partition_base_dir=str(folder), **options)
        # By itself, Arrow takes the first file's columns and types for those of all.
        schemas = [*(each.physical_schema for each in data.get_fragments()), data.schema]
        schema = pa.unify_schemas(schemas, promote_options="permissive")
        if data.count_rows() * len(schema) * 4 > MAX_BYTES:
            raise DataError("It is too large for one process. Use epicorrect.dask, or 'correct --scheduler'.")
        frame: pd.DataFrame = data.replace_schema(schema).to_table().to_pandas()
    except (pa.ArrowException, OSError) as error:
        raise DataError(f"Its parts are damaged, or do not fit together: {show(error)}") from None
    return frame.reset_index(drop=True) if frame.index.name == "__null_dask_index__" else frame


def _walk(folder: Path) -> list[Path]:
    try:
        entries = [each for each in folder.iterdir() if not each.name.startswith((".", "_"))]
    except OSError as error:
        raise DataError(f"Cannot read {folder}: {error.strerror}.") from None
    below = [file for each in entries if each.is_dir() and "=" in each.name for file in _walk(each)]
    return [*(each for each in entries if each.is_file()), *below]
