"""What all pairs of one diagnosis are judged against, each part computed once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtri, pdtrc

from dca_core.analysis.ranking import Ranking
from dca_core.analysis.run import Run
from dca_core.structure.distances import column_distances, copy_distances, model_distances
from dca_core.types.alignment import Alignment
from dca_core.types.arrays import Bools, Floats, Ints
from dca_core.types.mapping import Mapping
from dca_core.types.settings import ContactRule

HUB_PAIRS = 3
"""A hub has at least this many other suspect pairs, and more if chance would give as many."""
HUB_CHANCE = 0.05
NOISE_PAIRS = 50
"""Fewer scores than this say too little about their own spread."""


@dataclass(frozen=True, eq=False)
class Case:
    """A ranking whose best `top` pairs are the predictions. Columns are indexed from 0."""

    run: Run
    ranking: Ranking
    top: int
    others: tuple[Mapping, ...]
    """Further structures of the same alignment."""

    @property
    def cutoff(self) -> float:
        return self.ranking.rule.cutoff

    @cached_property
    def predictions(self) -> Ranking:
        return self.ranking[: self.top]

    @cached_property
    def rankable(self) -> Bools:
        return rankable(self.run.alignment, self.ranking.rule)

    @cached_property
    def least_score(self) -> float:
        """That of the last prediction."""
        return float(self.predictions.scores.min(initial=np.inf))

    def column_name(self, column: int) -> str:
        """Such as `column 42 (A45)`, with the reference's residue."""
        residue = self.run.alignment.reference_labels[column]
        return f"column {column + 1}" + (f" ({residue})" if residue else "")

    def pairs_beside(self, i: int, j: int) -> list[tuple[int, int]]:
        """The rankable pairs that moving one end by one column, along its chain, leads to."""
        chains = self.run.alignment.column_chains
        return [
            (a, b)
            for a, b in ((i - 1, j), (i + 1, j), (i, j - 1), (i, j + 1))
            if 0 <= a < b < len(chains)
            and (chains[a], chains[b]) == (chains[i], chains[j])
            and self.rankable[a, b]
        ]

    @cached_property
    def copy_distances(self) -> Floats | None:
        mapping = self.ranking.mapping
        return copy_distances(mapping, self.ranking.rule.atoms) if mapping else None

    @cached_property
    def model_distances(self) -> Floats | None:
        mapping = self.ranking.mapping
        return model_distances(mapping, self.ranking.rule.atoms) if mapping else None

    @cached_property
    def other_distances(self) -> Floats:
        """(len(others), N, N) the closest approach in each structure, over copies and models."""
        kinds, atoms = (column_distances, copy_distances, model_distances), self.ranking.rule.atoms
        return np.array(
            [np.fmin.reduce([kind(other, atoms) for kind in kinds]) for other in self.others]
        )

    @cached_property
    def suspects(self) -> Bools:
        """(N, N) the false predictions; without a structure, all predictions."""
        pairs = self.predictions
        pairs = pairs[pairs.false] if self.ranking.mapping else pairs
        marked = np.zeros(self.ranking.score_matrix.shape, dtype=bool)
        marked[pairs.i, pairs.j] = True
        return marked | marked.T

    @cached_property
    def suspects_per_column(self) -> Ints:
        return self.suspects.sum(axis=1)

    @cached_property
    def hub_size(self) -> int:
        """The fewest suspect pairs at a column that an even scatter of them would seldom give."""
        mean, size = self.suspects_per_column.mean(), HUB_PAIRS
        while pdtrc(size - 1, mean) > HUB_CHANCE:
            size += 1
        return size

    @cached_property
    def noise_ceilings(self) -> dict[bool, float | None]:
        """For pairs between chains (True) and within one (False), whose scores differ in scale."""
        scores, chains = self.ranking.score_matrix, self.run.alignment.column_chains
        between = chains[:, None] != chains
        scored = (~np.isnan(scores) & ~np.eye(len(scores), dtype=bool)).any(axis=1)
        kept = self.rankable & np.outer(scored, scored)
        return {kind: _noise_ceiling(scores[kept & (between == kind)]) for kind in (False, True)}


def rankable(alignment: Alignment, rule: ContactRule) -> Bools:
    """(N, N) the pairs i < j that pass the rule's separation filter."""
    chains = alignment.column_chains
    return ~np.tri(len(chains), k=rule.min_separation - 1, dtype=bool) | (chains[:, None] < chains)


def _noise_ceiling(scores: Floats) -> float | None:
    """The score that one of so many pairs would reach by chance, if most of them are noise.

    The spread is taken above the median, because DI and MI are skewed. None for a file that
    lists only its best pairs.
    """
    known = scores[np.isfinite(scores)]
    if len(known) < max(NOISE_PAIRS, 0.9 * len(scores)):
        return None
    median, high = np.quantile(known, [0.5, 0.9])
    return float(median + (high - median) * ndtri(1 - 1 / len(known)) / ndtri(0.9))
