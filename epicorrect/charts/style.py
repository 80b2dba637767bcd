"""Colours, axes and legends. A user's text is never taken for mathematics."""

import re
from collections.abc import Mapping
from typing import Any

from matplotlib import dates, ticker, transforms
from matplotlib.artist import Artist
from matplotlib.axes import Axes

# Okabe and Ito's colours, which stay apart in the common kinds of colour blindness. Markers differ too.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#8C8C8C")
MARKERS = "os^DvPX*"
REPORTED, SURVEY, RULE = "#4D4D4D", COLOURS[1], "#DDDDDD"
SIZE = (4.8, 3.3)  # inches: two go side by side on paper, and one can be read on a phone
FONT = 9.5


def finish(ax: Axes, title: str, unit: str, legend: Mapping[str, Artist]) -> None:
    """Label a chart over time, whose values start at 0."""
    locator: dates.DateLocator = dates.AutoDateLocator(minticks=3, maxticks=7)
    if ax.dataLim.width < 4:  # days
        locator = dates.DayLocator()
    ax.xaxis.set_major_locator(locator)
    formats = ["%Y", "%b", "%d", "%H:%M", "%H:%M", "%S"]
    ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, formats=formats, show_offset=False))
    ax.margins(x=0.01)
    first, last = (dates.num2date(day) for day in ax.dataLim.intervalx)
    span = f"{first:%b %Y}" + (f" to {last:%b %Y}" if (first.year, first.month) != (last.year, last.month) else "")
    ax.set_ylim(bottom=0, auto=None)
    ax.yaxis.set_major_formatter(ticker.StrMethodFormatter("{x:,.10g}"))
    label(ax, title, f"Date, {span}", unit, legend)
    ax.grid(axis="y", color=RULE, linewidth=0.6)


def label(ax: Axes, title: str, across: str, up: str, legend: Mapping[str, Artist]) -> None:
    ax.set_title(plain(title), loc="left", y=1, fontsize=FONT + 1.5, fontweight="bold", parse_math=False, usetex=False)
    ax.set_xlabel(across, fontsize=FONT)
    ax.set_ylabel(up, fontsize=FONT)
    ax.tick_params(labelsize=FONT, color=REPORTED)
    ax.spines[["top", "right"]].set_visible(False)
    ax.set_axisbelow(True)
    if legend:
        # Below the chart, where it hides nothing. The names go in afterwards: matplotlib drops one that begins with _.
        below = ax.transAxes + transforms.ScaledTranslation(0, -3.6 * FONT / 72, ax.figure.dpi_scale_trans)
        place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (-0.02, 0), "bbox_transform": below}
        look: dict[str, Any] = {"frameon": False, "fontsize": FONT, "columnspacing": 1, "borderaxespad": 0}
        box = ax.legend(legend.values(), ["-"] * len(legend), ncols=2, handlelength=1.6, **place, **look)
        for text, name in zip(box.get_texts(), legend, strict=True):
            text.set(text=plain(name, 26), parse_math=False, usetex=False)


def plain(text: str, most: int = 44) -> str:
    """On one line, without control characters, and short enough to leave room for the chart."""
    text = re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", " ", text)
    return text if len(text) <= most else f"{text[: most - 9]}…{text[-8:]}"
