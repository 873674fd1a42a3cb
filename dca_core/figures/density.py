"""Shading for points too many to draw one by one."""

import numpy as np

from dca_core.figures import style
from dca_core.figures.style import Trace
from dca_core.types.arrays import Floats

_BINS = 90


def density(x: Floats, y: Floats) -> Trace:
    """A grey heat map of the points with finite x and y, darker where they crowd."""
    known = np.isfinite(x) & np.isfinite(y)
    counts, x_edges, y_edges = np.histogram2d(x[known], y[known], bins=_BINS)
    return {
        "type": "heatmap",
        "name": "other pairs",
        "x": x_edges,
        "y": y_edges,
        "z": np.where(counts, np.log1p(counts), np.nan).T.astype(np.float32),
        "colorscale": [[0, style.NATIVE_CLOSE], [1, style.MUTED]],
        "showscale": False,
        "hoverinfo": "skip",
    }
