"""Several small plots in one figure, each under its own title."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import plotly.graph_objects as go

from dca_core.figures import style
from dca_core.figures.style import Trace

_ABOVE, _BELOW = 52, 46
"""Pixels for the legend and the first titles, and for the last ticks and the axis title."""
_GAP = 58


@dataclass(frozen=True)
class Cell:
    title: str
    """Already escaped."""
    traces: Sequence[Trace]
    xaxis: dict[str, Any] = field(default_factory=dict)
    yaxis: dict[str, Any] = field(default_factory=dict)
    mark: float | None = None
    """The x of a vertical line."""


def small_multiples(
    cells: Sequence[Cell], *, across: int, height: int, x_title: str, y_title: str
) -> go.Figure:
    """`across` cells a row, each `height` pixels high. The figure's own height follows."""
    across = min(across, len(cells))
    rows = math.ceil(len(cells) / across)
    inner = rows * height + (rows - 1) * _GAP
    gap = 0.05
    width = (1 - gap * (across - 1)) / across
    layout: dict[str, Any] = {"annotations": [], "shapes": []}
    traces = []
    for index, cell in enumerate(cells):
        row, column = divmod(index, across)
        left, top = column * (width + gap), 1 - row * (height + _GAP) / inner
        suffix = str(index + 1) if index else ""
        x, y = f"x{suffix}", f"y{suffix}"
        layout[f"xaxis{suffix}"] = {
            "domain": [left, min(left + width, 1)],
            "anchor": y,
            "title": {"text": x_title if index >= len(cells) - across else ""},
        } | cell.xaxis
        layout[f"yaxis{suffix}"] = {
            "domain": [max(top - height / inner, 0), top],
            "anchor": x,
            "title": {"text": "" if column else y_title},
        } | cell.yaxis
        corner = {"xref": f"{x} domain", "x": 0, "yref": f"{y} domain", "y": 1}
        anchors = {"xanchor": "left", "yanchor": "bottom", "showarrow": False}
        layout["annotations"].append(corner | anchors | {"text": cell.title})
        if cell.mark is not None:
            line = style.vertical_line(cell.mark)
            layout["shapes"].append(line | {"xref": x, "yref": f"{y} domain"})
        traces += [trace | {"xaxis": x, "yaxis": y} for trace in cell.traces]
    return style.figure(
        traces,
        height=inner + _ABOVE + _BELOW,
        margin={"l": 56, "t": _ABOVE, "b": _BELOW},
        legend={"yref": "container", "y": 1, "yanchor": "top"},
        **layout,
    )
