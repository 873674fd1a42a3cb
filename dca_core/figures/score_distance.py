"""Score against distance in the structure."""

from collections.abc import Collection

import numpy as np
import plotly.graph_objects as go

from dca_core.analysis.ranking import Ranking
from dca_core.figures import style
from dca_core.figures.density import density
from dca_core.figures.marks import Pair, pair_marks, selection_mark, top_pairs


def score_distance(
    ranking: Ranking,
    *,
    top: int | None = None,
    selected: Pair | None = None,
    base_pairs: Collection[Pair] | None = None,
) -> go.Figure:
    """The `top` pairs (N by default) as marks, all others as grey shading, and the cutoff."""
    shown = top_pairs(ranking, top)
    rest = ranking[len(shown) :]
    distances, scores = ranking.distance_matrix, ranking.score_matrix
    marks = pair_marks(
        shown, lambda i, j: (distances[i, j], scores[i, j]), size=6, base_pairs=base_pairs
    )
    traces = [density(rest.distances, rest.scores)]
    traces += [trace for trace in marks if np.isfinite(trace["x"]).any()]
    if selected:
        traces.append(selection_mark([distances[selected]], [scores[selected]]))
    return style.figure(
        traces,
        x_title="distance (Å)",
        y_title=style.escape(ranking.score_label),
        xaxis={"rangemode": "tozero"},
        shapes=[style.vertical_line(ranking.rule.cutoff)],
    )
