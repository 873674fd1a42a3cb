"""Asymmetric plmDCA: every column is fitted alone, a tile of them at a time."""

from collections.abc import Callable
from functools import partial

import numpy as np

from dca_core.accelerate.jit import aligned_zeros
from dca_core.inference.plm import strips
from dca_core.inference.plm.layout import LANES
from dca_core.inference.plm.problem import Problem
from dca_core.types.arrays import Floats
from dca_core.types.model import PottsModel


class TileObjective:
    """An `Objective` over one tile's fields, then its strips for all columns.

    Each J_ij is estimated twice, so each estimate bears half of λ_J.
    """

    def __init__(
        self,
        problem: Problem,
        tile: int,
        lambda_j: float,
        start: PottsModel | None,
        poll: Callable[[], None],
    ) -> None:
        self._problem, self._tile, self._poll = problem, tile, poll
        n, q = problem.sequences.n_columns, problem.sequences.q
        self.ridge = lambda_j / 2
        self.n_fields = q * LANES
        self.x = aligned_zeros(self.n_fields * (1 + n * q))
        self.parts = aligned_zeros(len(self.x)), aligned_zeros(len(self.x))
        self._pack = partial(strips.pack, self._strips(self.x), 0)
        self._own = np.arange(min(LANES, n - tile * LANES))
        centred = problem.independent_fields[tile]
        if start:
            self.exchange(start.couplings, 0.0)
            problem.clear_unobserved(self._strips(self.x))
            centred = problem.model_fields(start)[tile] + problem.coupling_means(self._pack)
        self._fields(self.x)[:] = problem.field_variables(tile, centred)

    def evaluate(self) -> float:
        self._poll()
        slopes = self._strips(self.parts[0])
        loss = self._problem.evaluate(
            self._tile,
            self._fields(self.x),
            self._pack,
            partial(strips.unpack, slopes, 0),
            self._fields(self.parts[0]),
        )
        slopes[self._tile * LANES + self._own, :, :, self._own] = 0  # No column predicts itself.
        return loss

    def norms(self) -> Floats:
        """FN of the tile's own estimates at `x`, as (its columns, N)."""
        squares = np.empty((self._problem.sequences.n_columns, LANES), np.float32)
        strips.norms(self._strips(self.x), squares)
        return np.sqrt(squares.T[self._own].clip(0))

    def fields(self) -> Floats:
        centred = self._fields(self.x) * self._problem.field_scales[self._tile]
        return centred - self._problem.coupling_means(self._pack)

    def exchange(self, couplings: Floats, share: float) -> None:
        letters = self._problem.sequences.letters
        strips.exchange(self._strips(self.x), self._tile, False, letters, couplings, share)

    def _fields(self, vector: Floats) -> Floats:
        return vector[: self.n_fields].reshape(-1, LANES)

    def _strips(self, vector: Floats) -> Floats:
        q = self._problem.sequences.q
        return vector[self.n_fields :].reshape(-1, q, q, LANES)
