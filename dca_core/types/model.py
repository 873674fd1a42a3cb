"""The Potts model."""

from dataclasses import dataclass

import numpy as np

from dca_core.types.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class PottsModel:
    """P(σ) ∝ exp(Σ_i h_i(σ_i) + Σ_{i<j} J_ij(σ_i, σ_j)), in whichever gauge the fit gave."""

    fields: Floats
    """h, (N, q)."""
    couplings: Floats
    """J, (N(N − 1)/2, q, q), for the pairs i < j in the order of `numpy.triu_indices(N, 1)`."""

    @property
    def n_columns(self) -> int:
        return self.fields.shape[0]

    @property
    def q(self) -> int:
        return self.fields.shape[1]

    def coupling(self, i: int, j: int) -> Floats:
        """J_ij, (q, q), for two different 0-based columns: rows are the states of i."""
        if i == j or not (0 <= i < self.n_columns and 0 <= j < self.n_columns):
            raise IndexError(f"({i}, {j}) is not a pair of columns from 0 to {self.n_columns - 1}")
        block = self.couplings[pair_index(min(i, j), max(i, j), self.n_columns)]
        return block if i < j else block.T

    def __repr__(self) -> str:
        return f"<PottsModel: {self.n_columns} columns, q = {self.q}>"


def pair_index(i: int | Ints, j: int | Ints, n_columns: int) -> int | Ints:
    """The place of the pair i < j in `numpy.triu_indices(n_columns, 1)`."""
    return i * (2 * n_columns - i - 1) // 2 + j - i - 1


def pair_matrix(values: Floats, n_columns: int) -> Floats:
    """Spread one value a pair into a symmetric (N, N) matrix with a zero diagonal."""
    matrix = np.zeros((n_columns, n_columns))
    matrix[np.triu_indices(n_columns, 1)] = values
    return matrix + matrix.T
