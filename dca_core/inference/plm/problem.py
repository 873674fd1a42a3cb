"""The weighted pseudolikelihood of one tile of columns, with the penalty on its fields."""

import threading
from collections.abc import Callable

import numpy as np

from dca_core.accelerate.jit import aligned_zeros
from dca_core.inference.frequencies import pair_frequencies, site_frequencies
from dca_core.inference.plm import exchange, gradient
from dca_core.inference.plm.components import principal_components
from dca_core.inference.plm.curvature import MOMENTS, powers
from dca_core.inference.plm.layout import DEPTH, LANES, SLICE, slice_count
from dca_core.inference.plm.sequences import Sequences
from dca_core.types.alphabet import GAP
from dca_core.types.arrays import Floats
from dca_core.types.model import PottsModel, pair_index

Transfer = Callable[[Floats, int, Floats, Floats], None]
"""Calls `strips.pack` or `unpack` for all of a tile's strips, with these as the other arguments."""
_BATCH = 512


class _Scratch(threading.local):
    """Each thread's own working arrays."""

    def __init__(self, sequences: Sequences) -> None:
        slices = slice_count(sequences.q)
        self.table = aligned_zeros((slices, sequences.n_columns * (sequences.q - 1), SLICE))
        self.table_gradient = aligned_zeros(self.table.shape)
        self.logits = aligned_zeros((slices, len(sequences.chunks[0].rows) + 1, SLICE))
        self.bias, self.totals = (aligned_zeros((1 + slices * DEPTH, LANES)) for _ in range(2))
        self.block = aligned_zeros((LANES, sequences.q, sequences.q, LANES))
        self.variances = aligned_zeros((_BATCH, sequences.q, LANES))


