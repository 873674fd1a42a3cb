"""The weighted pseudolikelihood of one tile of columns, with the penalty on its fields."""

import threading
from collections.abc import Callable

import numpy as np

from dca_core.accelerate.jit import aligned_zeros
from dca_core.inference.frequencies import pair_frequencies, site_frequencies
from dca_core.inference.plm import gradient
from dca_core.inference.plm.layout import DEPTH, LANES, SLICE, slice_count
from dca_core.inference.plm.sequences import Sequences
from dca_core.types.alphabet import GAP
from dca_core.types.arrays import Floats
from dca_core.types.model import PottsModel, pair_index

Pack = Callable[[Floats, int, Floats, Floats, Floats], None]
"""Calls `strips.pack` for all of a tile's strips, with these as the remaining arguments."""
Unpack = Callable[[Floats, int, Floats, Floats, Floats], None]
"""Likewise for `strips.unpack`."""
_FIELD_CURVATURE = 0.38
_CENTRING_ONSET = 3.5
"""Both were chosen for the fewest steps on small families, and neither optimum is sharp."""


class _Scratch(threading.local):
    """Each thread's own working arrays."""

    def __init__(self, sequences: Sequences) -> None:
        slices = slice_count(sequences.q)
        self.table = aligned_zeros((slices, sequences.n_columns * (sequences.q - 1), SLICE))
        self.table_gradient = aligned_zeros(self.table.shape)
        self.logits = aligned_zeros((slices, len(sequences.chunks[0].rows) + 1, SLICE))
        self.bias, self.totals = (aligned_zeros((1 + slices * DEPTH, LANES)) for _ in range(2))
        self.block = aligned_zeros((LANES, sequences.q, sequences.q, LANES))


