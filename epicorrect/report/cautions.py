"""Which estimate to trust, and what is wrong with the data, in words for a reader who is not an epidemiologist."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

import pandas as pd

from epicorrect.correction.testing import CARRY_DAYS
from epicorrect.report.findings import ADAPTIVE, FITTED_YEARS, PAPER, Findings, Row
from epicorrect.report.notes import shown_limit
from epicorrect.report.rounding import day, share, significant
from epicorrect.schemas.errors import count, show, some

LABELS = {
    PAPER: "The paper's method",
    ADAPTIVE: "The adaptive method",
    "gharouni": "Gharouni's method",
    "macdonald": "Macdonald's method",
}
PLAINLY = {
    "no_cases": "Cases were not reported on {days}. Nothing was added to the totals there.",
    "no_population": "The population is not known on {days}, so there is no estimate there.",
    "revised": "Cases were withdrawn on {days}. They were taken off earlier days in proportion.",
    "frozen": "Cases stand at zero on {days} after an abrupt stop. Reporting may have ended while infections went on.",
    "after_gap": "Reports are missing before {days}, and their cases may be too.",
    "tests_break": "The test count is negative or changes its definition on {days}, and was not used there.",
    "tests_carried": "Tests were not reported on {days}, where the last known rate was used.",
    "no_tests": "There is no recent test count on {days}. The estimate there is an assumption, not a measurement.",
    "cases_exceed_tests": "There are more cases than tests on {days}, so the two may count different kinds of test.",
    "cases_exceed_population": "Recent cases add up to the whole population on {days}, so one of the two is wrong.",
    "no_ascertainment": "The method expects no infection to be found on {days}, so there is no estimate there.",
    "low_testing": "Testing is too low for the paper's method on {days}.",
}
LONG = 14  # days without reports that belong at the top of a page
TOLD_OTHERWISE = re.compile(r"[\d,]+ rows? flagged|No estimate for|Totals of infections|Estimated infections exceed")


def label(method: str) -> str:
    """Within a sentence."""
    return LABELS[method].replace("The", "the")


def why(findings: Findings, series: int) -> str:
    """Which estimate to trust for a series, and the reason."""
    verdict, row = findings.verdicts[series], findings.paper.rows[series]
    if not row["infections"] > 0:
        return "There is no estimate to choose."
    tested = f"{significant(1000 * row['test_rate'], 2)} per 1,000 people a day"
    capped = f"The paper's method can multiply cases by {shown_limit(findings.paper.settings)} at most"
    reason = {
        "ample": f"Tests averaged {tested}, and {1 - findings.unmeasured[series]:.0%} of its estimate is from days "
        "with enough testing for it.",
        "chosen": f"Tests averaged {tested}.",
        "fitted": "Its rho was fitted to this place's own surveys, so agreement with them is no test of it.",
        "untested": f"There are no test counts, so neither figure is a measurement. {capped}, which is too little "
        "where testing is scarce. The adaptive method assumes that 15% of tests were positive.",
        "scarce": f"{capped}, which is too little where testing is scarce. Here tests averaged {tested}, and "
        f"{findings.unmeasured[series]:.0%} of its estimate is from days with little or no testing.",
        "crowded": f"{capped}. Here the share of tests that were positive, or the deaths, point to more than that.",
    }[verdict.reason]
    if verdict.method == PAPER and verdict.too_low:
        years = f"COVID-19 in {FITTED_YEARS[0]} to {FITTED_YEARS[1]}"
        return (
            f"Take the paper's figure as too low. {reason} The adaptive method allows for that, but only for {years}."
        )
    if findings.chosen and verdict.reason != "fitted":
        return f"{LABELS[verdict.method]} leads because it was asked for. {reason}"
    if verdict.reason == "untested":
        return f"{LABELS[verdict.method]} is the better guide here. {reason}"
    return f"Trust {label(verdict.method)} here. {reason}"


def is_rough(row: Row) -> bool:
    """Whether the interval is so wide that the estimate is only an order of magnitude."""
    return bool(row.get("infections_upper", 0) > 4 * row.get("infections_lower", 0))


def notices(findings: Findings) -> list[str]:
    """What a reader must know before using the answer."""
    found = [*_about_tests(findings), *_about_totals(findings)]
    if len(findings.names) > 1:
        found += [*filter(None, [different_units(findings)]), *_about_periods(findings)]
    if findings.truth is not None:
        found.append("These counts are simulated.")
    return found


def different_units(findings: Findings) -> str | None:
    """A warning if the series count their tests in different ways."""
    users: dict[str, list[str]] = {}
    for name, units in zip(findings.names, findings.units, strict=True):
        for unit in units:
            users.setdefault(unit, []).append(name)
    if len(users) < 2 or len(findings.names) < 2:
        return None
    listed = "; ".join(f"{show(unit)} in {some(names, 3)}" for unit, names in list(users.items())[:5])
    return (
        f"Tests are counted in different units: {listed}. A unit that gives fewer tests gives a larger correction, "
        "so small differences between places may come from that."
    )


def problems(findings: Findings, warnings: Sequence[str]) -> list[str]:
    """The flags in plain words, and what was noticed in reading and comparing."""
    flags = [
        paper["flags"] | lead["flags"] for paper, lead in zip(findings.paper.rows, findings.lead.rows, strict=True)
    ]
    totals, found = sum(map(Counter, flags), Counter[str]()), []
    for flag, sentence in PLAINLY.items():
        if totals[flag]:
            names = [name for name, own in zip(findings.names, flags, strict=True) if flag in own]
            where = f", counted over all places ({some(names)})" if len(flags) > 1 else ""
            found.append(sentence.format(days=count(totals[flag], "date") + where))
    if len(findings.names) > 1 and not all(findings.units):
        found.append("The data does not say for every place whether its tests count people or samples.")
    return found + [
        each for each in dict.fromkeys([*warnings, *findings.lead.warnings]) if not TOLD_OTHERWISE.match(each)
    ]


def _about_tests(findings: Findings) -> Iterator[str]:
    named, alone = list(zip(findings.names, findings.lead.rows, strict=True)), len(findings.names) == 1
    if untested := [name for name, row in named if pd.isna(row["last_test"]) and row["infections"] > 0]:
        where = "" if alone else f" for {some(untested)}"
        yield f"There are no test counts{where}. The estimate and the shape of its curves rest on assumptions."
    elif alone and findings.verdicts[0].reason == "scarce" and is_rough(named[0][1]):
        yield "Testing was scarce or unreported for long stretches, so rely on the interval, not the single figure."
    ended = [
        (name, row, after)
        for (name, row), after in zip(named, findings.after_last_test, strict=True)
        if row["end"] - row["last_test"] > pd.Timedelta(days=CARRY_DAYS)
    ]
    if ended and alone:
        _, row, after = ended[0]
        yield (
            f"Test counts end on {day(row['last_test'])}, but the data goes on to {day(row['end'])}. "
            f"{share(after)} of the estimate is from after that, and is not a measurement."
        )
    elif ended:
        listed = some(f"{name[:30]} ({day(row['last_test'])})" for name, row, _ in ended)
        yield f"Test counts end before the cases do in {listed}. After that, the estimate is not a measurement."
    if findings.lead.method == PAPER and not alone:
        low = [name for name, verdict in zip(findings.names, findings.verdicts, strict=True) if verdict.too_low]
        if low:
            yield f"The estimate is probably far too low for {some(low)}: testing is too low for the paper's method."


def _about_totals(findings: Findings) -> Iterator[str]:
    def where(names: list[str]) -> str:
        return f" in {some(names)}" if len(findings.names) > 1 else ""

    named = list(zip(findings.names, findings.lead.rows, strict=True))
    if over := [name for name, row in named if row["attack_rate"] > 1]:
        yield (
            f"The estimate exceeds the population{where(over)}. A second infection counts again, which explains some "
            "of that over a long period. It may also be too high."
        )
    missing = [
        (name, days) for name, days in zip(findings.names, findings.unreported_days, strict=True) if days >= LONG
    ]
    if missing:
        length = count(missing[0][1], "day") if len(missing) == 1 else "weeks"
        yield f"Cases are missing for {length}{where([name for name, _ in missing])}, so the totals may be too low."
    if frozen := [name for name, row in named if row["flags"].get("frozen", 0) >= LONG]:
        yield f"Reported cases stop abruptly for a long stretch{where(frozen)}, so the totals may be too low."
    yield from (each for each in findings.lead.warnings if each.startswith("Totals of infections"))


def _about_periods(findings: Findings) -> Iterator[str]:
    summary = findings.lead.summary
    span = summary["end"].max() - summary["start"].min()
    short = (summary["end"] - summary["start"] < 0.9 * span).to_numpy()
    if short.any():
        names = some(name for name, is_short in zip(findings.names, short, strict=True) if is_short)
        yield f"The data covers only a part of this period for {names}, so totals there may be too low."