class Problem:
    """What the symmetric and the asymmetric objective share.

    A constant can pass between a field h_i(a) and all J_ij(a, ·) with no change to the
    probabilities, and the penalties alone decide how it is split. That split has a closed form.
    So the optimiser sees couplings in the zero-sum gauge, and fields that hold the whole constant
    under a weaker ridge. It is the same optimum, without the stiffest directions.

    Fields are (columns padded to whole tiles, q), in our order of states.
    """

    def __init__(
        self,
        sequences: Sequences,
        weights: Floats,
        lambda_h: float,
        lambda_j: float,
        *,
        symmetric: bool,
    ) -> None:
        self.sequences, self.symmetric = sequences, symmetric
        # An asymmetric fit estimates each J_ij twice, so each estimate bears half of λ_J.
        self.ridge = lambda_j if symmetric else lambda_j / 2
        costs = sequences.outcomes * self.ridge, (sequences.n_columns - 1) * lambda_h
        self._field_share = costs[0] / sum(costs) if lambda_h else 1.0
        self.field_ridge = lambda_h * self._field_share
        shares = (weights / weights.sum()).astype(np.float32)
        self._weights = [shares[chunk.rows] for chunk in sequences.chunks]
        self._counts = counts = site_frequencies(sequences.states, weights, sequences.q)
        counts[:, sequences.outcomes :] = 0
        # In a column of missing data alone, every residue is equally likely.
        even = np.where(
            counts.any(axis=1, keepdims=True), counts, np.arange(sequences.q) < sequences.outcomes
        )
        self.frequencies = (even / even.sum(axis=1, keepdims=True)).astype(np.float32)
        self.components = principal_components(sequences, self._weights, self.frequencies)
        self._powers = [powers(each) for each in self.components.coordinates]
        self._scratch = _Scratch(sequences)

    @property
    def has_optimum(self) -> bool:
        """Without λ_J, the coupling of two states that never meet falls for ever."""
        if self.ridge > 0:
            return True
        states, q, seen = self.sequences.states, self.sequences.q, self.sequences.outcomes
        return all(
            pair_frequencies(states, np.ones(len(states)), q, i)[:, :seen, :seen].all()
            for i in range(self.sequences.n_columns)
        )

    def evaluate(
        self,
        tile: int,
        fields: Floats,
        pack: Transfer,
        unpack: Transfer,
        field_gradient: Floats,
        moments: Floats | None,
    ) -> float:
        """The tile's loss. Its gradient goes to `field_gradient`, and through `unpack`.

        To `moments`, (LANES, q, MOMENTS), it adds the sums that `Curvature` takes.
        """
        q, outcomes, work = self.sequences.q, self.sequences.outcomes, self._scratch
        work.bias[:q] = fields.T - fields[:, 0]
        pack(self.frequencies, outcomes, work.table, work.bias)
        loss = self._pseudolikelihood(tile, work, moments)
        work.totals[0] = -work.totals[1:].sum(axis=0)
        unpack(self.frequencies, outcomes, work.table_gradient, work.totals)
        # Of all shifts of a column's fields, which change no probability, this is penalised least.
        centred = self._centred(fields)
        field_gradient[:] = work.totals[:q].T + 2 * self.field_ridge * centred
        return loss + self.field_ridge * float(np.vdot(centred, centred))

    def _pseudolikelihood(self, tile: int, work: _Scratch, moments: Floats | None) -> float:
        loss = 0.0
        for k, (tree, _, states) in enumerate(self.sequences.chunks):
            gradient.sum_logits(work.table, work.bias[1:], tree.parents, *tree.changes, work.logits)
            loss += gradient.to_residuals(
                work.logits, states[tile], self._weights[k], self.sequences.outcomes
            )
            if moments is not None:
                moments += self._moments(k, work)
            gradient.sum_residuals(
                work.logits, tree.parents, *tree.users, k == 0, work.table_gradient, work.totals[1:]
            )
        return loss

    def _moments(self, chunk: int, work: _Scratch) -> Floats:
        total = np.zeros((self.sequences.q * LANES, MOMENTS), np.float32)
        for first in range(0, len(self._powers[chunk]), _BATCH):
            batch = self._powers[chunk][first : first + _BATCH]
            variances = work.variances[: len(batch)]
            gradient.to_variances(work.logits, self._weights[chunk], first, variances)
            total += variances.reshape(len(batch), -1).T @ batch
        return total.reshape(-1, LANES, MOMENTS).swapaxes(0, 1)

    @property
    def spare_block(self) -> Floats:
        """LANES strips for the calling thread to work in."""
        return self._scratch.block

    def starting_fields(self, start: PottsModel | None) -> Floats:
        """A model's own fields or, without one, those that are optimal without couplings."""
        sequences, seen = self.sequences, self.sequences.outcomes
        fields = np.zeros((sequences.tiles * LANES, sequences.q), np.float32)
        fields[: sequences.n_columns, :seen] = (
            np.take_along_axis(start.fields, sequences.letters[:, :seen], axis=1)
            if start
            else _independent_sites(self._counts[:, :seen], 2 * max(self.field_ridge, 1e-4))
        )
        return fields

    def adopt(self, tile: int, own: Floats, model: PottsModel) -> tuple[Floats, Floats]:
        """Fill the tile's strips `own` from a model.

        Returns what their gauge leaves over for the fields: of the tile, and of all N columns.
        """
        sequences = self.sequences
        means = np.zeros((2, sequences.n_columns, sequences.q, LANES), np.float32)
        exchange.adopt(
            own, tile, self.symmetric, sequences.letters, sequences.outcomes, model.couplings, means
        )
        return means[0].sum(axis=0).T, means[1] @ np.ones(LANES, np.float32)

    def export(self, tile: int, own: Floats, fields: Floats, couplings: Floats) -> None:
        """Add the tile's strips to a model's couplings, each with its part of the `fields`."""
        sequences = self.sequences
        offsets = self._centred(fields) * ((1 - self._field_share) / (sequences.n_columns - 1))
        exchange.export(
            own, tile, self.symmetric, sequences.letters, sequences.outcomes, offsets, couplings
        )

    def model(self, fields: Floats, couplings: Floats) -> PottsModel:
        """The model of the optimiser's fields, and of couplings that `export` wrote."""
        sequences = self.sequences
        ours = self._field_share * self._centred(fields[: sequences.n_columns])
        states = np.argsort(sequences.letters, axis=1)
        model = PottsModel(np.take_along_axis(ours, states, axis=1), couplings)
        if sequences.gaps_missing:
            _impute_gaps(model, np.take_along_axis(self.frequencies, states, axis=1))
        return model

    def _centred(self, fields: Floats) -> Floats:
        seen = self.sequences.outcomes
        centred = fields - fields[:, :seen].sum(axis=1, keepdims=True) / seen
        centred[:, seen:] = 0
        return centred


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
