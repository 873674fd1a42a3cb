"""CN with chemistry: a pair's norm over its background, and how like a contact its couplings are.

A norm weighs all q² couplings alike, and most of them are noise. In a contact, two patterns
stand out: aliphatic residues attract each other, and so do opposite charges.
"""

import numpy as np

from dca_core.types.alphabet import GAP, PROTEIN, Alphabet
from dca_core.types.arrays import Floats
from dca_core.types.model import PottsModel, pair_matrix

_ALIPHATIC, _CHARGE = 0.33, -0.24
"""The weights of the two patterns, chosen on the PSICOV families. Neither optimum is sharp."""
_LEAST_BACKGROUND = 0.4
_OUTLIER = 3
_ROUNDS = 8


def chemical_norms(model: PottsModel, alphabet: Alphabet, norms: Floats) -> Floats:
    """(N, N) scores from a model and its FN. Nucleotides get the background's correction alone."""
    expected = background(norms)
    scores = norms - expected
    if alphabet == PROTEIN and expected.any():
        likeness = np.einsum("pab,ab->p", model.couplings, _contact_pattern())
        # Variable columns have large couplings of every pattern by chance.
        noise = np.maximum(expected / expected.mean(), _LEAST_BACKGROUND)
        scores += pair_matrix(likeness, len(norms)) / noise
    np.fill_diagonal(scores, 0)
    return scores


def background(norms: Floats) -> Floats:
    """The product u_i·u_j that fits the norms of pairs i ≠ j best, with outliers cut down.

    APC takes its product from plain means, so a column's contacts raise its own background.
    """
    pairs = np.triu_indices(len(norms), 1)
    fitted, others = norms, 1 - np.eye(len(norms))
    factors = np.full(len(norms), np.sqrt(norms[pairs].mean()))
    for _ in range(_ROUNDS):
        sums = np.einsum("ij,ij,j->i", fitted, others, factors)
        squares = np.einsum("ij,j->i", others, factors**2)
        # A full step would swing between too large and too small: hence the geometric mean.
        factors = np.sqrt(factors * sums / np.maximum(squares, 1e-30))
        product = np.outer(factors, factors)
        spread = 1.48 * np.median(np.abs(norms - product)[pairs])
        fitted = np.minimum(norms, product + _OUTLIER * spread)
    return product


def _contact_pattern() -> Floats:
    """(q, q). Its rows and columns sum to zero, so its product with J_ij is that in any gauge."""
    aliphatic = _unit([letter in "ILV" for letter in PROTEIN.letters])
    charge = _unit([(letter in "KR") - (letter in "DE") for letter in PROTEIN.letters])
    pattern = _ALIPHATIC * np.outer(aliphatic, aliphatic) + _CHARGE * np.outer(charge, charge)
    return pattern.astype(np.float32)


def _unit(values: list[int]) -> Floats:
    """Centred over the residues and of length 1, with 0 for the gap."""
    scale = np.array(values, float)
    scale -= np.delete(scale, GAP).mean()
    scale[GAP] = 0
    return scale / np.linalg.norm(scale)
