"""What ``epicorrect report`` prints."""

import inspect
import math
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd
from rich.console import RenderableType

from epicorrect import schemas
from epicorrect.accumulation.summary import summarise
from epicorrect.columns import ATTRS, gather, groups
from epicorrect.correction.flags import MEANINGS
from epicorrect.correction.methods import METHODS
from epicorrect.models.voluntary.parameters import RHO
from epicorrect.report.text import BLANK, flag_table, heading, join, number, percent, series_name, table, times
from epicorrect.schemas.errors import count, show

Row = Mapping[Any, Any]

CITATIONS = {
    "pedersen": "Pedersen et al. (2024)",
    "gharouni": "Gharouni et al. (2021)",
    "macdonald": "Macdonald et al. (2021)",
}
PLAIN = ("method", "missing_tests", "test_window", "pool_window")  # settings that are not the model's
IN_FULL = 4  # more series than this get a line each
DIGITS = 3  # of an estimate
DOUBTFUL = 0.25  # share of infections from days with little or no testing, above which a place gets a caution


def render(daily: pd.DataFrame, surveys: pd.DataFrame | None, settings: Row) -> str:
    """The totals of a corrected frame, its comparison with ``surveys``, and its flags.

    ``settings`` are the arguments that ``correct()`` was given.
    """
    needed = ["date", "cases", "population", "infections", "ascertainment", "flag"]
    panel, corrected = gather(
        daily, schemas.CORRECTED, dict.fromkeys([*needed, "true_infections"]), groups(daily, None), needed
    )
    summary, keys = summarise(panel, corrected), list(panel.keys.columns)
    parts: list[RenderableType] = []
    if "true_infections" in corrected and corrected["true_infections"].dtype.kind == "f":
        summary["truth"] = panel.total(panel.floats(corrected["true_infections"]))
    if settings["method"] != "pedersen":  # the caution is about its limit of 1/rho
        summary["unmeasured"] = 0
    rows = summary.to_dict("records")
    if len(rows) <= IN_FULL:
        for row in rows:
            parts += [*_in_full(row, keys), ""]
    else:
        parts += [*_in_brief(rows, keys), ""]
    parts += [*_serology(surveys, keys if len(rows) > 1 else []), "", heading("Flags")]
    flagged = {name: int(summary[name].sum()) for name in MEANINGS}
    parts += [flag_table(flagged) if any(flagged.values()) else "  No row was flagged.", "", heading("Method")]
    parts.append(table(([note] for note in _notes(daily, settings)), "w"))
    return join(parts)


def _in_full(row: Row, keys: list[str]) -> Iterator[RenderableType]:
    def line(label: str, total: float, digits: int | None) -> list[str]:
        share = total / row["population"]
        return [label, number(total, digits), *(["", ""] if pd.isna(share) else [percent(share), "of the population"])]

    yield heading(f"{series_name(row, keys)}, {show(row['start'])} to {show(row['end'])}")
    lines = [line("Reported cases", row["cases"], None), line("Estimated infections", row["infections"], DIGITS)]
    if "truth" in row:
        lines.append(line("True infections", row["truth"], DIGITS))
    yield table([*lines, ["Correction factor", times(row["factor"]), "", ""]], "lrrl")
    if row["unmeasured"] > DOUBTFUL:
        caution = f"Probably far too low: {row['unmeasured']:.0%} of it is from days with little or no testing."
        yield table([["Caution:", caution]], "lw")


def _in_brief(rows: list[dict[Any, Any]], keys: list[str]) -> Iterator[RenderableType]:
    yield heading(
        f"{len(rows):,} series, {show(min(row['start'] for row in rows))} to {show(max(row['end'] for row in rows))}"
    )
    lines = (
        [
            series_name(row, keys),
            number(row["cases"]),
            percent(row["cases"] / row["population"]),
            number(row["infections"], DIGITS),
            percent(row["infections"] / row["population"]),
            times(row["factor"]),
            "*" if row["unmeasured"] > DOUBTFUL else "",
        ]
        for row in rows
    )
    yield table(lines, "wrrrrrl", ["Place", "Reported cases", "Share", "Estimated infections", "Share", "Factor", ""])
    if any(row["unmeasured"] > DOUBTFUL for row in rows):
        yield table([["*", f"Probably far too low: over {DOUBTFUL:.0%} is from days with little or no testing."]], "lw")


