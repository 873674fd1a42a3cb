"""TP-rate curves: the share of contacts among the best p pairs."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from dca_core.analysis.ranking import Ranking
from dca_core.figures import style
from dca_core.types.arrays import Floats


def tp_rates(
    rankings: Sequence[Ranking], *, top: int | None = None, names: Sequence[str] | None = None
) -> go.Figure:
    """A curve for each ranking, up to p = 3N or past `top`, which a line marks.

    `names` are plain text, and replace the rankings' own labels.
    """
    columns = max((ranking.alignment.n_columns for ranking in rankings), default=1)
    reach = max(3 * columns, int(1.2 * (top or 0)))
    curves = [ranking.tp_rates()[:reach] for ranking in rankings]
    return rate_curves(names or [ranking.label for ranking in rankings], curves, top=top)


def rate_curves(
    names: Sequence[str], curves: Sequence[Floats], *, top: int | None, y_title: str = "TP rate"
) -> go.Figure:
    """Any rates from 0 to 1 against p, each curve starting at p = 1."""
    traces = [
        {
            "type": "scatter",
            "mode": "lines",
            "name": style.label(name),
            "x": np.arange(1, len(rates) + 1),
            "y": rates.astype(np.float32),
            "line": style.series_line(index),
            "hovertemplate": f"{style.label(name)}: %{{y:.3f}}<extra></extra>",
        }
        for index, (name, rates) in enumerate(zip(names, curves, strict=True))
    ]
    return style.figure(
        traces,
        x_title="number of predicted contacts p",
        y_title=y_title,
        yaxis={"range": [0, 1.03]},
        shapes=[style.vertical_line(top)] if top else [],
        showlegend=True,
        hovermode="x unified",
    )
