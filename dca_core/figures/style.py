"""One visual language for all figures: colours, the layout, and text that stays text.

Figures are drawn for a light page. The dashboard swaps each colour for its twin in `DARK`,
so a figure should use no colour but those named here.
"""

import html
from collections.abc import Iterable
from typing import Any

import plotly.graph_objects as go

Trace = dict[str, Any]
"""A Plotly trace as a plain dictionary with a `type`."""

PAPER = "#ffffff"
INK = "#1d2733"
MUTED = "#687585"
FAINT = "#a9b3c0"
GRID = "#e8ecf1"
NATIVE = "#e1e6ec"
NATIVE_CLOSE = "#bcc5d0"
# The hues are Okabe and Ito's, which readers of every kind of colour vision can tell apart.
TRUE = "#0072b2"
FALSE = "#d55e00"
GREEN = "#009e73"
PURPLE = "#b85c97"
AMBER = "#e69f00"
SKY = "#56b4e9"
SELECTED = "#111418"
HALO = "#f5d90a"
CLEAR = "rgba(0,0,0,0)"

DARK = {
    PAPER: "#12171e",
    INK: "#e4e9ef",
    MUTED: "#9aa7b6",
    FAINT: "#5d6a7a",
    GRID: "#242c37",
    NATIVE: "#28313c",
    NATIVE_CLOSE: "#45515f",
    TRUE: "#4db2f0",
    FALSE: "#ff8a3d",
    GREEN: "#2fcb9c",
    PURPLE: "#e08fc2",
    SKY: "#a5dcfa",
    SELECTED: "#fffbe0",
}

SERIES = (TRUE, AMBER, GREEN, PURPLE, FALSE, SKY, MUTED)
DASHES = ("solid", "dash", "dot", "dashdot")
SEQUENTIAL = [[0, GRID], [1, TRUE]]
DIVERGING = [[0, FALSE], [0.5, PAPER], [1, TRUE]]
"""For values around zero: give the trace `zmid=0`."""

_FONT = "Source Sans, Helvetica, Arial, sans-serif"
_AXIS = {
    "gridcolor": GRID,
    "linecolor": FAINT,
    "tickcolor": FAINT,
    "showline": True,
    "zeroline": False,
    "ticks": "outside",
    "ticklen": 3,
    "automargin": True,
    "title": {"standoff": 6, "font": {"size": 13}},
}
_TEMPLATE = {
    "layout": {
        "font": {"family": _FONT, "size": 12, "color": INK},
        "paper_bgcolor": PAPER,
        "plot_bgcolor": PAPER,
        "colorway": SERIES,
        "margin": {"l": 10, "r": 12, "t": 26, "b": 10},
        "xaxis": _AXIS,
        "yaxis": _AXIS,
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "bgcolor": CLEAR},
        "hovermode": "closest",
        "hoverlabel": {
            "bgcolor": PAPER,
            "bordercolor": FAINT,
            "font": {"color": INK, "family": _FONT},
            "align": "left",
        },
    }
}


def figure(
    traces: Iterable[Any] = (), *, x_title: str = "", y_title: str = "", **layout: Any
) -> go.Figure:
    """A figure in the house style. `layout` takes the keywords of Plotly's layout."""
    for axis, title in (("xaxis", x_title), ("yaxis", y_title)):
        if title:
            layout[axis] = {"title": {"text": title}} | layout.get(axis, {})
    return go.Figure(data=list(traces), layout={"template": _TEMPLATE} | layout)


def series_line(index: int) -> dict[str, Any]:
    """The line of the index-th curve, which differs from its neighbours in colour and dash."""
    return {"color": SERIES[index % len(SERIES)], "dash": DASHES[index % len(DASHES)], "width": 2}


def vertical_line(x: float) -> dict[str, Any]:
    """A shape that marks a threshold, such as the cutoff, over the whole height."""
    line = {"color": MUTED, "width": 1, "dash": "dot"}
    return {"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1, "line": line}


def escape(text: str) -> str:
    """Make Plotly show `text` as it is, and not as markup, a template or a formula."""
    return html.escape(text, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def label(text: str) -> str:
    """The label of a run or a ranking, escaped, with its subscripts set."""
    return escape(text).replace("λ_J", "λ<sub>J</sub>").replace("λ_h", "λ<sub>h</sub>")