def _serology(surveys: pd.DataFrame | None, keys: list[str]) -> Iterator[RenderableType]:
    yield heading("Serology")
    if surveys is None:
        yield "  No survey is built in for this data. Give your own with --serology FILE."
        return
    shown = surveys[surveys["estimate"].notna()]
    if judged := shown["within"].count():
        yield f"  The estimate is inside the interval of {shown['within'].sum()} of {count(judged, 'survey')}."
    if len(shown):
        named = int(any(key in shown for key in keys))
        headers = ["Place", "Sampled", "Survey", "Interval", "Reported", "Estimate", "Ratio", "Inside"]
        lines = ([series_name(row, keys), *_survey(row)][1 - named :] for row in shown.to_dict("records"))
        yield table(lines, "wlrrrrrl"[1 - named :], headers[1 - named :])
    notes = []
    if "credit" in shown:
        for credit, rounds in shown.groupby("credit", sort=False):
            first, since = rounds.iloc[0], rounds["start"].dt.strftime("%b %Y").unique()
            when = since[0] if len(since) == 1 else f"{since[0]} to {since[-1]}"
            about = f", counting infections since {show(first['since'])}" if pd.notna(first.get("since")) else ""
            notes.append(f"{when}: {first.get('study', 'Survey')}{about}. {credit}")
    if outside := len(surveys) - len(shown):
        notes.append(f"Not shown: {count(outside, 'survey')} of places or dates that the data does not cover.")
    if notes:
        yield table(([note] for note in notes), "w")


def _survey(row: Row) -> list[str]:
    bounds = [percent(row.get(name, float("nan"))) for name in ("lower", "upper")]
    return [
        show(row["start"]) + (f" to {row['end']:%m-%d}" if row["end"] > row["start"] else ""),
        percent(row["prevalence"]),
        BLANK if BLANK in bounds else "-".join(bounds).replace("%", "", 1),
        percent(row["reported"]),
        percent(row["estimate"]),
        times(row["ratio"]),
        BLANK if pd.isna(row["within"]) else "yes" if row["within"] else "no",
    ]


def _notes(daily: pd.DataFrame, settings: Row) -> Iterator[str]:
    def shown(value: object) -> str:
        if isinstance(value, list):
            return f"[{', '.join(map(shown, value))}]"
        return f"column {value}" if isinstance(value, str) else f"{value:.3g}"

    method, given = settings["method"], {name: each for name, each in settings.items() if name not in PLAIN}
    if method != "pedersen":
        defaults = inspect.signature(METHODS[method]).parameters.values()
        given = {each.name: given.get(each.name, each.default) for each in defaults if each.kind is each.KEYWORD_ONLY}
    elif "mu" not in given:
        given = {"rho": RHO} | given
    note = f"{CITATIONS[method]}, with {', '.join(f'{name} = {shown(each)}' for name, each in given.items())}."
    if method == "pedersen":
        shares = [given[name] for name in ("rho", "mu", "eta") if name in given]
        limit = "1/rho" if any(isinstance(each, str) for each in shares) else f"{1 / math.prod(shares):.3g}"
        note += f" It multiplies cases by at most {limit}, so it suits places that test a lot."
    yield note
    if "variant_share" in daily and (daily["variant_share"] < 1).any():
        yield "Infections and the factor are for one variant. Reported cases are for all."
    if notes := daily.attrs[ATTRS].get("source", {}).get("notes"):
        yield " ".join(notes)
