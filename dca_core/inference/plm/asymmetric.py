"""Asymmetric plmDCA: every column is fitted alone, a tile of them at a time."""

from functools import partial

import numpy as np

from dca_core.accelerate.jit import aligned_zeros
from dca_core.inference.plm import strips
from dca_core.inference.plm.curvature import MOMENTS
from dca_core.inference.plm.layout import LANES, cut_into_pieces, tile_columns
from dca_core.inference.plm.monitor import tile_norms
from dca_core.inference.plm.preconditioner import Preconditioner
from dca_core.inference.plm.problem import Problem
from dca_core.types.arrays import Floats
from dca_core.types.model import PottsModel


class TileObjective:
    """An `Objective` over one tile's fields, and its strips for all columns."""

    def __init__(
        self, problem: Problem, tile: int, fields: Floats, start: PottsModel | None
    ) -> None:
        """`fields` is the tile's part of `Problem.starting_fields`."""
        self._problem, self._tile = problem, tile
        n, q = problem.sequences.n_columns, problem.sequences.q
        self.is_warm, self.ridge = start is not None, problem.ridge
        self.preconditioner = Preconditioner(problem, tile)
        self.pieces = cut_into_pieces(tile, range(n), q, 0)
        size = self.pieces[-1].stop
        self.x, self.parts = aligned_zeros(size), (aligned_zeros(size), aligned_zeros(size))
        self._strips, self._slopes = (
            each.reshape(n, q, q, LANES) for each in (self.x, self.parts[0])
        )
        self._own = np.arange(min(LANES, n - tile * LANES))
        self.fields, self.field_gradient = fields.copy(), np.zeros_like(fields)
        if start:
            # The model's couplings are means of two estimates, and hold half of each one's offsets.
            self.fields += 2 * problem.adopt(tile, self._strips, start)[0]

    def evaluate(self, learn: bool) -> float:
        moments = np.zeros((*self.fields.shape, MOMENTS), np.float32) if learn else None
        loss = self._problem.evaluate(
            self._tile,
            self.fields,
            partial(strips.pack, self._strips, 0),
            partial(strips.unpack, self._slopes, 0),
            self.field_gradient,
            moments,
        )
        # No column predicts itself.
        self._slopes[self._tile * LANES + self._own, :, :, self._own] = 0
        if moments is not None:
            self.preconditioner.learn(moments)
        return loss

    def scores(self) -> Floats:
        """The tile knows only its own columns' means, so it corrects the norms by those."""
        norms = tile_norms(self._problem.sequences, self._tile, 0, self._strips)[:, self._own]
        return norms - norms.mean(axis=2, keepdims=True)

    def export(self, fields: Floats, couplings: Floats) -> None:
        """Put the tile's fields among all `fields`, and add its half of the model's `couplings`."""
        fields[tile_columns(self._tile)] = self.fields
        self._problem.export(self._tile, self._strips, fields, couplings)
