"""One pair of columns up close: its coupling, its counts and its composition."""

import numpy as np
import plotly.graph_objects as go

from dca_core.analysis.diagnosis.pair import PairEvidence
from dca_core.errors import UnavailableScoreError
from dca_core.figures import style
from dca_core.figures.states import state_order
from dca_core.figures.style import Trace
from dca_core.types.arrays import Bools

_LABEL_SIDES = ("top center", "middle right", "middle left", "top right")
"""One for each named point, so that the names of close points do not cover each other."""
_STATE_AXIS = {"type": "category", "dtick": 1, "tickangle": 0, "showgrid": False, "ticks": ""}
_STATE_FONT = {"tickfont": {"size": 9}}


def coupling_matrix(pair: PairEvidence) -> go.Figure:
    """J_ij in the zero-sum gauge: blue where two states favour each other."""
    if pair.coupling is None:
        raise UnavailableScoreError("Imported scores come without couplings. Fit a model.")
    order = state_order(pair.alphabet)
    letters = list(pair.alphabet.decode(order))
    heat = {
        "type": "heatmap",
        "name": "coupling",
        "x": letters,
        "y": letters,
        "z": pair.coupling[np.ix_(order, order)],
        "zmid": 0,
        "colorscale": style.DIVERGING,
        "colorbar": {"thickness": 8, "outlinewidth": 0, "xpad": 3, "tickfont": {"size": 10}},
        "hovertemplate": (
            f"%{{y}} in column {pair.i + 1}, %{{x}} in column {pair.j + 1}"
            "<br>J = %{z:.3f}<extra></extra>"
        ),
    }
    axis = _STATE_AXIS | _STATE_FONT | {"mirror": True}
    return style.figure(
        [heat],
        x_title=f"column {pair.j + 1}",
        y_title=f"column {pair.i + 1}",
        xaxis=axis,
        yaxis=axis | {"autorange": "reversed"},
        margin={"t": 4, "l": 0},
    )


def observed_expected(pair: PairEvidence) -> go.Figure:
    """f_ij against f_i·f_j, a point for each pair of states. The furthest out are named."""
    a, b = np.nonzero(pair.expected)
    expected, observed = pair.expected[a, b], pair.observed[a, b]
    letters = ["gap", *pair.alphabet.letters[1:]]
    names = np.array([f"{letters[x]}·{letters[y]}" for x, y in zip(a, b, strict=True)])
    # The difference of roots has the same counting noise at every frequency.
    places = np.argsort(np.argsort(-np.abs(np.sqrt(observed) - np.sqrt(expected))))
    named = places < len(_LABEL_SIDES)
    sides = np.array(_LABEL_SIDES)[places % len(_LABEL_SIDES)]
    above = observed >= expected

    def points(chosen: Bools, name: str, colour: str, symbol: str) -> Trace:
        return {
            "type": "scatter",
            "mode": "markers+text",
            "name": name,
            "x": np.sqrt(expected[chosen]),
            "y": np.sqrt(observed[chosen]),
            "text": np.where(named, names, "")[chosen],
            "textposition": sides[chosen],
            "textfont": {"size": 11},
            "cliponaxis": False,
            "hovertext": [
                f"<b>{states}</b><br>observed {seen:.2%}<br>expected {chance:.2%}"
                for states, seen, chance in zip(
                    names[chosen], observed[chosen], expected[chosen], strict=True
                )
            ],
            "hoverinfo": "text",
            "marker": {
                "color": colour,
                "symbol": symbol,
                "size": np.where(named, 10, 6)[chosen],
                "line": {"width": 0},
            },
        }

    end = 1.18 * float(np.sqrt(max(observed.max(), expected.max())))
    ticks = np.array([0, 0.01, 0.05, 0.1, 0.2] if end < 0.55 else [0, 0.05, 0.2, 0.5, 1])
    axis = {
        "range": [-0.03 * end, end],
        "tickvals": np.sqrt(ticks),
        "ticktext": [f"{tick:.0%}" for tick in ticks],
        "tickangle": 0,
    }
    diagonal = {"type": "line", "x0": 0, "y0": 0, "x1": end, "y1": end, "layer": "below"}
    return style.figure(
        [
            points(above, "more than expected", style.TRUE, "triangle-up"),
            points(~above, "fewer", style.FALSE, "triangle-down"),
        ],
        x_title="expected if independent",
        y_title="observed",
        xaxis=axis,
        yaxis=axis,
        shapes=[diagonal | {"line": {"color": style.FAINT, "width": 1}}],
        showlegend=False,
        margin={"t": 4, "l": 0},
    )


def compositions(pair: PairEvidence) -> go.Figure:
    """f_i above f_j, on one scale."""
    order = state_order(pair.alphabet)
    columns = (pair.i + 1, pair.j + 1)
    traces = [
        {
            "type": "bar",
            "name": f"column {column}",
            "x": list(pair.alphabet.decode(order)),
            "y": frequencies[order],
            "yaxis": axis,
            "marker": {"color": style.MUTED},
            "hovertemplate": f"%{{x}} in column {column}: %{{y:.1%}}<extra></extra>",
        }
        for column, frequencies, axis in zip(columns, pair.compositions, ("y2", "y"), strict=True)
    ]
    reach = 1.05 * max(frequencies.max() for frequencies in pair.compositions)
    scale = {"range": [0, reach], "tickformat": ".0%", "nticks": 4}
    return style.figure(
        traces,
        xaxis=_STATE_AXIS | _STATE_FONT,
        yaxis2=scale | {"domain": [0.54, 1], "title": {"text": f"column {columns[0]}"}},
        yaxis=scale | {"domain": [0, 0.46], "title": {"text": f"column {columns[1]}"}},
        showlegend=False,
        margin={"t": 4, "l": 0},
    )
