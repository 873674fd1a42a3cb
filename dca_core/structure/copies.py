"""Find the same residues in other copies of a mapped chain."""

from collections.abc import Iterable

import numpy as np

from dca_core.structure.profile import align, build_profile, chain_breaks, chain_states
from dca_core.types.arrays import Ints
from dca_core.types.mapping import ChainMapping
from dca_core.types.structure import Chain

Placed = tuple[Chain, Ints]
"""A chain, and the 0-based residue in it of each column, or -1."""

_MIN_IDENTITY = 0.95
_MIN_OVERLAP = 0.5


def copies_among(part: ChainMapping, chains: Iterable[Chain]) -> list[Placed]:
    """Those of `chains` that are the same molecule as the mapped one, however they are numbered."""
    residues_by_sequence: dict[str, Ints | None] = {part.chain.sequence: part.residues}
    found = []
    for chain in chains:
        if chain.alphabet != part.chain.alphabet:
            continue
        if chain.sequence not in residues_by_sequence:
            residues_by_sequence[chain.sequence] = _carry_over(part, chain)
        if (residues := residues_by_sequence[chain.sequence]) is not None:
            found.append((chain, residues))
    return found


def _carry_over(part: ChainMapping, other: Chain) -> Ints | None:
    own, theirs = chain_states(part.chain), chain_states(other)
    profile = build_profile(own[None].astype(np.uint8), np.ones(1), other.alphabet)
    partners, _ = align(profile, theirs, chain_breaks(other))
    paired = partners >= 0
    residues = np.where(part.residues >= 0, partners[part.residues], -1)
    is_copy = (own[paired] == theirs[partners[paired]]).mean() >= _MIN_IDENTITY
    overlaps = (residues >= 0).sum() >= _MIN_OVERLAP * (part.residues >= 0).sum()
    return residues if is_copy and overlaps else None
