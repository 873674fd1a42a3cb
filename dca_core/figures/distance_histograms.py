"""The distances in the structure, whose peaks are the reason for the paper's cutoff."""

import numpy as np
import plotly.graph_objects as go

from dca_core.analysis.ranking import Ranking
from dca_core.figures import style
from dca_core.types.arrays import Floats, Ints

_SEPARATIONS = {"all pairs": 1, "j − i > 4": 5, "j − i > 14": 15}
_BIN = 0.5


def distance_histograms(ranking: Ranking) -> go.Figure:
    """All pairs of columns, ranked or not. A pair between chains counts as far apart."""
    i, j = np.triu_indices(ranking.alignment.n_columns, 1)
    chains = ranking.alignment.column_chains
    separations = np.where(chains[i] == chains[j], j - i, np.iinfo(np.int32).max)
    return separation_histograms(ranking.distance_matrix[i, j], separations, ranking.rule.cutoff)


def separation_histograms(distances: Floats, separations: Ints, cutoff: float) -> go.Figure:
    """From the distance (Å, or NaN) and j − i of each pair, of one family or of many."""
    edges = np.arange(0, np.nanmax(distances, initial=cutoff) + 2 * _BIN, _BIN)
    traces = []
    for index, (name, least) in enumerate(_SEPARATIONS.items()):
        chosen = (separations >= least) & ~np.isnan(distances)
        traces.append(
            {
                "type": "scatter",
                "mode": "lines",
                "name": style.escape(name),
                "x": edges[:-1] + _BIN / 2,
                "y": np.histogram(distances[chosen], edges)[0],
                "line": style.series_line(index) | {"shape": "hvh"},
            }
        )
    return style.figure(
        traces,
        x_title="distance (Å)",
        y_title="pairs",
        shapes=[style.vertical_line(cutoff)],
        hovermode="x unified",
    )
