"""The two figures that only the lesson needs."""

import numpy as np
import plotly.graph_objects as go

from dca_core.analysis.lesson import CHAIN_PAIRS, ChainScores
from dca_core.analysis.ranking import Ranking
from dca_core.figures import style
from dca_core.figures.marks import pair_marks, top_pairs


def chain_bars(scores: ChainScores) -> go.Figure:
    """MI beside DI for the three pairs of the chain A–B–C."""
    pairs = [
        f"<b>{name}</b><br>{'coupled' if j - i == 1 else 'not coupled'}"
        for name, (i, j) in CHAIN_PAIRS.items()
    ]
    series = (
        ("MI: correlation", scores.mutual, style.AMBER, "/"),
        ("DI: the direct part, by plmDCA", scores.direct, style.TRUE, ""),
    )
    bars = [
        {
            "type": "bar",
            "name": name,
            "x": pairs,
            "y": values,
            "marker": {"color": colour, "pattern": {"shape": pattern, "fillmode": "overlay"}},
            "texttemplate": "%{y:.2f}",
            "textposition": "outside",
            "hoverinfo": "skip",
        }
        for name, values, colour, pattern in series
    ]
    return style.figure(
        bars,
        y_title="information (nats)",
        yaxis={"range": [0, 1], "fixedrange": True},
        xaxis={"fixedrange": True},
        font={"size": 15},
    )


def score_map(ranking: Ranking) -> go.Figure:
    """Every ranked pair's score as shading, with the top N marked above the diagonal."""
    n = ranking.alignment.n_columns
    scores = np.full((n, n), np.nan, dtype=np.float32)
    scores[ranking.i, ranking.j] = scores[ranking.j, ranking.i] = ranking.scores
    low, high = np.quantile(ranking.scores, [0.02, 0.995])
    shading = {
        "type": "heatmap",
        "name": "scores",
        "z": scores,
        "x0": 1,
        "y0": 1,
        "zmin": low,
        "zmax": high,
        "colorscale": [[0, style.PAPER], [0.5, style.FAINT], [1, style.INK]],
        "colorbar": {"title": {"text": ranking.score_label}, "thickness": 10, "outlinewidth": 0},
        "hoverinfo": "skip",
    }
    axis = {"showgrid": False, "mirror": True, "constrain": "domain"}
    return style.figure(
        [shading, *pair_marks(top_pairs(ranking, None), lambda i, j: (j + 1, i + 1))],
        x_title="column",
        y_title="column",
        xaxis=axis | {"range": [0.5, n + 0.5]},
        yaxis=axis | {"range": [n + 0.5, 0.5], "scaleanchor": "x"},
        legend={"x": 0.5, "xanchor": "center"},
    )
