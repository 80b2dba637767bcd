"""What a report is made of, whichever format it is written in. All text in these is plain, never markup."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Text:
    text: str
    role: str = "plain"  # or heading, subheading, answer, notice, note or command


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    detail: str = ""


@dataclass(frozen=True)
class Figures:
    items: Sequence[Figure]


@dataclass(frozen=True)
class Cell:
    text: str
    detail: str = ""  # such as an interval
    order: float | None = None  # what it sorts by, if not its text
    link: str | None = None  # a file beside this one
    strong: bool = False


@dataclass(frozen=True)
class Table:
    headers: Sequence[str]
    rows: Sequence[Sequence[Cell]]  # the first cell names its row
    sortable: bool = False


@dataclass(frozen=True)
class Chart:
    draw: "Callable[[Axes], None]"
    description: str  # what it shows, for those who cannot see it
    height: float = 1  # times the usual


@dataclass(frozen=True)
class Charts:
    items: Sequence[Chart]


Block = Text | Bullets | Figures | Table | Charts


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    blocks: Sequence[Block]
