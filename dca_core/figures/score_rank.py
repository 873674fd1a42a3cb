"""Score against rank: where the signal sinks into the noise."""

from collections.abc import Collection

import numpy as np
import plotly.graph_objects as go

from dca_core.analysis.ranking import Ranking
from dca_core.figures import style
from dca_core.figures.marks import Pair, pair_marks, selection_mark, top_pairs


def score_rank(
    ranking: Ranking,
    *,
    top: int | None = None,
    selected: Pair | None = None,
    base_pairs: Collection[Pair] | None = None,
) -> go.Figure:
    """The `top` pairs (N by default) as marks, on the curve of four times as many."""
    shown = top_pairs(ranking, top)
    curve = ranking[: 4 * len(shown)]
    ranks = np.full(ranking.score_matrix.shape, np.nan)
    ranks[ranking.i, ranking.j] = np.arange(1, len(ranking) + 1)
    scores = ranking.score_matrix
    traces = [
        {
            "type": "scatter",
            "mode": "lines",
            "x0": 1,
            "y": curve.scores,
            "line": {"color": style.FAINT},
            "hoverinfo": "skip",
            "showlegend": False,
        },
        *pair_marks(shown, lambda i, j: (ranks[i, j], scores[i, j]), base_pairs=base_pairs),
    ]
    if selected:
        traces.append(selection_mark([ranks[selected]], [scores[selected]]))
    # On a linear axis the best pairs lie too close together to be clicked one by one.
    axis = {"type": "log", "tickvals": [m * 10**k for k in range(5) for m in (1, 3)]}
    return style.figure(
        traces, x_title="rank", y_title=style.escape(ranking.score_label), xaxis=axis
    )
