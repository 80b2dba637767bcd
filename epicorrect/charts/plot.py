"""``df.testcorr.plot()``."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from epicorrect.charts import draw, style
from epicorrect.charts.curves import Curves
from epicorrect.schemas.errors import DataError, count, show, some, suggestion


def plot(every: Sequence[Curves], kind: str | Sequence[str], ax: Any) -> Any:
    """Axes for one kind of chart, or an array of axes for several."""
    kinds = draw.usual(every) if kind == "all" else [kind] if isinstance(kind, str) else list(kind)
    for each in kinds or [""]:
        if each not in draw.KINDS:
            hint = suggestion(str(each), draw.KINDS)
            raise DataError(f"kind must be all, or among {some(draw.KINDS)}, not {show(each)}.{hint}")
    axes = _new_axes(len(kinds)) if ax is None else np.ravel(np.asarray(ax, object))
    if len(axes) != len(kinds) or not all(isinstance(each, Axes) for each in axes):
        raise DataError(f"ax must hold matplotlib axes for exactly {count(len(kinds), 'chart')}: {some(kinds)}.")
    try:
        for own, each in zip(axes, kinds, strict=True):
            draw.KINDS[each](own, every)
    except DataError:
        if ax is None:
            from matplotlib import pyplot

            pyplot.close(axes[0].figure)  # or a notebook would show it empty
        raise
    return axes[0] if isinstance(kind, str) and kind != "all" else axes


def _new_axes(number: int) -> np.ndarray:
    from matplotlib import pyplot  # whose figures a notebook shows, and which needs no display

    columns, rows = min(number, 2), (number + 1) // 2
    width, height = (1.4 * each if number == 1 else each for each in style.SIZE)
    figure = pyplot.figure(figsize=(columns * width, rows * height), layout="constrained")
    return np.array([figure.add_subplot(rows, columns, position + 1) for position in range(number)])
