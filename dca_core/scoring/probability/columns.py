"""What each column of a protein alignment is made of."""

import numpy as np
from scipy.special import entr

from dca_core.types.alphabet import GAP, PROTEIN
from dca_core.types.arrays import Floats

_RESIDUES = PROTEIN.letters[1:]
_KYTE_DOOLITTLE = {
    "A": 1.8, "C": 2.5, "D": -3.5, "E": -3.5, "F": 2.8, "G": -0.4, "H": -3.2, "I": 4.5, "K": -3.9,
    "L": 3.8, "M": 1.9, "N": -3.5, "P": -1.6, "Q": -3.5, "R": -4.5, "S": -0.8, "T": -0.7, "V": 4.2,
    "W": -0.9, "Y": -1.3,
}  # fmt: skip
_HEAVY_ATOMS = {
    "A": 5, "C": 6, "D": 8, "E": 9, "F": 11, "G": 4, "H": 10, "I": 8, "K": 9, "L": 8, "M": 8,
    "N": 8, "P": 7, "Q": 9, "R": 11, "S": 6, "T": 7, "V": 7, "W": 14, "Y": 12,
}  # fmt: skip


def _standardised(values: dict[str, float] | dict[str, int]) -> Floats:
    scale = np.array([values.get(letter, 0) for letter in _RESIDUES], float)
    return (scale - scale.mean()) / scale.std()


_SCALES = {
    "hydropathy": _standardised(_KYTE_DOOLITTLE),
    "charge": _standardised({"D": -1, "E": -1, "K": 1, "R": 1}),
    "size": _standardised(_HEAVY_ATOMS),
}
_GROUPS = {
    "helix formers": "AEKLMQR",
    "strand formers": "FITVY",
    "turn formers": "DGN",
    "glycine": "G",
    "proline": "P",
}


def column_properties(frequencies: Floats) -> dict[str, Floats]:
    """(N,) values by name, from f_i. Entropy and gaps are relative to the family's mean."""
    residues = np.delete(frequencies, GAP, axis=1)
    residues = residues / np.maximum(residues.sum(axis=1, keepdims=True), 1e-9)
    properties = {name: residues @ scale for name, scale in _SCALES.items()}
    for name, letters in _GROUPS.items():
        properties[name] = residues @ [letter in letters for letter in _RESIDUES]
    for name, values in (("entropy", entr(residues).sum(axis=1)), ("gaps", frequencies[:, GAP])):
        properties[name] = values - values.mean()
    return properties
