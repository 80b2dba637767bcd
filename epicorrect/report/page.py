"""A document as one HTML file that needs nothing else."""

import base64
import hashlib
import io
import re
import warnings
from functools import cache
from importlib import resources

import jinja2
import matplotlib.style
from markupsafe import Markup, escape
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from epicorrect.charts import style
from epicorrect.report.document import Chart, Document
from epicorrect.report.text import printable

PLOT_HEIGHT = 2.1  # inches


def render(document: Document) -> str:
    sortable = any(getattr(block, "sortable", False) for block in document.blocks)
    script = _asset("sort.js") if sortable else ""
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    own = {"css": Markup(_asset("page.css")), "script": Markup(script), "digest": digest}
    return _template().render(document=document, svg=_svg, **own)


def _asset(name: str) -> str:
    return resources.files("epicorrect.report").joinpath(name).read_text(encoding="utf-8")


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: value if isinstance(value, Markup) else printable(value),
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    return environment.from_string(_asset("page.html"))


def _svg(chart: Chart) -> Markup:
    """Text stays text, and the browser draws it, so a script that matplotlib's font lacks does no harm."""
    own = {"svg.fonttype": "none", "svg.hashsalt": chart.description}  # the salt keeps ids apart, and repeatable
    with matplotlib.style.context(["default", own]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support", UserWarning)
        figure = Figure()
        chart.draw(ax := figure.add_subplot())
        _lay_out(figure, ax, chart.height)
        figure.savefig(
            text := io.StringIO(), format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type"))
        )
    box, body = re.search(r'<svg[^>]*(viewBox="[^"]*")[^>]*>(.*)', text.getvalue(), re.DOTALL).groups()  # type: ignore[union-attr]
    body = re.sub(r'<g id="[^"]*"', "<g", re.sub(r"\s*\n\s*", " ", body))
    return Markup(f'<svg {box} role="img" aria-label="{escape(printable(chart.description))}">{body}')


def _lay_out(figure: Figure, ax: Axes, height: float) -> None:
    """Give every chart the same height, whatever its legend's. matplotlib's own layout takes three times as long."""
    legend, line = ax.get_legend(), style.FONT / 72  # inches
    left = 0.4 + max((each.get_window_extent().width for each in ax.get_yticklabels()), default=0) / figure.dpi
    below = 4 * line + 1.6 * line * ((len(legend.get_texts()) + 1) // 2 if legend else 0)
    width, tall = style.SIZE[0], 0.3 + PLOT_HEIGHT * height + below
    figure.set_size_inches(width, tall)
    figure.subplots_adjust(left=min(left / width, 0.6), right=0.96, bottom=below / tall, top=1 - 0.3 / tall)
    if legend:  # from the chart's own edge, since long names need the whole width
        legend.set_bbox_to_anchor((0.04, (below - 3.6 * line) / tall), figure.transFigure)
