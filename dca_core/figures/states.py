"""The order of states along an axis."""

import numpy as np

from dca_core.types.alphabet import GAP, PROTEIN, Alphabet
from dca_core.types.arrays import Ints

_BY_CHEMISTRY = "-GPAVILMCFYWSTNQHKRDE"
"""Small, aliphatic, aromatic, polar, positive, negative: like residues form blocks."""


def state_order(alphabet: Alphabet, *, gap: bool = True) -> Ints:
    letters = _BY_CHEMISTRY if alphabet == PROTEIN else alphabet.letters
    states = np.array([alphabet.letters.index(letter) for letter in letters])
    return states if gap else states[states != GAP]
