"""The paper's plmDCA: one objective, in which both columns of a pair share J_ij."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dca_core.accelerate.jit import aligned_zeros
from dca_core.accelerate.workers import Workers
from dca_core.inference.plm import strips, triangle
from dca_core.inference.plm.layout import LANES
from dca_core.inference.plm.monitor import tile_norms
from dca_core.inference.plm.problem import Pack, Problem
from dca_core.scoring.apc import apc
from dca_core.types.arrays import Floats, Ints
from dca_core.types.model import PottsModel


class SymmetricObjective:
    """An `Objective` over all fields, then all couplings in the layout of `triangle`."""

    def __init__(
        self,
        problem: Problem,
        start: PottsModel | None,
        workers: Workers,
        poll: Callable[[float], None] | None = None,
    ) -> None:
        self._problem, self._workers, self._poll = problem, workers, poll
        self._sequences = problem.sequences
        tiles, q = self._sequences.tiles, self._sequences.q
        self.is_warm = start is not None
        self.ridge = problem.lambda_j
        self.n_fields = tiles * q * LANES
        size = self.n_fields + tiles * (tiles + 1) // 2 * (q * LANES) ** 2
        self.x = aligned_zeros(size)
        self.parts = aligned_zeros(size), aligned_zeros(size)
        fields = problem.independent_fields
        if start:
            self._exchange(start.couplings, 0.0)
            problem.clear_unobserved(self._blocks(self.x))
            fields = problem.model_fields(start)
        self._fields(self.x)[:] = workers.map(
            lambda tile: problem.variables(tile, fields[tile], self._pack(tile) if start else None),
            tiles,
        )

    def evaluate(self) -> float:
        from_i, from_j = map(self._blocks, self.parts)
        variables, slopes = self._fields(self.x), self._fields(self.parts[0])

        def tile_loss(tile: int) -> float:
            spare = self._problem.spare_block
            unpack = partial(triangle.unpack_tile, from_i, from_j, tile, spare)
            return self._problem.evaluate(
                tile, variables[tile], self._pack(tile), unpack, slopes[tile]
            )

        return sum(self._workers.map(tile_loss, self._sequences.tiles, self._poll))

    def scores(self, direction: Ints, step: float) -> Floats:
        n = self._sequences.n_columns
        norms = np.zeros((2, self._sequences.tiles * LANES, n), np.float32)

        def fill(tile: int) -> None:
            first = tile * LANES
            own = self._strips(self.x, tile), self._strips(direction, tile)
            norms[:, first : first + LANES, first:] = tile_norms(
                self._sequences, tile, first, *own, step
            )

        self._workers.map(fill, self._sequences.tiles)
        return np.array([apc(upper + upper.T) for upper in norms[:, :n]])

    def model(self) -> PottsModel:
        """A copy of the model at `x`."""
        n, q, variables = self._sequences.n_columns, self._sequences.q, self._fields(self.x)
        couplings = np.zeros((n * (n - 1) // 2, q, q), np.float32)
        self._exchange(couplings, 1.0)
        fields = self._workers.map(
            lambda tile: self._problem.fields(tile, variables[tile], self._pack(tile)),
            self._sequences.tiles,
        )
        return self._problem.model(np.array(fields), couplings)

    def _exchange(self, couplings: Floats, share: float) -> None:
        letters = self._sequences.letters
        self._workers.map(
            lambda tile: strips.exchange(
                self._strips(self.x, tile), tile, True, letters, couplings, share
            ),
            self._sequences.tiles,
        )

    def _pack(self, tile: int) -> Pack:
        return partial(triangle.pack_tile, self._blocks(self.x), tile, self._problem.spare_block)

    def _fields(self, vector: Floats) -> Floats:
        return vector[: self.n_fields].reshape(-1, self._sequences.q, LANES)

    def _blocks(self, vector: Floats) -> Floats:
        q = self._sequences.q
        return vector[self.n_fields :].reshape(-1, LANES, q, q, LANES)

    def _strips(self, vector: NDArray[Any], tile: int) -> NDArray[Any]:
        """The tile's strips, from its own first column on."""
        tiles, q = self._sequences.tiles, self._sequences.q
        first = triangle.block_index(tile, tile, tiles)
        return self._blocks(vector)[first : first + tiles - tile].reshape(-1, q, q, LANES)
