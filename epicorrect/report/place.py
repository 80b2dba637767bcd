"""The report of one place."""

from collections.abc import Iterator

import pandas as pd

from epicorrect.report import cautions, sections
from epicorrect.report.cautions import LABELS
from epicorrect.report.document import Block, Cell, Document, Figure, Figures, Table, Text
from epicorrect.report.findings import PAPER, Findings
from epicorrect.report.rounding import estimate, people, share
from epicorrect.report.text import number

ROWS = {"infections": "Infections", "attack_rate": "Share of the population", "factor": "Per reported case"}


def document(findings: Findings, about: sections.About) -> Document:
    name = findings.names[0] if findings.keys else "This place"
    blocks: list[Block] = [
        Text(_answer(findings, name), "answer"),
        *(Text(each, "notice") for each in cautions.notices(findings)),
        Figures(list(_figures(findings))),
        *sections.charts(findings),
    ]
    if findings.lead.rows[0]["infections"] > 0:
        blocks += [*_trust(findings), *sections.sensitivity(findings)]
    blocks += [*sections.serology(findings), *sections.closing(findings, about)]
    return Document(name if findings.keys else "Infections", sections.period(findings), blocks)


def _answer(findings: Findings, name: str) -> str:
    row, verdict = findings.lead.rows[0], findings.verdicts[0]
    if not row["infections"] > 0:
        lacking = "reported no cases in this period" if not row["cases"] > 0 else "lacks the data that the method needs"
        return f"{name} {lacking}, so its infections cannot be estimated. That does not mean that there were none."
    cases, (infections, interval) = people(row["cases"], 3), estimate(row, "infections")
    kind = f"infections with {findings.variant}" if findings.variant else "infections"
    if findings.lead.method == PAPER and verdict.too_low:
        return (
            f"{name} reported {cases} cases, but tested too little for the paper's method. Its figure of "
            f"{infections} {kind} is probably far too low."
        )
    rough = verdict.reason == "untested" or cautions.is_rough(row)
    return (
        f"{name} had {'very roughly' if rough else 'an estimated'} {infections} {kind}"
        f"{f' ({interval})' if interval else ''}, equal to {estimate(row, 'attack_rate')[0]} of its population. "
        f"It reported {cases} cases{' of all variants' if findings.variant else ''}."
    )


def _figures(findings: Findings) -> Iterator[Figure]:
    row, variant = findings.lead.rows[0], findings.variant
    detail = f"{share(row['reported'])} of the population"
    if variant and pd.notna(row["factor"]):
        detail = f"about {people(row['infections'] / row['factor'], 2)} with {variant}"
    yield Figure("Reported cases", number(row["cases"]), detail)
    if not row["infections"] > 0:
        return
    labels = ("Estimated infections", "Share of the population", "Infections per reported case")
    for name, label in zip(ROWS, labels, strict=True):
        value, interval = estimate(row, name)
        if findings.lead.method == PAPER and findings.verdicts[0].too_low:
            yield Figure(label, value, "probably far too low")
        else:
            yield Figure(label, value, interval and f"{sections.level(findings.lead)}:\n{interval}")


def _trust(findings: Findings) -> Iterator[Block]:
    yield Text("Which estimate to trust", "heading")
    yield Text(cautions.why(findings, 0))
    methods = sections.side_by_side(findings)
    rows = [
        [Cell(label), *(Cell(*estimate(each.rows[0], name), strong=each is findings.lead) for each in methods)]
        for name, label in ROWS.items()
    ]
    yield Table(["Estimate and interval", *(LABELS[each.method] for each in methods)], rows)
    truth = "" if findings.truth is None else f" The simulation had {people(findings.truth[0], 3)} infections."
    yield Text(
        "The paper's method assumes that a fixed share of infections is found through symptoms. The adaptive method "
        f"infers that share from the data, and was fitted to surveys of COVID-19 in 2020 to 2022.{truth}",
        "note",
    )
