"""The paper's circle plot: columns around a ring, pairs as chords."""

from collections.abc import Collection
from typing import Any

import numpy as np
import plotly.graph_objects as go

from dca_core.analysis.ranking import Ranking
from dca_core.figures import style
from dca_core.figures.marks import (
    NO_CONTACT,
    Pair,
    kinds,
    native_levels,
    pair_marks,
    selection_mark,
    top_pairs,
)
from dca_core.figures.style import Trace
from dca_core.types.arrays import Floats, Ints

_STEPS = np.linspace(0, 1, 12)


def circle_plot(
    ranking: Ranking,
    *,
    top: int | None = None,
    selected: Pair | None = None,
    base_pairs: Collection[Pair] | None = None,
) -> go.Figure:
    """The `top` pairs (N by default). Column 1 is at the top, and the rest follow clockwise."""
    n = ranking.alignment.n_columns
    shown = top_pairs(ranking, top)

    def middles(i: Ints, j: Ints) -> tuple[Floats, Floats]:
        points = _chord_points(i, j, n, np.array([0.5]))[:, 0]
        return points.real, points.imag

    traces = _ring(ranking)
    for kind, chosen in kinds(shown, base_pairs):
        if not chosen.any():
            continue
        line = {"color": kind.colour, "width": 1.8 if kind is NO_CONTACT else 1, "dash": kind.dash}
        traces.append(_chords(shown.i[chosen], shown.j[chosen], n, line, legendgroup=kind.name))
    traces += pair_marks(shown, middles, size=5, base_pairs=base_pairs)
    if selected:
        i, j = np.array(selected)[:, None]
        line = {"color": style.SELECTED, "width": 3}
        traces.append(_chords(i, j, n, line, opacity=1))
        traces.append(selection_mark(*middles(i, j)))
    return _round_figure(traces)


def native_circle_plot(ranking: Ranking) -> go.Figure:
    """The structure's own contacts among the ranked pairs, the close ones darker."""
    levels = native_levels(ranking)[ranking.i, ranking.j]
    n = ranking.alignment.n_columns
    traces = _ring(ranking)
    for level, name, colour in ((1, "contact", style.NATIVE_CLOSE), (2, "under 5 Å", style.MUTED)):
        pairs = ranking[levels == level]
        line = {"color": colour, "width": 1}
        traces.append(_chords(pairs.i, pairs.j, n, line, name=name, showlegend=True))
    return _round_figure(traces)


def _round_figure(traces: list[Trace]) -> go.Figure:
    axis = {"visible": False, "range": [-1.2, 1.2], "constrain": "domain"}
    return style.figure(
        traces,
        xaxis=axis,
        yaxis=axis | {"scaleanchor": "x"},
        legend={"x": 0.5, "xanchor": "center", "itemsizing": "constant"},
        margin={"l": 0, "r": 0, "b": 0},
    )


def _on_ring(columns: Ints | Floats, n: int) -> Any:
    """Points of the unit circle as complex numbers, with an opening between the two ends."""
    return 1j * np.exp(-2j * np.pi * (0.015 + 0.97 * (columns + 0.5) / n))


def _chord_points(i: Ints, j: Ints, n: int, steps: Floats) -> Any:
    """(pairs, steps) on quadratic Bézier curves; the further a pair reaches, the deeper it dips."""
    start, end = _on_ring(i, n)[:, None], _on_ring(j, n)[:, None]
    control = (start + end) / 2 * (1 - np.abs(start - end) / 2) * 0.8
    return (1 - steps) ** 2 * start + 2 * steps * (1 - steps) * control + steps**2 * end


def _chords(i: Ints, j: Ints, n: int, line: dict[str, Any], **options: Any) -> Trace:
    steps = np.append(_STEPS, np.nan)
    points = _chord_points(i, j, n, steps).ravel().astype(np.complex64)
    return {
        "type": "scatter",
        "mode": "lines",
        "x": points.real,
        "y": points.imag,
        "customdata": np.repeat(np.column_stack([i, j]), len(steps), axis=0),
        "hoverinfo": "none",
        "line": line | {"simplify": False},
        "opacity": 0.6,
        "showlegend": False,
    } | options


def _ring(ranking: Ranking) -> list[Trace]:
    """An arc for each chain, and the numbers of some columns."""
    n = ranking.alignment.n_columns
    quiet = {"type": "scatter", "hoverinfo": "skip", "showlegend": False}
    traces = []
    ends = np.cumsum(ranking.alignment.chain_lengths)
    for chain, (start, end) in enumerate(zip([0, *ends], ends, strict=False)):
        arc = 1.02 * _on_ring(np.linspace(start - 0.3, end - 0.7, 90), n)
        line = {"color": (style.FAINT, style.INK)[chain % 2], "width": 4}
        traces.append(quiet | {"mode": "lines", "x": arc.real, "y": arc.imag, "line": line})
    step = next((s for s in (1, 2, 5, 10, 20, 50, 100, 200) if n <= 10 * s), 500)
    numbers = np.unique([1, *range(step, n + 1 - step // 3, step)])
    at = 1.13 * _on_ring(numbers - 1, n)
    text = {"text": numbers.astype(str), "textfont": {"color": style.MUTED, "size": 11}}
    return [*traces, quiet | text | {"mode": "text", "x": at.real, "y": at.imag}]
