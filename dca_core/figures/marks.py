"""How a pair looks and what its hover label says, wherever it is drawn.

A mark carries its 0-based columns `[i, j]` as `customdata`, which is how a click names a pair.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass

import numpy as np

from dca_core.analysis.ranking import Ranking
from dca_core.figures import style
from dca_core.figures.style import Trace
from dca_core.types.arrays import Bools, Floats, Ints

Pair = tuple[int, int]
"""Two 0-based columns, i < j."""
Place = Callable[[Ints, Ints], tuple[Floats | Ints, Floats | Ints]]
"""From columns i and j to the x and y of their marks."""


@dataclass(frozen=True)
class Kind:
    name: str
    colour: str
    symbol: str
    dash: str = "solid"


CONTACT = Kind("true", style.TRUE, "circle")
TERTIARY = Kind("tertiary", style.TRUE, "circle")
BASE_PAIR = Kind("base pair", style.GREEN, "square")
NO_CONTACT = Kind("false", style.FALSE, "x", "dot")
UNKNOWN = Kind("unknown", style.MUTED, "diamond-open", "dash")
PREDICTED = Kind("predicted", style.PURPLE, "diamond")


def top_pairs(ranking: Ranking, top: int | None) -> Ranking:
    """The best `top` pairs; by default as many as there are columns."""
    return ranking[: ranking.alignment.n_columns if top is None else top]


def kinds(
    ranking: Ranking, base_pairs: Collection[Pair] | None = None
) -> Iterator[tuple[Kind, Bools]]:
    """Each kind of pair that this ranking can hold, with the mask of its pairs."""
    paired = np.zeros(len(ranking), dtype=bool)
    if base_pairs is not None:
        pairs = zip(ranking.i.tolist(), ranking.j.tolist(), strict=True)
        paired = np.array([pair in base_pairs for pair in pairs], dtype=bool) & ~ranking.false
        yield BASE_PAIR, paired
    if ranking.mapping is None:
        yield PREDICTED, ~paired
        return
    yield CONTACT if base_pairs is None else TERTIARY, ranking.true & ~paired
    yield NO_CONTACT, ranking.false
    yield UNKNOWN, ranking.unknown & ~paired


def column_text(ranking: Ranking, column: int) -> str:
    """A 0-based column in all three numberings, as plain text."""
    alignment = ranking.alignment
    words = [f"column {column + 1}"]
    if len(alignment.chain_lengths) > 1:
        words.append(f"chain {alignment.column_chains[column] + 1}")
    words.append(f"reference {alignment.reference_labels[column] or 'gap'}")
    if ranking.mapping:
        words.append(f"structure {ranking.mapping.labels[column] or 'none'}")
    return " · ".join(words)


def pair_hovers(ranking: Ranking, *, ranked: bool = True) -> list[str]:
    """An escaped hover label for each pair. `ranked` says that they are the top of the list."""
    columns = [style.escape(column_text(ranking, k)) for k in range(ranking.alignment.n_columns)]
    score_label = style.escape(ranking.score_label)
    rows = zip(ranking.i, ranking.j, ranking.scores, ranking.distances, strict=True)
    hovers = []
    for rank, (i, j, score, distance) in enumerate(rows, 1):
        head = [f"#{rank}"] * ranked + [f"{score_label} {score:.3g}"]
        head += [] if np.isnan(distance) else [f"{distance:.1f} Å"]
        hovers.append(f"<b>{' · '.join(head)}</b><br>{columns[i]}<br>{columns[j]}")
    return hovers


def pair_marks(
    ranking: Ranking,
    place: Place,
    *,
    size: float = 7,
    base_pairs: Collection[Pair] | None = None,
    legend: bool = True,
) -> list[Trace]:
    """A trace for each kind of pair, with hover labels. `ranking` is the top of a list."""
    hovers = np.array(pair_hovers(ranking), dtype=object)
    traces = []
    for kind, chosen in kinds(ranking, base_pairs):
        if kind is UNKNOWN and not chosen.any():
            continue
        i, j = ranking.i[chosen], ranking.j[chosen]
        x, y = place(i, j)
        traces.append(
            {
                "type": "scatter",
                "mode": "markers",
                "name": kind.name,
                "legendgroup": kind.name,
                "showlegend": legend,
                "x": x,
                "y": y,
                "customdata": np.column_stack([i, j]),
                "hovertext": hovers[chosen],
                "hoverinfo": "text",
                "marker": {
                    "color": kind.colour,
                    "symbol": kind.symbol,
                    "size": size * (1.25 if kind is NO_CONTACT else 1),
                },
            }
        )
    return traces


def selection_mark(x: Collection[float], y: Collection[float]) -> Trace:
    """The ring around the selected pair."""
    return {
        "type": "scatter",
        "mode": "markers",
        "name": "selected",
        "showlegend": False,
        "hoverinfo": "skip",
        "x": list(x),
        "y": list(y),
        "marker": {
            "size": 17,
            "color": "rgba(245,217,10,0.4)",
            "line": {"color": style.SELECTED, "width": 2},
        },
    }


def native_levels(ranking: Ranking) -> Ints:
    """(N, N): 2 for the paper's close contacts (under 5 Å), 1 for other contacts, else 0."""
    contact = ranking.distance_matrix < ranking.rule.cutoff
    return contact.astype(np.uint8) + (contact & (ranking.distance_matrix < 5))
