"""The paper's plmDCA: one objective, in which both columns of a pair share J_ij."""

from collections.abc import Callable
from functools import partial

import numpy as np

from dca_core.accelerate.jit import aligned_zeros
from dca_core.accelerate.workers import Workers
from dca_core.inference.plm import strips, triangle
from dca_core.inference.plm.layout import LANES
from dca_core.inference.plm.problem import Pack, Problem
from dca_core.types.arrays import Floats
from dca_core.types.model import PottsModel


class SymmetricObjective:
    """An `Objective` over all fields, then all couplings in the layout of `triangle`."""

    def __init__(
        self,
        problem: Problem,
        lambda_j: float,
        start: PottsModel | None,
        workers: Workers,
        poll: Callable[[float], None] | None = None,
    ) -> None:
        self._problem, self._workers, self._poll = problem, workers, poll
        self._sequences = problem.sequences
        tiles, q = self._sequences.tiles, self._sequences.q
        self.ridge = lambda_j
        self.n_fields = tiles * q * LANES
        size = self.n_fields + tiles * (tiles + 1) // 2 * (q * LANES) ** 2
        self.x = aligned_zeros(size)
        self.parts = aligned_zeros(size), aligned_zeros(size)
        centred = self._load(start) if start else problem.independent_fields
        for tile in range(tiles):
            self._fields(self.x)[tile] = problem.field_variables(tile, centred[tile])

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

    def norms(self) -> Floats:
        """(N, N) FN at `x`."""
        n, tiles = self._sequences.n_columns, self._sequences.tiles
        squares = np.zeros((tiles, tiles * LANES, LANES), np.float32)
        self._workers.map(
            lambda tile: strips.norms(self._strips(tile), squares[tile, tile * LANES :]), tiles
        )
        upper = np.sqrt(squares.transpose(0, 2, 1).reshape(-1, tiles * LANES)[:n, :n].clip(0))
        return upper + upper.T

    def model(self) -> PottsModel:
        """A copy of the model at `x`."""
        n, q = self._sequences.n_columns, self._sequences.q
        couplings = np.zeros((n * (n - 1) // 2, q, q), np.float32)
        self._exchange(couplings, 1.0)
        centred = self._fields(self.x) * self._problem.field_scales
        return self._problem.model(centred - self._coupling_means(), couplings)

    def _load(self, model: PottsModel) -> Floats:
        """Take the model's couplings, and return its centred fields."""
        self._exchange(model.couplings, 0.0)
        self._problem.clear_unobserved(self._blocks(self.x))
        return self._problem.model_fields(model) + self._coupling_means()

    def _exchange(self, couplings: Floats, share: float) -> None:
        letters = self._sequences.letters
        self._workers.map(
            lambda tile: strips.exchange(self._strips(tile), tile, True, letters, couplings, share),
            self._sequences.tiles,
        )

    def _coupling_means(self) -> Floats:
        tiles = self._sequences.tiles
        return np.array(
            self._workers.map(lambda tile: self._problem.coupling_means(self._pack(tile)), tiles)
        )

    def _pack(self, tile: int) -> Pack:
        return partial(triangle.pack_tile, self._blocks(self.x), tile, self._problem.spare_block)

    def _fields(self, vector: Floats) -> Floats:
        return vector[: self.n_fields].reshape(-1, self._sequences.q, LANES)

    def _blocks(self, vector: Floats) -> Floats:
        q = self._sequences.q
        return vector[self.n_fields :].reshape(-1, LANES, q, q, LANES)

    def _strips(self, tile: int) -> Floats:
        """The tile's strips at `x`, from its own first column on."""
        tiles, q = self._sequences.tiles, self._sequences.q
        first = triangle.block_index(tile, tile, tiles)
        return self._blocks(self.x)[first : first + tiles - tile].reshape(-1, q, q, LANES)
