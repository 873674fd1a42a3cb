"""The paper's plmDCA: one objective, in which both columns of a pair share J_ij."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from dca_core.accelerate.jit import aligned_zeros
from dca_core.accelerate.workers import Workers
from dca_core.inference.plm import triangle
from dca_core.inference.plm.curvature import MOMENTS
from dca_core.inference.plm.layout import LANES, cut_into_pieces, tile_columns
from dca_core.inference.plm.monitor import tile_norms
from dca_core.inference.plm.preconditioner import Preconditioner
from dca_core.inference.plm.problem import Problem
from dca_core.scoring.apc import apc
from dca_core.types.arrays import Floats
from dca_core.types.model import PottsModel


class Optimum(NamedTuple):
    """What a fit leaves, beside its model, to the next one with the same weights."""

    ridge: float
    field_ridge: float
    moments: Floats


class SymmetricObjective:
    """An `Objective` over all fields, and all couplings in the layout of `triangle`."""

    def __init__(
        self,
        problem: Problem,
        start: PottsModel | None,
        workers: Workers,
        poll: Callable[[float], None] | None = None,
        optimum: Optimum | None = None,
    ) -> None:
        """With `optimum`, `start` is that optimum's model."""
        self._optimum = optimum
        self._problem, self._workers, self._poll = problem, workers, poll
        self._sequences = problem.sequences
        tiles, q = self._sequences.tiles, self._sequences.q
        self.is_warm, self.ridge = start is not None, problem.ridge
        self.preconditioner = Preconditioner(problem)
        self.pieces, size = [], 0
        for tile in range(tiles):
            self.pieces += cut_into_pieces(tile, range(tile * LANES, tiles * LANES), q, size)
            size = self.pieces[-1].stop
        self.x, self.parts = aligned_zeros(size), (aligned_zeros(size), aligned_zeros(size))
        self.fields = problem.starting_fields(start)
        self.field_gradient = np.zeros_like(self.fields)
        if start:
            left_over = workers.map(
                lambda tile: problem.adopt(tile, self._strips(tile), start), tiles
            )
            for tile, (own, others) in enumerate(left_over):
                self.fields[tile_columns(tile)] += own
                self.fields[: len(others)] += others

    def evaluate(self, learn: bool) -> float:
        if self._optimum:
            self._deduce_gradient(self._optimum)
            self._optimum = None
            return np.inf
        blocks, from_i, from_j = map(self._blocks, (self.x, *self.parts))
        moments = np.zeros((*self.fields.shape, MOMENTS), np.float32) if learn else None

        def tile_loss(tile: int) -> float:
            spare, own = self._problem.spare_block, tile_columns(tile)
            return self._problem.evaluate(
                tile,
                self.fields[own],
                partial(triangle.pack_tile, blocks, tile, spare),
                partial(triangle.unpack_tile, from_i, from_j, tile, spare),
                self.field_gradient[own],
                None if moments is None else moments[own],
            )

        loss = sum(self._workers.map(tile_loss, self._sequences.tiles, self._poll))
        if moments is not None:
            self._learn(moments)
        return loss

    def _deduce_gradient(self, optimum: Optimum) -> None:
        """At an optimum the loss's gradient cancels the penalties', so it needs no sequences."""
        change = np.float32(2 * (self._problem.field_ridge - optimum.field_ridge))
        self.field_gradient[:] = change * self.fields
        self._workers.map_ranges(
            lambda start, stop: np.multiply(
                self.x[start:stop], -2 * optimum.ridge, out=self.parts[0][start:stop]
            ),
            len(self.x),
            2**18,
        )
        self._learn(optimum.moments)

    def _learn(self, moments: Floats) -> None:
        self._moments = moments
        self.preconditioner.learn(moments)

    def optimum(self) -> Optimum:
        """To be called once the fit has converged."""
        return Optimum(self.ridge, self._problem.field_ridge, self._moments)

    def scores(self) -> Floats:
        n = self._sequences.n_columns
        norms = np.zeros((2, self._sequences.tiles * LANES, n), np.float32)

        def fill(tile: int) -> None:
            first = tile * LANES
            norms[:, first : first + LANES, first:] = tile_norms(
                self._sequences, tile, first, self._strips(tile)
            )

        self._workers.map(fill, self._sequences.tiles)
        return np.array([apc(upper + upper.T) for upper in norms[:, :n]])

    def model(self) -> PottsModel:
        """A copy of the model at `x`."""
        n, q = self._sequences.n_columns, self._sequences.q
        couplings = np.zeros((n * (n - 1) // 2, q, q), np.float32)
        self._workers.map(
            lambda tile: self._problem.export(tile, self._strips(tile), self.fields, couplings),
            self._sequences.tiles,
        )
        return self._problem.model(self.fields, couplings)

    def _blocks(self, vector: Floats) -> Floats:
        q = self._sequences.q
        return vector.reshape(-1, LANES, q, q, LANES)

    def _strips(self, tile: int) -> Floats:
        """The tile's strips, from its own first column on."""
        tiles, q = self._sequences.tiles, self._sequences.q
        first = triangle.block_index(tile, tile, tiles)
        return self._blocks(self.x)[first : first + tiles - tile].reshape(-1, q, q, LANES)
