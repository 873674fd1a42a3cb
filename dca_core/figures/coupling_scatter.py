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

    There are millions, so the couplings of a class that fall on one spot share a mark.
    """
    models = first.require_model(), second.require_model()
    is_gap = (np.arange(models[0].q) == GAP).astype(int)
    classes = is_gap[:, None] + is_gap[None, :]
    reach = [max(np.abs(chunk).max() for chunk in _chunks(model)) or 1.0 for model in models]
    occupied = np.zeros((len(_CLASSES), _CELLS + 1, _CELLS + 1), dtype=bool)
    for chunks in zip(*map(_chunks, models), strict=True):
        x, y = (
            np.rint((chunk / limit + 1) * (_CELLS / 2)).astype(np.intp)
            for chunk, limit in zip(chunks, reach, strict=True)
        )
        occupied[classes, x, y] = True
    traces = []
    for cells, (name, colour, symbol) in zip(occupied, _CLASSES, strict=True):
        x, y = np.array(np.nonzero(cells)) / (_CELLS / 2) - 1
        traces.append(
            {
                "type": "scatter",
                "mode": "markers",
                "name": name,
                "x": x * reach[0],
                "y": y * reach[1],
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
