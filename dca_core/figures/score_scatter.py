"""One ranking's scores against another's, coloured by distance."""

import numpy as np
import plotly.graph_objects as go

from dca_core.analysis.ranking import Ranking
from dca_core.figures import style
from dca_core.figures.density import density
from dca_core.figures.marks import Pair, kinds, pair_hovers, selection_mark, top_pairs


def score_scatter(
    first: Ranking, second: Ranking, *, top: int | None = None, selected: Pair | None = None
) -> go.Figure:
    """Two rankings of the same columns. The `top` pairs of either are marks, the rest shading."""
    x, y = first.score_matrix, second.score_matrix
    marked = np.zeros(x.shape, dtype=bool)
    for best in (top_pairs(first, top), top_pairs(second, top)):
        marked[best.i, best.j] = True
    shown, rest = first[marked[first.i, first.j]], first[~marked[first.i, first.j]]
    traces = [density(x[rest.i, rest.j], y[rest.i, rest.j])]
    for kind, chosen in kinds(shown):
        pairs = shown[chosen]
        colours = {"color": pairs.distances, "coloraxis": "coloraxis"}
        plain = {"color": kind.colour}
        traces.append(
            {
                "type": "scatter",
                "mode": "markers",
                "name": kind.name,
                "x": x[pairs.i, pairs.j],
                "y": y[pairs.i, pairs.j],
                "customdata": np.column_stack([pairs.i, pairs.j]),
                "hovertext": pair_hovers(pairs, ranked=False),
                "hoverinfo": "text",
                "marker": {"symbol": kind.symbol, "size": 7}
                | (plain if pairs.unknown.all() else colours),
            }
        )
    if selected:
        traces.append(selection_mark([x[selected]], [y[selected]]))
    return style.figure(
        traces,
        x_title=style.label(first.label),
        y_title=style.label(second.label),
        coloraxis={
            "cmin": 0,
            "cmax": 2 * first.rule.cutoff,
            "colorscale": [[0, style.TRUE], [0.5, style.SKY], [0.5, style.AMBER], [1, style.FALSE]],
            "colorbar": {"title": {"text": "Å"}, "thickness": 10, "outlinewidth": 0},
        },
    )
