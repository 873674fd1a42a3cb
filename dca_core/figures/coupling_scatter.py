"""One model's couplings against another's, split by the gap state (the paper's Appendix B)."""

from collections.abc import Iterator

import numpy as np
import plotly.graph_objects as go

from dca_core.analysis.run import Run
from dca_core.figures import style
from dca_core.scoring.gauge import zero_sum_blocks
from dca_core.types.alphabet import GAP
from dca_core.types.arrays import Floats
from dca_core.types.model import PottsModel

_CELLS = 110
_PAIRS_AT_ONCE = 2000
_CLASSES = (
    ("residue–residue", style.FAINT, "circle"),
    ("gap–residue", style.AMBER, "diamond"),
    ("gap–gap", style.PURPLE, "square"),
)


def coupling_scatter(first: Run, second: Run) -> go.Figure:
    """Every J_ij(k, l) of two models of the same shape, in the zero-sum gauge.

    There are millions, so one coupling stands for all those of its class that fall on its spot.
    """
    models = first.require_model(), second.require_model()
    is_gap = (np.arange(models[0].q) == GAP).astype(int)
    classes = is_gap[:, None] + is_gap[None, :]
    reach = [max(np.abs(chunk).max() for chunk in _chunks(model)) or 1.0 for model in models]
    spots = np.full((2, len(_CLASSES), _CELLS + 1, _CELLS + 1), np.nan, dtype=np.float32)
    for chunks in zip(*map(_chunks, models), strict=True):
        column, row = (
            np.rint((chunk / limit + 1) * (_CELLS / 2)).astype(np.intp)
            for chunk, limit in zip(chunks, reach, strict=True)
        )
        spots[:, classes, column, row] = chunks
    traces = []
    for x, y, (name, colour, symbol) in zip(spots[0], spots[1], _CLASSES, strict=True):
        traces.append(
            {
                "type": "scatter",
                "mode": "markers",
                "name": name,
                "x": x[~np.isnan(x)],
                "y": y[~np.isnan(y)],
                "marker": {"color": colour, "symbol": symbol, "size": 5},
                "hovertemplate": "%{x:.2g}, %{y:.2g}",
            }
        )
    return style.figure(
        traces,
        x_title=f"J of {style.label(first.label)}",
        y_title=f"J of {style.label(second.label)}",
        legend={"itemsizing": "constant"},
    )


def _chunks(model: PottsModel) -> Iterator[Floats]:
    for start in range(0, len(model.couplings), _PAIRS_AT_ONCE):
        yield zero_sum_blocks(model.couplings[start : start + _PAIRS_AT_ONCE])
