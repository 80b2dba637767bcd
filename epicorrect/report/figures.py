"""A report's charts, each with a description that says what it shows."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from epicorrect.charts.curves import MOST_BANDS, MOST_SERIES, PER, Curves
from epicorrect.report.document import Chart
from epicorrect.report.findings import Findings
from epicorrect.report.rounding import day, estimate, people, share, significant

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_RANKED = 30


def charts(findings: Findings) -> list[Chart]:
    lead = findings.lead
    rated = [series for series, row in enumerate(lead.rows) if pd.notna(row["attack_rate"])]
    found = [_ranking(findings, rated)] if len(lead.rows) > 1 and 0 < len(rated) <= MOST_RANKED else []
    if not rated or len(lead.rows) > MOST_SERIES:
        return found
    every, rows = [lead.curves[series] for series in rated], [lead.rows[series] for series in rated]

    def chart(kind: str, subject: str, facts: Sequence[str], **options: Any) -> Chart:
        mark = ":" if len(lead.rows) == 1 else "."
        named = (
            facts if len(lead.rows) == 1 else [f"{each.name}: {fact}" for each, fact in zip(every, facts, strict=True)]
        )
        return Chart(partial(_draw, kind, every, **options), f"{subject}{mark} {'; '.join(named)}.")

    def peaks(name: str) -> list[str]:
        if len(lead.rows) == 1:
            return [_peak(each.smoothed(name), lambda top: people(top, 2)) for each in every]
        return [_peak(PER * each.smoothed(name) / each.days["population"], _two_digits) for each in every]

    reached = [f"{share(row['reported'])} reported and {estimate(row, 'attack_rate')[0]} estimated" for row in rows]
    if findings.variant:
        reached = [f"{estimate(row, 'attack_rate')[0]} estimated, for {findings.variant}" for row in rows]
    totals = chart("totals", "Share of the population by the end", reached)
    if len(lead.rows) == 1:
        found += [chart("incidence", "Estimated infections per day", peaks("infections")), totals]
    else:
        top = max(_height(each, bands=len(every) <= MOST_BANDS) for each in every)
        found += [
            totals,
            chart("cases", f"Reported cases per {PER:,} people a day", peaks("reported"), top=top),
            chart("incidence", "Infections, on the same scale", peaks("infections"), top=top, reported=False),
        ]
    tests = [_peak(1000 * each.days["tests"] / each.days["population"], _two_digits) for each in every]
    found.append(chart("testing", "Tests per 1,000 people a day", tests))
    found.append(chart("ascertainment", "Share of infections that were reported", list(map(_found, every))))
    if len(lead.rows) == 1 and findings.variant:
        own, others = (every[0].days[name].sum() for name in ("infections", "others"))
        found.append(
            chart(
                "variants",
                f"Share of all infections that were with {findings.variant}",
                [share(own / max(own + others, 1e-9))],
            )
        )
    return found


def _draw(kind: str, every: Sequence[Curves], ax: "Axes", top: float = 0, **options: Any) -> None:
    from epicorrect.charts import draw  # here, since Markdown and JSON need no matplotlib

    getattr(draw, kind)(ax, every, **options)
    if top > 0:
        ax.set_ylim(0, 1.15 * top)


def _ranking(findings: Findings, rated: list[int]) -> Chart:
    ordered = findings.lead.summary.iloc[rated].sort_values("attack_rate", ascending=False, kind="stable")
    names = [findings.names[series] for series in ordered.index]

    def draw(ax: "Axes") -> None:
        from epicorrect.charts.draw import ranking

        ranking(ax, names, ordered)

    description = f"Reported and estimated shares of the population, from {names[0]}, the highest, to {names[-1]}."
    return Chart(draw, description, max(1, len(names) / 10))


def _height(each: Curves, *, bands: bool) -> float:
    name = "infections_upper" if bands and "infections_upper" in each.days else "infections"
    return float((PER * each.smoothed(name) / each.days["population"]).fillna(0).max())


def _two_digits(value: float) -> str:
    return significant(value, 2)


def _peak(values: pd.Series, form: Callable[[float], str]) -> str:
    return (
        f"a peak of {form(values.max())} on {day(values.index[int(values.argmax())])}"
        if values.max() > 0
        else "none was reported"
    )


def _found(each: Curves) -> str:
    values = each.days["ascertainment"][each.days["infections"] > 0]
    low, high = share(values.min()), share(values.max())
    return "unknown" if values.empty else f"{low} throughout" if low == high else f"between {low} and {high}"