class Problem:
    """What the symmetric and the asymmetric objective share.

    The optimiser does not see a tile's fields h, but (q, LANES) variables u with
    h = scale·u − centring·Σ_j J_ij·f_j. With a centring of 1, a change of J leaves the mean logit
    alone, which removes the problem's stiffest directions. A rare state's field is held by λ_h
    more than by the data, so it is centred less. The scale evens out the curvature.
    """

    def __init__(
        self, sequences: Sequences, weights: Floats, lambda_h: float, lambda_j: float
    ) -> None:
        self.sequences, self.lambda_h, self.lambda_j = sequences, lambda_h, lambda_j
        shares = (weights / weights.sum()).astype(np.float32)
        self._weights = [shares[chunk.rows] for chunk in sequences.chunks]
        counts = site_frequencies(sequences.states, weights, sequences.q)
        counts[:, sequences.outcomes :] = 0
        observed = np.maximum(counts.sum(axis=1, keepdims=True), 1e-30)
        self.frequencies = (counts / observed).astype(np.float32)
        counts, ridge = counts[:, : sequences.outcomes], 2 * max(lambda_h, 1e-4)
        curvature = counts * (1 - counts / observed)
        self.independent_fields = self._to_tiles(_independent_sites(counts, ridge))
        self._scales = self._to_tiles(
            np.sqrt((_FIELD_CURVATURE + 2 * lambda_j) / (curvature + ridge))
        )
        self._centring = self._to_tiles(curvature / (curvature + _CENTRING_ONSET * ridge / 2))
        self._scratch = _Scratch(sequences)

    @property
    def has_optimum(self) -> bool:
        """Without λ_J, the coupling of two states that never meet falls for ever."""
        if self.lambda_j > 0:
            return True
        states, q, seen = self.sequences.states, self.sequences.q, self.sequences.outcomes
        return all(
            pair_frequencies(states, np.ones(len(states)), q, i)[:, :seen, :seen].all()
            for i in range(self.sequences.n_columns)
        )

    def evaluate(
        self, tile: int, variables: Floats, pack: Pack, unpack: Unpack, slope: Floats
    ) -> float:
        """The tile's loss. Its gradient goes to `slope` for the fields, and through `unpack`."""
        q, outcomes, work = self.sequences.q, self.sequences.outcomes, self._scratch
        fields, consensus = self._pack(tile, pack)
        fields += variables * self._scales[tile]
        # Of all shifts of a column's fields, which change no probability, this is penalised least.
        fields[:outcomes] -= fields[:outcomes].sum(axis=0) / outcomes
        consensus += fields
        work.bias[:q] = consensus - consensus[0]
        loss = self._pseudolikelihood(tile, work)
        work.totals[0] = -work.totals[1:].sum(axis=0)
        field_gradient = work.totals[:q] + np.float32(2 * self.lambda_h) * fields
        centred = field_gradient * self._centring[tile]
        unpack(self.frequencies, outcomes, work.table_gradient, work.totals, centred)
        np.multiply(field_gradient, self._scales[tile], out=slope)
        return loss + self.lambda_h * float(np.square(fields, dtype=np.float64).sum())

    def _pseudolikelihood(self, tile: int, work: _Scratch) -> float:
        loss = 0.0
        for k, (tree, _, states) in enumerate(self.sequences.chunks):
            gradient.sum_logits(work.table, work.bias[1:], tree.parents, *tree.changes, work.logits)
            loss += gradient.to_residuals(
                work.logits, states[tile], self._weights[k], self.sequences.outcomes
            )
            gradient.sum_residuals(
                work.logits, tree.parents, *tree.users, k == 0, work.table_gradient, work.totals[1:]
            )
        return loss

    @property
    def spare_block(self) -> Floats:
        """LANES strips for the calling thread to work in."""
        return self._scratch.block

    def clear_unobserved(self, strips: Floats) -> None:
        """Zero the couplings of gaps if those are missing data, and so have no parameters."""
        strips[..., self.sequences.outcomes :, :, :] = 0
        strips[..., self.sequences.outcomes :, :] = 0

    def fields(self, tile: int, variables: Floats, pack: Pack) -> Floats:
        """A tile's h, (q, LANES), from the optimiser's variables."""
        return variables * self._scales[tile] + self._pack(tile, pack)[0]

    def variables(self, tile: int, fields: Floats, pack: Pack | None) -> Floats:
        """The inverse of `fields`. Without `pack`, the couplings are zero."""
        scales = self._scales[tile]
        centred = fields - self._pack(tile, pack)[0] if pack else fields
        return np.divide(centred, scales, out=np.zeros_like(scales), where=scales > 0)

    def _pack(self, tile: int, pack: Pack) -> tuple[Floats, Floats]:
        """Fill the table. Returns the couplings' part of h, and their sum at the consensus."""
        negated, consensus = np.zeros((2, self.sequences.q, LANES), np.float32)
        pack(self.frequencies, self.sequences.outcomes, self._scratch.table, negated, consensus)
        return negated * self._centring[tile], consensus

    def model_fields(self, model: PottsModel) -> Floats:
        """A model's fields as (tiles, q, LANES), in our order of states."""
        return self._to_tiles(np.take_along_axis(model.fields, self.sequences.letters, axis=1))

    def model(self, fields: Floats, couplings: Floats) -> PottsModel:
        """The model of (tiles, q, LANES) fields and of couplings that `strips.exchange` wrote."""
        sequences = self.sequences
        ours = fields.transpose(0, 2, 1).reshape(-1, sequences.q)[: sequences.n_columns].copy()
        observed = ours[:, : sequences.outcomes]
        observed -= observed.mean(axis=1, keepdims=True)
        states = np.argsort(sequences.letters, axis=1)
        model = PottsModel(np.take_along_axis(ours, states, axis=1), couplings)
        if sequences.gaps_missing:
            _impute_gaps(model, np.take_along_axis(self.frequencies, states, axis=1))
        return model

    def _to_tiles(self, values: Floats) -> Floats:
        """(N, at most q) as (tiles, q, LANES), padded with zeros."""
        padded = np.zeros((self.sequences.tiles * LANES, self.sequences.q), np.float32)
        padded[: values.shape[0], : values.shape[1]] = values
        return np.ascontiguousarray(padded.reshape(-1, LANES, self.sequences.q).transpose(0, 2, 1))


def _impute_gaps(model: PottsModel, frequencies: Floats) -> None:
    """Give each gap the parameters of its column's average residue, as the fit has treated it."""
    n = model.n_columns
    model.fields[:, GAP] = (model.fields * frequencies).sum(axis=1)
    for i in range(n - 1):
        blocks = model.couplings[pair_index(i, i + 1, n) :][: n - i - 1]
        blocks[:, GAP] = np.einsum("a,jab->jb", frequencies[i], blocks)
        blocks[:, :, GAP] = np.einsum("jab,jb->ja", blocks, frequencies[i + 1 :])


def _independent_sites(counts: Floats, ridge: float) -> Floats:
    """The fields that are optimal without couplings, by damped Newton steps."""
    observed = counts.sum(axis=1, keepdims=True)
    fields = np.zeros_like(counts)
    for _ in range(12):
        odds = np.exp(fields - fields.max(axis=1, keepdims=True))
        p = odds / odds.sum(axis=1, keepdims=True)
        step = (counts - observed * p - ridge * fields) / (observed * p + ridge)
        fields += step.clip(-1, 1)
        fields -= fields.mean(axis=1, keepdims=True)
    return fields
