"""What ``epicorrect check`` prints."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import pandas as pd
from rich.console import RenderableType

from epicorrect.report.text import BLANK, flag_table, heading, join, number, table
from epicorrect.schemas.errors import show, some
from epicorrect.schemas.places import series_name

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
CURES = {"cases": "cases", "tests": "tests (--tests-from)", "population": "population (--population)"}


def render(source: str, understood: Mapping[str, Any], health: pd.DataFrame) -> str:
    """How the source was ``understood``, and a line for each row of ``df.testcorr.check()``."""
    separator = SEPARATORS.get(understood["separator"], understood["separator"])
    facts = {
        "Layout": understood["layout"],
        "Format": understood["format"] + (f", separated by {separator}" if separator else ""),
        "Encoding": understood["encoding"],
        "Date order": understood["date_order"],
        "Cadence": understood["cadence"] + (" in most places" if health["cadence"].nunique() > 1 else ""),
        "Columns": ", ".join(
            name if name == header else f"{name}={header}" for name, header in understood["columns"].items()
        ),
        "Left out": some(understood["left_out"], 20),
        "Still needs": ", ".join(CURES[name] for name in understood["missing"]),
        "Notes": " ".join(understood["notes"]),
    }
    keys = list(health.columns[: health.columns.get_loc("start")])
    rows = [
        [
            series_name(row, keys),
            show(row["start"]),
            show(row["end"]),
            row["cadence"],
            number(row["cases"]),
            f"{row['test_coverage']:.0%}",
            _flags(row),
        ]
        for row in health.to_dict("records")
    ]
    parts: list[RenderableType] = [
        heading(source),
        table(([name, fact] for name, fact in facts.items() if fact), "lw"),
        "",
    ]
    parts.append(table(rows, "wlllrrw", ["Place", "From", "To", "Cadence", "Cases", "Days tested", "Flags"]))
    if flagged := sum(map(Counter, health["flags"]), Counter[str]()):
        parts += ["", flag_table(flagged)]
    return join(parts)


def _flags(row: Mapping[Any, Any]) -> str:
    frozen = "" if pd.isna(row["frozen_since"]) else f" since {show(row['frozen_since'])}"
    return ", ".join(name + frozen if name == "frozen" else name for name in row["flags"]) or BLANK
