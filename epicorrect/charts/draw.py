"""Each chart, for one series or for several on common axes."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from epicorrect.charts import style
from epicorrect.charts.curves import MOST_BANDS, PER, SHIFTED, Curves
from epicorrect.charts.style import COLOURS, MARKERS, REPORTED, SURVEY
from epicorrect.schemas.errors import DataError

STRIP = 0.03  # of a chart's height


class Chart:
    """One series is drawn in blue beside its reported cases. Several get a colour and a marker each."""

    def __init__(self, ax: Axes, every: Sequence[Curves]) -> None:
        self.ax, self.every, self.alone = ax, every, len(every) == 1
        self.legend: dict[str, Artist] = {}
        self.keys: dict[str, Artist] = {}  # which follow the series' names in the legend

    def line(self, position: int, values: pd.Series, name: str) -> None:
        marks: dict[str, Any] = {"marker": MARKERS[position], "markevery": max(len(values) // 6, 1), "markersize": 4.5}
        look = {} if self.alone and len(values) > 1 else marks
        (drawn,) = self.ax.plot(values.index, values.to_numpy(), color=COLOURS[position], linewidth=1.8, **look)
        own = name if self.alone else self.every[position].name
        self.legend[own if own not in self.legend else f"{own} ({position + 1})"] = drawn

    def reported(self, position: int, values: pd.Series) -> None:
        look: dict[str, Any] = {"linewidth": 1.3, "linestyle": (0, (3, 1.2))}
        self.ax.plot(values.index, values.to_numpy(), color=REPORTED if self.alone else COLOURS[position], **look)
        name = f"Reported, {variant}" if (variant := self.every[position].variant) else "Reported cases"
        self.keys[name] = Line2D([], [], color=REPORTED, **look)

    def band(self, position: int, ends: Callable[[str], pd.Series]) -> None:
        if "infections_lower" in self.every[position].days and len(self.every) <= MOST_BANDS:
            lower, upper = ends("infections_lower"), ends("infections_upper")
            self.ax.fill_between(lower.index, lower, upper, color=COLOURS[position], alpha=0.2, linewidth=0)
            self.keys["Interval"] = Patch(color=COLOURS[0] if self.alone else REPORTED, alpha=0.2, linewidth=0)

    def surveys(self, position: int) -> None:
        points = self.every[position].surveys
        for shifted, group in points.groupby(points["before"] > SHIFTED):
            middle = group["prevalence"]
            errors = 100 * np.array([middle - group["lower"], group["upper"] - middle], float).clip(min=0)
            colour = SURVEY if self.alone else COLOURS[position]
            look: dict[str, Any] = {"marker": "o", "markersize": 4.5, "linestyle": "", "markeredgecolor": "black"}
            look |= {"markerfacecolor": "white" if shifted else colour, "markeredgewidth": 0.7}
            at = 100 * (middle + group["before"])
            self.ax.errorbar(group["day"], at, np.nan_to_num(errors), color=colour, capsize=2.5, zorder=4, **look)
            shown = look if self.alone or shifted else look | {"markerfacecolor": "grey"}
            self.keys["Survey + earlier estimate" if shifted else "Survey"] = Line2D([], [], **shown)

    def finish(self, title: str, unit: str) -> None:
        """Shade the days without tests, and label the chart. Several series get a thin strip each, along the top."""
        for position, each in enumerate(self.every):
            days, half = each.days.index, pd.Timedelta(hours=12)
            self.ax.plot(days[[0, -1]], [0, 0], linestyle="")  # so that all charts span the same dates
            edges = np.flatnonzero(np.diff(each.days["untested"].to_numpy(int), prepend=0, append=0)).reshape(-1, 2)
            look: dict[str, Any] = {"hatch": "///", "linewidth": 0, "facecolor": "#EEEEEE", "edgecolor": "#C4C4C4"}
            own = look if self.alone else look | {"edgecolor": COLOURS[position], "hatch": "//////"}
            height = 1 if self.alone else STRIP
            strip = (1 - (position + 1) * height, 1 - position * height)
            for first, after in edges:
                self.ax.axvspan(days[first] - half, days[after - 1] + half, *strip, zorder=0, **own)
                self.keys["No test counts"] = Patch(**look)
        legend = self.legend | self.keys
        style.finish(self.ax, title, unit, legend if self.keys or not self.alone else {})


def incidence(ax: Axes, every: Sequence[Curves], *, reported: bool = True) -> None:
    chart = Chart(ax, every)
    for position, each in enumerate(every):
        scale = 1 if chart.alone else PER / each.days["population"]

        def daily(name: str, each: Curves = each, scale: Any = scale) -> Any:
            return each.smoothed(name) * scale

        chart.line(position, daily("infections"), "Estimated infections")
        chart.band(position, daily)
        if reported:
            chart.reported(position, daily("reported"))
    title = "Infections and reported cases" if reported else "Estimated infections"
    chart.finish(title, "People per day" if chart.alone else f"Per {PER:,} people per day")


def cases(ax: Axes, every: Sequence[Curves]) -> None:
    chart = Chart(ax, every)
    for position, each in enumerate(every):
        chart.line(position, each.smoothed("reported") * PER / each.days["population"], "Reported cases")
    chart.finish("Reported cases", f"Per {PER:,} people per day")


def totals(ax: Axes, every: Sequence[Curves]) -> None:
    chart = Chart(ax, every)
    for position, each in enumerate(every):

        def percent(name: str, each: Curves = each) -> pd.Series:
            return 100 * each.running(name)

        chart.line(position, percent("infections"), "Estimated infections")
        chart.band(position, percent)
        chart.reported(position, percent("reported"))
        chart.surveys(position)
    surveyed = any(len(each.surveys) for each in every)
    chart.finish("Running totals and surveys" if surveyed else "Running totals", "% of the population")


def testing(ax: Axes, every: Sequence[Curves]) -> None:
    chart = Chart(ax, every)
    for position, each in enumerate(every):
        chart.line(position, 1000 * each.days["tests"] / each.days["population"], "Tests")
    if all(each.days["tests"].isna().all() for each in every):
        ax.set(ylim=(0, 1), yticks=[])
        chart.legend.clear()
    chart.finish("Testing", "Tests per 1,000 people per day")


def ascertainment(ax: Axes, every: Sequence[Curves]) -> None:
    chart = Chart(ax, every)
    for position, each in enumerate(every):
        found = each.days["ascertainment"].interpolate(limit=6, limit_area="inside")

        def percent(name: str, each: Curves = each, found: pd.Series = found) -> pd.Series:
            return (100 * found * each.smoothed("infections") / each.smoothed(name)).clip(upper=100)

        chart.line(position, 100 * found, "Estimate")
        chart.band(position, percent)
    ax.set_ylim(0, 100)
    chart.finish("Share of infections that were reported", "% of infections")


def variants(ax: Axes, every: Sequence[Curves]) -> None:
    if len(every) > 1 or not (name := every[0].variant):
        raise DataError("The chart of variants needs one series, with a variant_share that is sometimes below 1.")
    chart, others, own = Chart(ax, every), every[0].smoothed("others"), every[0].smoothed("infections")
    look: dict[str, Any] = {"linewidth": 0, "alpha": 0.85}
    chart.keys[name[0].upper() + name[1:]] = ax.fill_between(own.index, others, others + own, color=COLOURS[0], **look)
    chart.keys["Other variants"] = ax.fill_between(own.index, 0, others, color=COLOURS[4], **look)
    chart.finish("Estimated infections by variant", "People per day")


def ranking(ax: Axes, names: Sequence[str], summary: pd.DataFrame) -> None:
    """Each row of a summary from its reported share to its estimated one, the first on top."""
    rows, estimate = np.arange(len(summary)), 100 * summary["attack_rate"]
    (reported,) = ax.plot(100 * summary["reported"], rows, "s", color=REPORTED, markerfacecolor="white", zorder=3)
    legend: dict[str, Artist] = {"Reported cases": reported}
    (legend["Estimated infections"],) = ax.plot(estimate, rows, "o", color=COLOURS[0])
    if "attack_rate_lower" in summary:
        ends = 100 * summary["attack_rate_lower"], 100 * summary["attack_rate_upper"]
        ax.barh(rows, ends[1] - ends[0], 0.3, ends[0], color=COLOURS[0], alpha=0.2, linewidth=0)
        legend["Interval"] = Patch(color=COLOURS[0], alpha=0.2, linewidth=0)
    ax.set_yticks(rows, [style.plain(name, 20) for name in names], parse_math=False, usetex=False)
    ax.use_sticky_edges = False
    ax.set_ylim(len(rows) - 0.5, -0.5)
    ax.set_xlim(0, min(ax.get_xlim()[1], 2 * estimate.max()) or None)  # one wide interval must not squeeze the rest
    ax.xaxis.set_major_formatter(ticker.StrMethodFormatter("{x:,.10g}"))
    ax.grid(axis="x", color=style.RULE, linewidth=0.6)
    style.label(ax, "Before and after correction", "% of the population", "", legend)


KINDS: dict[str, Callable[[Axes, Sequence[Curves]], None]] = {
    each.__name__: each for each in (incidence, totals, testing, ascertainment, variants)
}


def usual(every: Sequence[Curves]) -> list[str]:
    """The kinds of chart that these series have."""
    return [kind for kind in KINDS if kind != "variants" or (len(every) == 1 and every[0].variant)]
