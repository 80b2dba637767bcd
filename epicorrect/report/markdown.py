"""A document as Markdown. Each chart gives way to its description, so that the file stands alone."""

import re
from urllib.parse import quote

from epicorrect.report.document import Block, Bullets, Cell, Charts, Document, Figures, Text
from epicorrect.report.text import printable

AROUND = {"heading": "## {}", "subheading": "### {}", "answer": "**{}**", "notice": "> {}"}


def render(document: Document) -> str:
    parts = [f"# {_escaped(document.title)}", _escaped(document.subtitle), *map(_block, document.blocks)]
    return "\n\n".join(parts) + "\n"


def _block(block: Block) -> str:
    if isinstance(block, Text):
        if block.role == "command":
            return "\n".join(f"    {line}" for line in printable(block.text).split("\n"))
        return AROUND.get(block.role, "{}").format(_escaped(block.text))
    if isinstance(block, Bullets):
        return "\n".join(f"- {_escaped(item)}" for item in block.items)
    if isinstance(block, Charts):
        return _block(Bullets([chart.description for chart in block.items]))
    if isinstance(block, Figures):
        return "\n".join(f"- {each.label}: {_cell(Cell(each.value, each.detail, strong=True))}" for each in block.items)
    rows = [list(map(_escaped, block.headers)), ["---", *["---:"] * (len(block.headers) - 1)]]
    return "\n".join(f"| {' | '.join(row)} |" for row in [*rows, *(list(map(_cell, row)) for row in block.rows)])


def _cell(cell: Cell) -> str:
    text = _escaped(cell.text)
    text = f"[{text}]({quote(cell.link)})" if cell.link else f"**{text}**" if cell.strong and text else text
    return f"{text} ({_escaped(cell.detail)})" if cell.detail else text


def _escaped(text: str) -> str:
    text = re.sub(r"[\\`*_\[\]<>|#&~$]", r"\\\g<0>", " ".join(printable(text).split()))
    return re.sub(r"^(\d*)([-+.)])(?= )", r"\1\\\2", text)  # or it would begin a list
