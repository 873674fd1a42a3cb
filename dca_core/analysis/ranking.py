"""Pairs of columns in order of score, and how many of them are contacts."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from dca_core.types.alignment import Alignment
from dca_core.types.arrays import Bools, Floats, Ints
from dca_core.types.mapping import Mapping
from dca_core.types.settings import ContactRule


@dataclass(frozen=True, eq=False, kw_only=True)
class Ranking:
    """Pairs of 0-based columns i < j, best first. A pair without a score (NaN) is left out."""

    i: Ints
    j: Ints
    score_matrix: Floats
    """(N, N), of all pairs, ranked or not."""
    distance_matrix: Floats
    """(N, N) in Å, NaN where unknown."""
    alignment: Alignment
    mapping: Mapping | None
    rule: ContactRule
    run_label: str
    score_label: str

    @classmethod
    def of(
        cls,
        score_matrix: Floats,
        distance_matrix: Floats,
        *,
        alignment: Alignment,
        mapping: Mapping | None,
        rule: ContactRule,
        run_label: str,
        score_label: str,
    ) -> Self:
        i, j = np.triu_indices(alignment.n_columns, 1)
        chains = alignment.column_chains
        apart = (j - i >= rule.min_separation) | (chains[i] != chains[j])
        kept = apart & ~np.isnan(score_matrix[i, j])
        i, j = i[kept], j[kept]
        order = np.argsort(-score_matrix[i, j], kind="stable")
        return cls(
            i=i[order],
            j=j[order],
            score_matrix=score_matrix,
            distance_matrix=distance_matrix,
            alignment=alignment,
            mapping=mapping,
            rule=rule,
            run_label=run_label,
            score_label=score_label,
        )

    def __len__(self) -> int:
        return len(self.i)

    def __getitem__(self, which: slice | Bools | Ints) -> Self:
        """Some of the pairs: `ranking[:p]` is the top p, `ranking[ranking.false]` the errors."""
        return replace(self, i=self.i[which], j=self.j[which])

    @property
    def label(self) -> str:
        return f"{self.run_label} · {self.score_label}"

    @property
    def scores(self) -> Floats:
        return self.score_matrix[self.i, self.j]

    @property
    def distances(self) -> Floats:
        return self.distance_matrix[self.i, self.j]

    @property
    def true(self) -> Bools:
        return self.distances < self.rule.cutoff

    @property
    def false(self) -> Bools:
        return self.distances >= self.rule.cutoff

    @property
    def unknown(self) -> Bools:
        """Pairs with an unmapped column, which are neither true nor false."""
        return np.isnan(self.distances)

    @property
    def between_chains(self) -> Bools:
        chains = self.alignment.column_chains
        return chains[self.i] != chains[self.j]

    def rank(self, i: int, j: int) -> int | None:
        """The 1-based place of a pair of 0-based columns, or None if it is not ranked."""
        found = np.flatnonzero((self.i == min(i, j)) & (self.j == max(i, j)))
        return int(found[0]) + 1 if len(found) else None

    def tp_rates(self) -> Floats:
        """Element p − 1 is the share of contacts among the best p pairs of known distance."""
        hits = self.true[~self.unknown]
        return np.cumsum(hits) / np.arange(1, len(hits) + 1)

    def tp_rate(self, p: int) -> float:
        """The TP rate at p, or at the last known pair if there are fewer; NaN if there is none."""
        rates = self.tp_rates()[: max(p, 0)]
        return float(rates[-1]) if len(rates) else float("nan")

    def table(self) -> pd.DataFrame:
        """One row a pair, with 1-based columns i and j and the residues that they stand for."""
        n = self.alignment.n_columns
        reference = np.array(self.alignment.reference_labels)
        structure = np.array(self.mapping.labels if self.mapping else [""] * n)
        columns = {
            "i": self.i + 1,
            "j": self.j + 1,
            "score": self.scores,
            "reference_i": reference[self.i],
            "reference_j": reference[self.j],
            "structure_i": structure[self.i],
            "structure_j": structure[self.j],
            "distance": self.distances,
            "contact": pd.arrays.BooleanArray(self.true, self.unknown),
        }
        if len(self.alignment.chain_lengths) > 1:
            chains = self.alignment.column_chains + 1
            columns |= {"chain_i": chains[self.i], "chain_j": chains[self.j]}
        return pd.DataFrame(columns)

    def __repr__(self) -> str:
        return f"<Ranking of {len(self)} pairs by {self.label}>"
