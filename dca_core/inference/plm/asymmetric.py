"""Asymmetric plmDCA: every column is fitted alone, a tile of them at a time."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dca_core.accelerate.jit import aligned_zeros
from dca_core.inference.plm import strips
from dca_core.inference.plm.layout import LANES
from dca_core.inference.plm.monitor import tile_norms
from dca_core.inference.plm.problem import Problem
from dca_core.types.arrays import Floats, Ints
from dca_core.types.model import PottsModel


class TileObjective:
    """An `Objective` over one tile's fields, then its strips for all columns.

    Each J_ij is estimated twice, so each estimate bears half of λ_J.
    """

    def __init__(self, problem: Problem, tile: int, start: PottsModel | None) -> None:
        self._problem, self._tile = problem, tile
        n, q = problem.sequences.n_columns, problem.sequences.q
        self.is_warm = start is not None
        self.ridge = problem.lambda_j / 2
        self.n_fields = q * LANES
        self.x = aligned_zeros(self.n_fields * (1 + n * q))
        self.parts = aligned_zeros(len(self.x)), aligned_zeros(len(self.x))
        self._pack = partial(strips.pack, self._strips(self.x), 0)
        self._own = np.arange(min(LANES, n - tile * LANES))
        fields = problem.independent_fields
        if start:
            self.exchange(start.couplings, 0.0)
            problem.clear_unobserved(self._strips(self.x))
            fields = problem.model_fields(start)
        self._fields(self.x)[:] = problem.variables(tile, fields[tile], self._pack)

    def evaluate(self) -> float:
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

    def scores(self, direction: Ints, step: float) -> Floats:
        """The tile knows only its own columns' means, so it corrects the norms by those."""
        own = self._strips(self.x), self._strips(direction)
        norms = tile_norms(self._problem.sequences, self._tile, 0, *own, step)[:, self._own]
        return norms - norms.mean(axis=2, keepdims=True)

    def fields(self) -> Floats:
        return self._problem.fields(self._tile, self._fields(self.x), self._pack)

    def exchange(self, couplings: Floats, share: float) -> None:
        letters = self._problem.sequences.letters
        strips.exchange(self._strips(self.x), self._tile, False, letters, couplings, share)

    def _fields(self, vector: Floats) -> Floats:
        return vector[: self.n_fields].reshape(-1, LANES)

    def _strips(self, vector: NDArray[Any]) -> NDArray[Any]:
        q = self._problem.sequences.q
        return vector[self.n_fields :].reshape(-1, q, q, LANES)
