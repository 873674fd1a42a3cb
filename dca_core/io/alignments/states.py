"""From letters to states."""

from collections.abc import Iterator

import numpy as np

from dca_core.io.alignments.rows import UPPER
from dca_core.types.alphabet import ALPHABETS, GAP, PROTEIN, RNA, Alphabet
from dca_core.types.arrays import Floats, Ints, States

_SLAB_CELLS = 1 << 20
_NUCLEOTIDE_SHARE = 0.9
_PROTEIN_ONLY_SHARE = 0.01


def encode(letters: States, name: str | None) -> tuple[States, Alphabet, dict[str, int]]:
    """Turn (B, N) ASCII codes into states, in place, in the named or the detected alphabet.

    Also gives the count of each letter that the alphabet lacks, and that is now a gap.
    """
    counts = np.zeros(256, dtype=np.int64)
    for slab in _slabs(letters):
        counts += np.bincount(slab.ravel(), minlength=256)
    counts[list(UPPER)] += counts[list(UPPER.lower())]
    alphabet = ALPHABETS[name] if name else _detect(counts)
    table = np.full(256, GAP, dtype=np.uint8)
    for state, letter in enumerate(alphabet.letters):
        spellings = "UT" if alphabet == RNA and letter == "U" else letter
        table[list((spellings + spellings.lower()).encode())] = state
    for slab in _slabs(letters):
        slab[:] = table[slab]
    odd = {chr(c): int(counts[c]) for c in UPPER + b"*?" if counts[c] and table[c] == GAP}
    return letters, alphabet, odd


def gap_shares(states: States, axis: int) -> Floats:
    """The share of gaps in each column (axis 0) or row (axis 1)."""
    counts = [(slab == GAP).sum(axis=axis) for slab in _slabs(states)]
    return (np.concatenate(counts) if axis else np.sum(counts, axis=0)) / states.shape[axis]


def _slabs(array: States) -> Iterator[States]:
    """Views of a few rows each, so that temporaries stay small."""
    step = max(1, _SLAB_CELLS // max(1, array.shape[1]))
    return (array[start : start + step] for start in range(0, len(array), step))


def _detect(counts: Ints) -> Alphabet:
    total = counts[list(UPPER.replace(b"X", b""))].sum()
    is_rna = (
        counts[list(b"ACGTUN")].sum() > _NUCLEOTIDE_SHARE * total
        and counts[list(b"EFILPQ")].sum() <= _PROTEIN_ONLY_SHARE * total
    )
    return RNA if is_rna else PROTEIN
