"""The paper's contact map: predictions over the native contacts."""

from collections.abc import Collection
from typing import Any

import numpy as np
import plotly.graph_objects as go

from dca_core.analysis.ranking import Ranking
from dca_core.errors import InputError
from dca_core.figures import style
from dca_core.figures.marks import Pair, native_levels, pair_marks, selection_mark, top_pairs
from dca_core.figures.style import Trace


def contact_map(
    ranking: Ranking,
    other: Ranking | None = None,
    *,
    top: int | None = None,
    selected: Pair | None = None,
    base_pairs: Collection[Pair] | None = None,
) -> go.Figure:
    """The `top` pairs (N by default) of `ranking` above the diagonal and of `other` below it.

    The axes count columns from 1; `selected` and `base_pairs` count them from 0.
    """
    n = ranking.alignment.n_columns
    if other is not None and other.alignment.n_columns != n:
        raise InputError(
            f"One map cannot hold runs of {n} and {other.alignment.n_columns} columns. "
            "Draw a map for each."
        )
    upper, lower = top_pairs(ranking, top), top_pairs(ranking if other is None else other, top)
    size = float(np.clip(70 / np.sqrt(n), 4, 9))
    traces = [
        _native_contacts(ranking),
        *pair_marks(upper, lambda i, j: (j + 1, i + 1), size=size, base_pairs=base_pairs),
        *pair_marks(
            lower, lambda i, j: (i + 1, j + 1), size=size, base_pairs=base_pairs, legend=False
        ),
    ]
    if ranking.mapping:
        traces.append(_native_key())
    if selected:
        columns = [selected[0] + 1, selected[1] + 1]
        traces.append(selection_mark(columns[::-1], columns))
    axis = {"showgrid": False, "mirror": True, "constrain": "domain"}
    title = style.label(ranking.label)
    if other is not None:
        title = f"◥ {title}<br>◣ {style.label(other.label)}"
    return style.figure(
        traces,
        x_title=title,
        y_title="column",
        xaxis=axis | {"range": [0.5, n + 0.5]},
        yaxis=axis | {"range": [n + 0.5, 0.5], "scaleanchor": "x"},
        shapes=_guides(ranking),
        legend={"x": 0.5, "xanchor": "center", "itemsizing": "constant"},
        hoverdistance=5,
        meta={"cells_are_pairs": True},
    )


def _native_contacts(ranking: Ranking) -> Trace:
    """Drawn without a structure too, blank, so that a click can pick any pair."""
    return {
        "type": "heatmap",
        "name": "native",
        "z": native_levels(ranking),
        "x0": 1,
        "y0": 1,
        "zmin": 0,
        "zmax": 2,
        "colorscale": [[0, style.PAPER], [0.5, style.NATIVE], [1, style.NATIVE_CLOSE]],
        "showscale": False,
        "hoverinfo": "none",
    }


def _native_key() -> Trace:
    return {
        "type": "scatter",
        "mode": "markers",
        "name": "contact in the structure",
        "x": [None],
        "y": [None],
        "marker": {"symbol": "square", "color": style.NATIVE_CLOSE},
    }


def _guides(ranking: Ranking) -> list[dict[str, Any]]:
    """The diagonal, and the boundaries between chains."""
    end = ranking.alignment.n_columns + 0.5
    diagonal = {"x0": 0.5, "y0": 0.5, "x1": end, "y1": end}
    guides = [diagonal | {"type": "line", "line": {"color": style.FAINT, "width": 1}}]
    boundary = {"type": "line", "name": "boundary", "line": {"color": style.INK, "width": 1}}
    for at in np.cumsum(ranking.alignment.chain_lengths)[:-1] + 0.5:
        guides.append(boundary | {"x0": at, "x1": at, "y0": 0.5, "y1": end})
        guides.append(boundary | {"y0": at, "y1": at, "x0": 0.5, "x1": end})
    return guides
