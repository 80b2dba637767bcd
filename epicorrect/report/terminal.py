"""What ``epicorrect report`` prints."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import pandas as pd
from rich.console import RenderableType

from epicorrect import schemas
from epicorrect.accumulation.calibration import Calibration
from epicorrect.accumulation.summary import summarise
from epicorrect.columns import gather, groups
from epicorrect.correction.daily import BOUNDS
from epicorrect.correction.flags import MEANINGS
from epicorrect.report.notes import notes
from epicorrect.report.text import BLANK, flag_table, heading, join, number, percent, series_name, table, times
from epicorrect.schemas.errors import count, show

Row = Mapping[Any, Any]

IN_FULL = 4  # more series than this get a line each
DIGITS = 3  # of an estimate
DOUBTFUL = 0.25  # share of infections from days with little or no testing, above which a place gets a caution


def render(daily: pd.DataFrame, surveys: pd.DataFrame | None, settings: Row, assay: Row) -> str:
    """The totals of a corrected frame, its comparison with ``surveys``, and its flags.

    ``settings`` and ``assay`` are the arguments that ``correct()`` and ``compare()`` were given.
    """
    needed = ["date", "cases", "population", "infections", "ascertainment", "flag"]
    panel, corrected = gather(
        daily, schemas.CORRECTED, dict.fromkeys([*needed, *BOUNDS, "true_infections"]), groups(daily, None), needed
    )
    summary, keys = summarise(panel, corrected), list(panel.keys.columns)
    parts: list[RenderableType] = []
    if "true_infections" in corrected and corrected["true_infections"].dtype.kind == "f":
        summary["truth"] = panel.total(panel.floats(corrected["true_infections"]))
    if settings["method"] != "pedersen" or isinstance(
        settings.get("rho"), Calibration
    ):  # the caution is about its limit of 1/rho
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
    parts.append(table(([note] for note in notes(daily, settings, assay)), "w"))
    return join(parts)


def _in_full(row: Row, keys: list[str]) -> Iterator[RenderableType]:
    def line(label: str, total: float, digits: int | None) -> list[str]:
        share = total / row["population"]
        return [label, number(total, digits), *(["", ""] if pd.isna(share) else [percent(share), "of the population"])]

    yield heading(f"{series_name(row, keys)}, {show(row['start'])} to {show(row['end'])}")
    lines = [line("Reported cases", row["cases"], None), line("Estimated infections", row["infections"], DIGITS)]
    if BOUNDS[0] in row:
        ends = [row[name] for name in BOUNDS]
        lines.append(
            [
                "  interval",
                _range(number(end, 2) for end in ends),
                _range(percent(end / row["population"]) for end in ends),
                "",
            ]
        )
    if "truth" in row:
        lines.append(line("True infections", row["truth"], DIGITS))
    yield table([*lines, ["Correction factor", times(row["factor"]), "", ""]], "lrrl")
    if row["unmeasured"] > DOUBTFUL:
        caution = f"Probably far too low: {row['unmeasured']:.0%} of it is from days with little or no testing."
        caution += " Try --method adaptive."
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
            *([_range(percent(row[name] / row["population"]) for name in BOUNDS)] if BOUNDS[0] in row else []),
            times(row["factor"]),
            "*" if row["unmeasured"] > DOUBTFUL else "",
        ]
        for row in rows
    )
    headers = [
        "Reported cases",
        "Share",
        "Estimated infections",
        "Share",
        *["Interval"] * (BOUNDS[0] in rows[0]),
        "Factor",
    ]
    yield table(lines, f"w{'r' * len(headers)}l", ["Place", *headers, ""])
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
        own = ["Estimate", "Its interval"] if "estimate_lower" in shown else ["Estimate"]
        headers = ["Place", "Sampled", "Survey", "Interval", "Reported", *own, "Ratio", "Inside"]
        lines = ([series_name(row, keys), *_survey(row)][1 - named :] for row in shown.to_dict("records"))
        yield table(lines, f"wl{'r' * (len(headers) - 3)}l"[1 - named :], headers[1 - named :])
    credits = []
    if "credit" in shown:
        for credit, rounds in shown.groupby("credit", sort=False):
            first, since = rounds.iloc[0], rounds["start"].dt.strftime("%b %Y").unique()
            when = since[0] if len(since) == 1 else f"{since[0]} to {since[-1]}"
            about = f", counting infections since {show(first['since'])}" if pd.notna(first.get("since")) else ""
            credits.append(f"{when}: {first.get('study', 'Survey')}{about}. {credit}")
    if outside := len(surveys) - len(shown):
        credits.append(f"Not shown: {count(outside, 'survey')} of places or dates that the data does not cover.")
    if credits:
        yield table(([note] for note in credits), "w")


def _survey(row: Row) -> list[str]:
    return [
        show(row["start"]) + (f" to {row['end']:%m-%d}" if row["end"] > row["start"] else ""),
        percent(row["prevalence"]),
        _range(percent(row.get(name, float("nan"))) for name in ("lower", "upper")),
        percent(row["reported"]),
        percent(row["estimate"]),
        *([_range(percent(row[f"estimate_{end}"]) for end in ("lower", "upper"))] if "estimate_lower" in row else []),
        times(row["ratio"]),
        BLANK if pd.isna(row["within"]) else "yes" if row["within"] else "no",
    ]


def _range(ends: Iterable[str]) -> str:
    low, high = ends
    return BLANK if BLANK in (low, high) else f"{low.removesuffix('%')}-{high}"
