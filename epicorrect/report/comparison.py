"""The report of several places, and the index of every place's report."""

from collections.abc import Iterator

import pandas as pd

from epicorrect.charts.curves import MOST_SERIES
from epicorrect.report import cautions, sections
from epicorrect.report.cautions import LABELS
from epicorrect.report.document import Block, Bullets, Cell, Document, Table, Text
from epicorrect.report.findings import ADAPTIVE, Findings, Row
from epicorrect.report.rounding import estimate, share, significant, with_interval
from epicorrect.report.text import BLANK, number
from epicorrect.schemas.places import display_name


def document(findings: Findings, about: sections.About, *, index: bool = False) -> Document:
    few = len(findings.names) <= MOST_SERIES and not index
    blocks: list[Block] = [
        Text(_answer(findings), "answer"),
        *(Text(each, "notice") for each in cautions.notices(findings)),
        *_ranked(findings, about),
    ]
    if about.skipped:
        reasons = [f"{display_name(place)}: {reason}" for place, reason in about.skipped.items()]
        blocks += [Text("Places without a report", "heading"), Bullets(reasons)]
    if not index:
        blocks += sections.charts(findings)
    if few:
        reasons = [f"{name}: {cautions.why(findings, series)}" for series, name in enumerate(findings.names)]
        blocks += [Text("Which estimate to trust", "heading"), Bullets(reasons), *sections.sensitivity(findings)]
    blocks += [*(() if index else sections.serology(findings)), *sections.closing(findings, about)]
    *first, last = findings.names
    title = f"{', '.join(first)} and {last}" if 0 < len(first) < 4 else f"{len(findings.names):,} places"
    return Document(title if first else last, sections.period(findings), blocks)


def _answer(findings: Findings) -> str:
    rated = findings.lead.summary.dropna(subset="attack_rate").sort_values(
        "attack_rate", ascending=False, kind="stable"
    )
    if not (rated["attack_rate"] > 0).any():
        return "No place has the cases and the population that an estimate needs."
    if len(rated) > MOST_SERIES:  # among many, the highest estimates are mostly the least certain
        low, middle, high = (significant(each, 2) for each in rated["factor"].quantile([0.1, 0.5, 0.9]))
        return (
            f"The typical place had an estimated {middle} infections for each reported case, and eight in ten had "
            f"{low} to {high}. The less a place tests, the wider its interval, and the less its rank means."
        )
    top, reported = rated.iloc[0].to_dict(), rated.index[int(rated["reported"].argmax())]
    name, kind = findings.names[rated.index[0]], f" with {findings.variant}" if findings.variant else ""
    answer = (
        f"By {cautions.label(findings.lead.method)}, {name} has the most infections{kind} per head: "
        f"{with_interval(top, 'attack_rate')} of the "
        f"population, against {share(top['reported'])} reported."
    )
    if len(rated) > 1:
        second = rated.iloc[1].to_dict()
        answer += f" Next is {findings.names[rated.index[1]]}, with {with_interval(second, 'attack_rate')}."
        if second.get("attack_rate_upper", 0) >= top.get("attack_rate_lower", float("inf")):
            answer += " The intervals overlap, so the order is not certain."
    if reported != rated.index[0]:
        answer += f" By reported cases, {findings.names[reported]} comes first."
    return answer


def _ranked(findings: Findings, about: sections.About) -> Iterator[Block]:
    lead, methods = findings.lead, sections.side_by_side(findings)
    rated = lead.summary[["reported", "attack_rate"]].dropna()
    ranks = rated.rank(ascending=False, method="min").reindex(lead.summary.index)
    rows = []
    for series in ranks.sort_values("attack_rate", kind="stable").index:
        row, verdict = lead.rows[series], findings.verdicts[series]
        tests = Cell(BLANK if pd.isna(rate := 1000 * row["test_rate"]) else significant(rate, 2), order=rate)
        remark = "no test counts" if pd.isna(row["last_test"]) else ""
        rows.append(
            [
                Cell(findings.names[series], remark, link=about.files.get(row.get("location"))),
                Cell(share(row["reported"]), f"{number(row['cases'])} cases", order=row["reported"]),
                *(_share(each.rows[series], strong=each.method == verdict.method) for each in methods),
                *(Cell(number(rank), order=-rank) for rank in ranks.loc[series]),
                tests,
            ]
        )
    headers = ["Place", "Reported", *(LABELS[each.method] for each in methods), "Rank as reported", "Rank as corrected"]
    yield Table([*headers, "Daily tests per 1,000"], rows, sortable=True)
    because = ", since the paper's is too low for some" if lead.method == ADAPTIVE and not findings.chosen else ""
    yield Text(
        f"Shares of the population, with the {sections.level(findings.paper)}. All places are ranked by "
        f"{cautions.label(lead.method)}{because}. The estimate that leads a place's own report is in bold.",
        "note",
    )


def _share(row: Row, *, strong: bool) -> Cell:
    """With two digits however wide the interval is, or the order of a column would look wrong."""
    return Cell(share(row["attack_rate"]), estimate(row, "attack_rate")[1], order=row["attack_rate"], strong=strong)
