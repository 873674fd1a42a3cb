"""Weighted frequencies of states in columns and in pairs of columns."""

import numpy as np

from dca_core.accelerate.jit import kernel
from dca_core.types.arrays import Floats, States


def site_frequencies(states: States, weights: Floats, q: int) -> Floats:
    """f_i, (N, q), without pseudocount."""
    counts = [np.bincount(column, weights, q) for column in np.ascontiguousarray(states.T)]
    return np.array(counts) / weights.sum()


def with_pseudocount(frequencies: Floats, pseudocount: float, cells: int) -> Floats:
    """Mix in λ = pseudocount·B_eff, spread over `cells` values: q for f_i, and q² for f_ij."""
    return (frequencies + pseudocount / cells) / (1 + pseudocount)


def pair_frequencies(states: States, weights: Floats, q: int, i: int) -> Floats:
    """f_ij for all j > i, (N − i − 1, q, q), without pseudocount. Rows are the states of i."""
    counts = np.zeros((q, states.shape[1] - i - 1, q))
    _count_pairs(states, weights / weights.sum(), i, counts)
    return counts.transpose(1, 0, 2)


@kernel
def _count_pairs(states: States, weights: Floats, i: int, counts: Floats) -> None:
    for row in range(len(states)):
        given = counts[states[row, i]]
        later = states[row, i + 1 :]
        weight = weights[row]
        for j in range(len(later)):
            given[j, later[j]] += weight
