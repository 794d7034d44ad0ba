"""Figures with a panel for each of several models or factors, spread over as many pages as it takes."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from frprel.report.blocks import Plot
from frprel.report.wording import SCHEME_LABELS

_LEGEND_INCHES = 0.4


def panels(
    name: str,
    caption: str,
    items: Sequence[Any],
    draw_panel: Callable[[Axes, Any], None],
    *,
    per_figure: int = 12,
    row_inches: float | None = None,
    share_y: bool = False,
    number_first: bool = False,
) -> list[Plot]:
    """A panel per item. The second figure's name ends in _2, and with `number_first` the first one's in _1."""
    columns = 2 if len(items) == 4 else min(len(items), 3)

    def draw(figure: Figure, page: Sequence[Any], rows: int) -> None:
        grid = figure.subplots(rows, columns, sharey=share_y, squeeze=False).ravel()
        for place, (axes, item) in enumerate(zip(grid, page, strict=False)):
            draw_panel(axes, item)
            if place % columns and axes.get_ylabel() == grid[place - place % columns].get_ylabel():
                axes.set_ylabel("")
        for unused in grid[len(page) :]:
            unused.remove()
        shared_legend(figure)

    plots = []
    for number, page_caption, page in pages(caption, items, per_figure):
        rows = math.ceil(len(page) / columns)
        height = rows * (row_inches or (2.5 if rows <= 2 else 2.0)) + _LEGEND_INCHES
        page_name = f"{name}_{number}" if number > 1 or number_first else name
        plots.append(Plot(page_name, page_caption, partial(draw, page=page, rows=rows), height))
    return plots


def pages(caption: str, items: Sequence[Any], per_figure: int) -> Iterator[tuple[int, str, Sequence[Any]]]:
    """Each figure's number, caption and items."""
    for number, start in enumerate(range(0, len(items), per_figure), start=1):
        yield number, caption if number == 1 else f"Further models. {caption}", items[start : start + per_figure]


def shared_legend(figure: Figure) -> None:
    handles: dict[str, Artist] = {}
    for axes in figure.axes:
        drawn, labels = axes.get_legend_handles_labels()
        handles.update(zip(labels, drawn, strict=True))
    if handles:
        # A scheme that the first panel lacks must still stand with the other schemes.
        labels = sorted(handles, key=lambda label: label not in SCHEME_LABELS.values())
        figure.legend([handles[label] for label in labels], labels, loc="outside lower center", ncols=len(labels))
