"""What ``epicorrect report`` prints."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd
from rich.console import RenderableType

from epicorrect.columns import ATTRS
from epicorrect.correction.daily import BOUNDS
from epicorrect.report import notes
from epicorrect.report.findings import PAPER, Findings, Row
from epicorrect.report.rounding import with_interval
from epicorrect.report.text import BLANK, flag_table, heading, join, number, percent, table, times
from epicorrect.schemas.errors import count, show
from epicorrect.schemas.places import series_name

IN_FULL = 4  # more series than this get a line each
DIGITS = 3  # of an estimate


def render(findings: Findings) -> str:
    """The totals by the method that was asked for, its comparison with the surveys, and the flags."""
    own, keys = findings.own, findings.keys
    unsure = any(name in findings.settings for name in ("interval", "rho_range", "gamma_range"))
    hidden = [] if unsure else [*BOUNDS, "estimate_lower", "estimate_upper"]
    summary = own.summary.drop(columns=hidden, errors="ignore")
    summary["caution"] = [_caution(findings, series) for series in range(len(summary))]
    if findings.truth is not None:
        summary["truth"] = findings.truth
    rows, parts = summary.to_dict("records"), list[RenderableType]()
    if len(rows) <= IN_FULL:
        for row in rows:
            parts += [*_in_full(row, keys), ""]
    else:
        parts += [*_in_brief(rows, keys), ""]
    surveys = None if own.surveys is None else own.surveys.drop(columns=hidden, errors="ignore")
    parts += [*_serology(surveys, keys if len(rows) > 1 else []), "", heading("Flags")]
    flagged = sum(map(Counter, summary["flags"]), Counter[str]())
    parts += [flag_table(flagged) if flagged else "  No row was flagged.", "", heading("Method")]
    told = [*notes.method(own.daily, own.settings if unsure else findings.settings), *notes.assay(findings.assay)]
    if findings.variant:
        told.append("Infections and the factor are for one variant. Reported cases are for all.")
    if about_source := own.daily.attrs[ATTRS]["source"]["notes"]:
        told.append(" ".join(about_source))
    return join([*parts, table(([note] for note in told), "w")])


def _caution(findings: Findings, series: int) -> str:
    verdict, adaptive = findings.verdicts[series], findings.adaptive.rows[series]
    if findings.own.method != PAPER or not verdict.too_low:
        return ""
    cause = f"far too low: {findings.unmeasured[series]:.0%} of it is from days with little or no testing"
    if verdict.reason == "crowded":
        cause = "too low: positivity or deaths point to more than this method can give"
    return f"Probably {cause}. For COVID-19, --method adaptive gives {with_interval(adaptive, 'infections')}."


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
    if row["caution"]:
        yield table([["Caution:", row["caution"]]], "lw")


def _in_brief(rows: list[dict[Any, Any]], keys: list[str]) -> Iterator[RenderableType]:
    yield heading(
        f"{len(rows):,} series, {show(min(row['start'] for row in rows))} to {show(max(row['end'] for row in rows))}"
    )
    lines = (
        [
            series_name(row, keys),
            number(row["cases"]),
            percent(row["reported"]),
            number(row["infections"], DIGITS),
            percent(row["attack_rate"]),
            *([_range(percent(row[name] / row["population"]) for name in BOUNDS)] if BOUNDS[0] in row else []),
            times(row["factor"]),
            "*" if row["caution"] else "",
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
    if any(row["caution"] for row in rows):
        yield table([["*", "Probably too low: testing is too scarce for this method. Try --method adaptive."]], "lw")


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
    if credits := notes.survey_credits(surveys):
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
