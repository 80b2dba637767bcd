"""The sections that the report of one place and that of several have in common."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from epicorrect.charts.curves import MOST_BANDS, MOST_SERIES, SHIFTED
from epicorrect.columns import ATTRS
from epicorrect.models.voluntary.parameters import RHO, STAGES
from epicorrect.report import cautions, figures, notes
from epicorrect.report.cautions import LABELS
from epicorrect.report.document import Block, Bullets, Cell, Charts, Table, Text
from epicorrect.report.findings import ADAPTIVE, PAPER, Estimate, Findings, Row
from epicorrect.report.rounding import day, estimate, share, significant
from epicorrect.schemas.errors import count
from epicorrect.schemas.places import series_name

CREDITS = {
    "OWID": "Our World in Data (Hasell et al. 2020, Scientific Data 7, 345), under the licence CC BY",
    "WHO": "the World Health Organization, under the licence CC BY 4.0 and WHO's terms of use",
    "ECDC": "the European Centre for Disease Prevention and Control, under its copyright notice",
    "SSI": "Statens Serum Institut, under its terms of use",
}
PAPER_CITATION = (
    "Pedersen, Berrig, Tekeli, Röst and Andreasen (2024), “What you saw is what you got? Correcting reported "
    "incidence data for testing intensity”, preprint"
)


@dataclass(frozen=True)
class About:
    """Where a report came from. Nothing here holds a secret."""

    source: str
    command: str
    version: str
    warnings: Sequence[str]  # from reading
    files: Mapping[Any, str] = field(default_factory=dict)  # each location's report, for an index
    skipped: Mapping[Any, str] = field(default_factory=dict)  # why a location has none


def period(findings: Findings) -> str:
    summary = findings.lead.summary
    return f"Estimated infections, {day(summary['start'].min())} to {day(summary['end'].max())}"


def level(one: Estimate) -> str:
    """``90% interval``."""
    return f"{100 * one.settings.get('interval', 0):.4g}% interval"


def side_by_side(findings: Findings) -> list[Estimate]:
    return [findings.estimates[name] for name in dict.fromkeys([PAPER, ADAPTIVE, findings.own.method])]


def charts(findings: Findings) -> Iterator[Block]:
    if drawn := figures.charts(findings):
        yield Charts(drawn)
    if len(findings.names) > MOST_SERIES:
        yield Text(f"Charts over time are drawn for up to {MOST_SERIES} places at once.", "note")
    elif drawn:
        lead = findings.lead
        points = pd.concat([each.surveys["before"].astype(float) for each in lead.curves])
        shaded = "stretches" if len(findings.names) == 1 else "strips along the top, in a place's colour,"
        sentences = {
            f"The charts show {cautions.label(lead.method)}, with daily counts averaged over a week.": True,
            f"Bands are its {level(lead)}.": "interval" in lead.settings and len(findings.names) <= MOST_BANDS,
            f"Hatched {shaded} have no test counts, so the estimate there is not a measurement.": any(
                "no_tests" in row["flags"] for row in lead.rows
            ),
            "A survey is drawn on the date whose infections it reflects.": len(points),
            "One that counts only recent infections is added to the estimate before them.": (points > SHIFTED).any(),
            "The curves do not allow for the assay; the table against serology does.": any(findings.assay.values()),
        }
        yield Text(" ".join(sentence for sentence, applies in sentences.items() if applies), "note")


def sensitivity(findings: Findings) -> Iterator[Block]:
    yield Text("How the answer moves with its assumptions", "heading")
    yield Text(
        "The share of the population infected depends on rho, the share of infections that symptoms would bring to "
        "light, and on gamma, which sets for how many days a test can detect one."
    )
    rates, settings = findings.sensitivity, findings.lead.settings
    rhos, gammas = list(dict.fromkeys(rho for rho, _ in rates)), sorted({gamma for _, gamma in rates})
    fixed = findings.lead.method == PAPER and "mu" not in settings
    used = (settings.get("rho", RHO) if fixed else None if findings.lead.method == ADAPTIVE else "", settings["gamma"])
    stages = findings.paper.settings.get("stages", STAGES)
    headers = ["rho", *(f"gamma {gamma:.2g} ({stages / gamma:.3g}\xa0days)" for gamma in gammas)]
    for series, name in enumerate(findings.names):
        if np.isnan(rates[None, gammas[0]][series]):
            continue
        if len(findings.names) > 1:
            yield Text(name, "subheading")
        own = Cell(estimate(findings.lead.rows[series], "attack_rate")[0], strong=True)
        rows = [
            [own if (rho, gamma) == used else Cell(share(rates[rho, gamma][series])) for gamma in gammas]
            for rho in rhos
        ]
        labels = [Cell(f"{rho:.3g}" if rho else "From the data (adaptive)") for rho in rhos]
        yield Table(headers, [[label, *row] for label, row in zip(labels, rows, strict=True)])


def serology(findings: Findings) -> Iterator[Block]:
    yield Text("Against serology", "heading")
    if (compared := findings.lead.surveys) is None:
        yield Text("No antibody survey is built in for this data, so the estimate has not been checked against one.")
        return
    covered, methods = compared["estimate"].notna().to_numpy(), side_by_side(findings)
    if covered.any():
        tables = [each.surveys[covered] for each in methods if each.surveys is not None]
        scores = [
            f"{LABELS[each.method]} is inside the interval of {table['within'].sum()} of {count(judged, 'survey')}."
            for each, table in zip(methods, tables, strict=True)
            if (judged := table["within"].count())
        ]
        yield Text(" ".join(["Antibody surveys measure the share of people who have been infected.", *scores]))
        keys = findings.keys if len(findings.names) > 1 else []
        rows = zip(*(table.to_dict("records") for table in tables), strict=True)
        headers = ["Sampled", "Survey", "Reported", *(LABELS[each.method] for each in methods)]
        yield Table(headers, [_survey(each, keys) for each in rows])
    if not covered.any():
        yield Text("No antibody survey falls within this data, so the estimate has not been checked against one.")
    elif credits := notes.survey_credits(compared):
        yield Text(" ".join(credits), "note")


def _survey(rows: Sequence[Row], keys: list[str]) -> list[Cell]:
    row, first, last = rows[0], *(f"{rows[0][end].day} {rows[0][end]:%b %Y}" for end in ("start", "end"))
    when = first if first == last else f"{first.removesuffix(last[-9:]).removesuffix(last[-5:])} to {last}"
    ends = [row.get(name, np.nan) for name in ("lower", "upper")]
    interval = "" if pd.isna(ends).any() else f"{significant(100 * ends[0], 2)} to {share(ends[1])}"
    place = series_name(row, keys, code=False) if any(key in row for key in keys) else ""
    verdicts: list[str] = [
        "" if pd.isna(each["within"]) else "inside" if each["within"] else "outside" for each in rows
    ]
    estimates = [Cell(share(each["estimate"]), verdict) for each, verdict in zip(rows, verdicts, strict=True)]
    return [Cell(when, place), Cell(share(row["prevalence"]), interval), Cell(share(row["reported"])), *estimates]


def sources(findings: Findings, about: About) -> list[str]:
    read_as = findings.counts.attrs[ATTRS]["source"]

    def credit(layout: str) -> str:
        return CREDITS.get(layout.partition(" ")[0], "a table whose publisher and licence are not stated")

    own = credit(read_as["layout"]) if findings.truth is None else "a simulation"
    where = f"{read_as['address']}, as of {read_as['downloaded']}" if "address" in read_as else about.source
    found = [f"Counts are from {own}. They were read from {where}."]
    if "tests_from" in read_as:
        found.append(f"Tests are from {credit(read_as['tests_from'])}.")
    if len(findings.names) == 1:
        population, said = findings.lead.rows[0]["population"], " ".join(read_as["notes"])
        found += [f"The population is taken as {population:,.0f}."] * (population > 0 and "population" not in said)
        found += [f"The unit of tests is: {', '.join(units)}." for units in findings.units if units]
    return [*found, *read_as["notes"], f"The paper is {PAPER_CITATION}."]


def closing(findings: Findings, about: About) -> Iterator[Block]:
    yield Text("Problems in the data", "heading")
    found = cautions.problems(findings, about.warnings)
    yield Bullets(found) if found else Text("None was found.")
    yield Text("Sources and method", "heading")
    methods = [
        " ".join([f"{LABELS[each.method]}:", *notes.method(each.daily, each.settings)])
        for each in side_by_side(findings)
    ]
    given = findings.own.settings
    windows = (
        f"Tests are averaged over {count(given['test_window'], 'day')}, and someone who tests positive is taken not "
        f"to test again for {count(given['pool_window'], 'day')}."
    )
    yield Bullets([*sources(findings, about), *methods, windows, *notes.assay(findings.assay)])
    yield Text(f"Made with epicorrect {about.version}. This command makes it again:")
    yield Text(about.command, "command")
