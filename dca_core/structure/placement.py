"""Lay one chain on the columns of a family, and judge whether it belongs there."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dca_core.structure.profile import Profile, align, build_profile, chain_breaks, chain_states
from dca_core.types.alphabet import GAP, Alphabet
from dca_core.types.arrays import Floats, Ints, States
from dca_core.types.mapping import ChainMapping
from dca_core.types.structure import Chain

_SAMPLE_ROWS = 2000
_NEAR_ROWS = 300
_ROUNDS = 2
_IDENTITY_SCALE = 0.08
"""A row's say in the second profile falls by e for each such step of identity."""
_MAX_WORTH = 20.0
_QUERY_SHARE = 0.9


@dataclass(frozen=True, eq=False)
class Family:
    """The (B, n) columns of one chain of an alignment."""

    states: States
    alphabet: Alphabet
    reference: int

    @cached_property
    def profile(self) -> Profile:
        """Of evenly spaced rows and the reference, with Henikoff's position-based weights."""
        step = -(-len(self.states) // _SAMPLE_ROWS)
        rows = self.states[np.union1d(np.arange(0, len(self.states), step), [self.reference])]
        cells = np.arange(rows.shape[1]) * self.alphabet.q + rows
        weights = ((rows != GAP) / np.bincount(cells.ravel())[cells]).sum(axis=1) + 1e-9
        worth = min(_MAX_WORTH, weights.sum() / weights.max())
        return build_profile(rows, weights * worth / weights.sum(), self.alphabet)

    def evidence(self, chain: Chain) -> float:
        """By how many bits the chain fits the family better than the best chance match would."""
        sequence = chain_states(chain)
        match = self.profile.match
        # Against the chain's own composition, so that being hydrophobic earns nothing.
        bias = np.log2(np.exp2(match[:, sequence]).mean(axis=1, keepdims=True))
        fair = Profile(
            match - np.maximum(bias, 0), self.profile.open_skip, self.profile.extend_skip
        )
        _, score = align(fair, sequence, chain_breaks(chain))
        return score - float(np.log2(len(match) * len(sequence)))

    def place(self, chain: Chain, row: int | None = None) -> ChainMapping:
        """Align the chain to the family, then again to its nearest rows; or to the given row."""
        sequence, breaks = chain_states(chain), chain_breaks(chain)
        if row is None:
            residues, _ = align(self.profile, sequence, breaks)
            for _ in range(_ROUNDS):
                near = self._near_profile(self._agreement(sequence, residues))
                residues, _ = align(near, sequence, breaks)
            if self._is_absent_query(chain, residues):
                residues = np.arange(len(residues))
            agreement = self._agreement(sequence, residues)
            row = int(agreement.argmax())
            row = self.reference if agreement[self.reference] == agreement[row] else row
        else:
            alone = build_profile(self.states[[row]], np.ones(1), self.alphabet)
            residues, _ = align(alone, sequence, breaks)
        mapped = residues >= 0
        same = (self.states[row, mapped] == sequence[residues[mapped]]) & (
            self.states[row, mapped] != GAP
        )
        return ChainMapping(chain=chain, residues=residues, row=row, identity=float(same.mean()))

    def _is_absent_query(self, chain: Chain, residues: Ints) -> bool:
        """Whether the columns are this very chain's, as after a search with it as the query.

        Column k is then residue k, even where the search put the homologues a place off.
        """
        return bool(
            len(chain.sequence) == len(residues)
            and (np.diff(chain.numbers) == 1).all()
            and (self.states[self.reference] == GAP).any()
            and (residues == np.arange(len(residues))).mean() >= _QUERY_SHARE
        )

    def _agreement(self, sequence: Ints, residues: Ints) -> Floats:
        """(B,) the share of the placed residues that each row has too."""
        placed = np.where(residues >= 0, sequence[residues], GAP).astype(np.uint8)
        placed[placed == GAP] = self.alphabet.q
        return np.count_nonzero(self.states == placed, axis=1) / (residues >= 0).sum()

    def _near_profile(self, agreement: Floats) -> Profile:
        """The nearest rows decide, and the family speaks where they are far or have gaps."""
        rows = np.argsort(-agreement, kind="stable")[:_NEAR_ROWS]
        weights = np.exp((agreement[rows] - agreement[rows[0]]) / _IDENTITY_SCALE)
        weights /= np.sqrt(np.arange(1, len(rows) + 1))
        near = build_profile(self.states[rows], weights * 8 / weights.sum(), self.alphabet)
        trust = agreement[rows[0]]
        match = np.log2(trust * np.exp2(near.match) + (1 - trust) * np.exp2(self.profile.match))
        return Profile(match, near.open_skip, near.extend_skip)
