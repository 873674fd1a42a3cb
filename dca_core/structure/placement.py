"""Lay one chain on the columns of a family, and judge whether it belongs there."""

from dataclasses import dataclass, replace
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
"""A row's say in the profile of the nearest rows falls by e for each such step of identity."""
_MAX_WORTH, _NEAR_WORTH = 20.0, 8.0
"""The number of independent rows that a profile is taken to rest on."""
_KEPT_SHARE = 0.45
_QUERY_SHARE = 0.9
_WHOLE_SHARE = 0.9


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
        return _evidence(self.profile, chain)

    def remote_evidence(self, chain: Chain) -> float:
        """The same, but slower, for a chain that resembles one row and not the family."""
        by_row = _evidence(_tolerant(self._row_profile(self.place(chain).row)), chain)
        # The row was picked as the best of all rows, which chance could do too.
        return by_row - float(np.log2(len(self.states)))

    def place(self, chain: Chain, row: int | None = None) -> ChainMapping:
        """Align the chain to the family, then again to its nearest rows; or to the given row."""
        sequence = chain_states(chain)
        if row is None:
            residues = _best_alignment(chain, self.profile, _tolerant(self.profile))
            for _ in range(_ROUNDS):
                agreement = self._agreement(sequence, _extended(residues, len(sequence)))
                nearest = _tolerant(self._row_profile(int(agreement.argmax())))
                residues = _best_alignment(chain, self._near_profile(agreement), nearest)
            if self._is_absent_query(chain, residues):
                residues = np.arange(len(residues))
            agreement = self._agreement(sequence, residues)
            is_nearest = agreement[self.reference] == agreement.max()
            row = self.reference if is_nearest else int(agreement.argmax())
        else:
            alone = build_profile(self.states[[row]], np.ones(1), self.alphabet)
            residues = _best_alignment(chain, alone, _tolerant(self._row_profile(row)))
            agreement = self._agreement(sequence, residues)
        return ChainMapping(chain=chain, residues=residues, row=row, identity=float(agreement[row]))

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

    def _row_profile(self, row: int) -> Profile:
        return build_profile(self.states[[row]], np.array([_NEAR_WORTH]), self.alphabet)

    def _near_profile(self, agreement: Floats) -> Profile:
        """The nearest rows decide, and the family speaks where they are far or have gaps."""
        rows = np.argsort(-agreement, kind="stable")[:_NEAR_ROWS]
        weights = np.exp((agreement[rows] - agreement[rows[0]]) / _IDENTITY_SCALE)
        weights /= np.sqrt(np.arange(1, len(rows) + 1))
        near = build_profile(
            self.states[rows], weights * _NEAR_WORTH / weights.sum(), self.alphabet
        )
        return _blend(near, self.profile.match, float(agreement[rows[0]]))


def _extended(residues: Ints, length: int) -> Ints:
    """Carried on to both ends without gaps, so that a short match still finds the right row."""
    first, last = np.flatnonzero(residues >= 0)[[0, -1]]
    columns = np.arange(len(residues))
    nearest = np.clip(columns, first, last)
    carried = residues[nearest] + columns - nearest
    return np.where((carried >= 0) & (carried < length), carried, -1)


def _blend(profile: Profile, other: Floats, share: float) -> Profile:
    """Residues come from `profile` with this share, and otherwise by the log-odds `other`."""
    odds = share * np.exp2(profile.match) + (1 - share) * np.exp2(other)
    return replace(profile, match=np.log2(odds))


def _tolerant(profile: Profile) -> Profile:
    """For a designed or remote chain, whose changes are not those that the family allows."""
    return _blend(profile, np.zeros(1), _KEPT_SHARE)


def _best_alignment(chain: Chain, *profiles: Profile) -> Ints:
    sequence, breaks = chain_states(chain), chain_breaks(chain)
    return max((align(profile, sequence, breaks) for profile in profiles), key=lambda a: a[1])[0]


def _evidence(profile: Profile, chain: Chain) -> float:
    sequence = chain_states(chain)
    # Against the chain's own composition, so that being hydrophobic earns nothing.
    bias = np.log2(np.exp2(profile.match[:, sequence]).mean(axis=1, keepdims=True))
    fair = replace(profile, match=profile.match - np.maximum(bias, 0))
    # Free skips at the chain's breaks would favour chance, so none is declared.
    residues, score = align(fair, sequence, np.zeros(len(sequence) + 1, dtype=bool))
    # A local match may start in any column, but one of the whole family only in the first.
    placed = np.flatnonzero(residues >= 0)
    starts = 1 if placed[-1] - placed[0] >= _WHOLE_SHARE * len(residues) else len(residues)
    return score - float(np.log2(starts * len(sequence)))
