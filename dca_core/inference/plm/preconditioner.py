"""Evening out the curvature, so that conjugate gradients need fewer steps.

Take the couplings as a matrix with a row for each column i and state a. The objective is stiff
where a row changes along the alignment's leading components, and these are few. The
preconditioner shortens a gradient in those directions, and lets each field make up for its row's
mean effect. So it needs only the gradient's products with the components U, and it adds to the
gradient a matrix of low rank: A·Uᵀ, and its transpose if the couplings are symmetric.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dca_core.inference.plm.components import RANK
from dca_core.inference.plm.curvature import Curvature
from dca_core.inference.plm.layout import LANES, Piece, tile_columns
from dca_core.inference.plm.problem import Problem
from dca_core.types.arrays import Floats

_FIELD_STEP = 1.25
"""Newton's method would have 1. This takes slightly fewer steps."""


class Reduced(NamedTuple):
    """A vector of all variables, as far as the preconditioner is concerned."""

    fields: Floats
    """(columns, q)."""
    rows: Floats
    """(columns, q, RANK): the couplings times U for a gradient, and A for a correction."""


class Preconditioner:
    """For all columns of a symmetric problem, or for one `tile` of an asymmetric one."""

    def __init__(self, problem: Problem, tile: int = 0) -> None:
        self._symmetric, self._ridge = problem.symmetric, 2 * problem.ridge
        self._field_ridge = max(2 * problem.field_ridge, 1e-4)
        self._basis, seen = problem.components.basis, problem.sequences.outcomes
        self._first = tile
        self._own = self._basis if self._symmetric else self._basis[tile_columns(tile)]
        self._own_tiles = _tiled(self._own)
        self._overlaps = self._own.transpose(0, 2, 1) @ self._own
        self._zero_sum = np.zeros((problem.sequences.q,) * 2, np.float32)
        self._zero_sum[:seen, :seen] = np.eye(seen) - 1 / seen

    def learn(self, moments: Floats) -> None:
        """Adapt to the moments that `Problem.evaluate` sums."""
        self.curvature = Curvature(moments, self._ridge, self._field_ridge)

    def multiply(self, piece: Piece, couplings: Floats) -> tuple[Floats, ...]:
        """One piece's part of a gradient's `rows`, for `reduce` to add up."""
        matrix = couplings.reshape(-1, self._own_tiles.shape[1])
        own = matrix.T @ self._basis[piece.columns].reshape(-1, RANK)
        return (own, matrix @ self._own_tiles[piece.tile]) if self._symmetric else (own,)

    def reduce(self, pieces: Sequence[Piece], products: Sequence[tuple[Floats, ...]]) -> Floats:
        rows, tiles = np.zeros_like(self._own), np.zeros_like(self._own_tiles)
        for piece, (own, *others) in zip(pieces, products, strict=True):
            tiles[piece.tile - self._first] += own
            for other in others:
                rows[piece.columns] += other.reshape(-1, *rows.shape[1:])
        return rows + tiles.reshape(len(tiles), -1, LANES, RANK).swapaxes(1, 2).reshape(rows.shape)

    def correction(self, gradient: Reduced) -> Reduced:
        """The preconditioned gradient of the fields, and the A to add to that of the couplings."""
        curvature = self.curvature
        factor = self._zero_sum @ (curvature.means * -gradient.fields[..., None])
        rows = gradient.rows + self._times_basis(factor)
        for transposed in (False, True):  # An operator and then its adjoint: that is positive.
            excess = curvature.excess(rows, transposed)
            if self._symmetric:  # What lies along U on both sides is not to be taken off twice.
                excess -= 0.5 * curvature.excess(self._transposed(excess), transposed)
            excess = self._zero_sum @ excess
            factor -= excess
            rows -= self._times_basis(excess)
        # Far from its optimum, a rare state's curvature is too small to trust: hence the slope.
        newton = gradient.fields / (curvature.of_fields + np.abs(gradient.fields))
        shift = np.einsum("iak,iak->ia", rows, curvature.means)
        return Reduced(_FIELD_STEP * curvature.level * newton - shift, factor)

    def factors(self, rows: Floats) -> tuple[Floats, Floats]:
        """Two thin matrices, from which `expand` makes the correction whose A is `rows`."""
        if not self._symmetric:
            return self._basis, _tiled(rows)
        return (
            np.concatenate([self._basis, rows], axis=2),
            np.concatenate([_tiled(rows), self._own_tiles], axis=2),
        )

    def expand(self, piece: Piece, factors: tuple[Floats, Floats], couplings: Floats) -> None:
        left, right = factors[0][piece.columns], factors[1][piece.tile - self._first]
        np.matmul(left.reshape(-1, right.shape[1]), right.T, out=couplings.reshape(-1, len(right)))
        if 0 <= (at := piece.tile * LANES - piece.columns.start) < len(left):
            own = couplings.reshape(len(left), -1, LANES)[at : at + LANES]
            for j, strip in enumerate(own):
                strip[:, j : None if self._symmetric else j + 1] = 0

    def _times_basis(self, factor: Floats) -> Floats:
        """The correction with this A, times U. No column is coupled with itself."""
        product = factor - factor @ self._overlaps
        if self._symmetric:
            product += self._transposed(factor)
            product -= self._own @ (factor.transpose(0, 2, 1) @ self._own)
        return product

    def _transposed(self, factor: Floats) -> Floats:
        """U·Aᵀ·U."""
        basis = self._basis.reshape(-1, RANK)
        return (basis @ (factor.reshape(-1, RANK).T @ basis)).reshape(factor.shape)


def _tiled(rows: Floats) -> Floats:
    """(columns, q, RANK) as (tiles, q·LANES, RANK), in the order of a strip."""
    tiles = len(rows) // LANES
    return rows.reshape(tiles, LANES, -1, RANK).swapaxes(1, 2).reshape(tiles, -1, RANK)
