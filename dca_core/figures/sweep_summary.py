"""The outcome of a sweep: one rate for each value of the setting."""

from collections.abc import Sequence

import plotly.graph_objects as go

from dca_core.figures import style


def sweep_summary(
    symbol: str, values: Sequence[float], rates: Sequence[float], y_title: str
) -> go.Figure:
    """Each mark has the colour of the curve that `rate_curves` draws in the same order."""
    colours = [style.series_line(index)["color"] for index in range(len(values))]
    trace = {
        "type": "scatter",
        "mode": "lines+markers",
        "x": list(values),
        "y": list(rates),
        "line": {"color": style.FAINT},
        "marker": {"color": colours, "size": 10},
        "hovertemplate": f"{style.label(symbol)} = %{{x}}: %{{y:.3f}}<extra></extra>",
    }
    return style.figure([trace], x_title=style.label(symbol), y_title=y_title)
