"""The Frobenius norm of the couplings."""

import math

import numpy as np

from dca_core.accelerate.jit import kernel
from dca_core.accelerate.workers import Workers
from dca_core.types.arrays import Floats
from dca_core.types.model import PottsModel, pair_matrix

_PAIRS_A_TASK = 2048


def frobenius_norms(model: PottsModel, gap_score: bool, workers: Workers) -> Floats:
    """(N, N) FN: the norm of J_ij in the zero-sum gauge over all q states.

    Without `gap_score`, the gap's row and column are left out after that shift.
    """
    norms = np.empty(len(model.couplings))
    couplings = np.ascontiguousarray(model.couplings)

    def some(start: int, stop: int) -> None:
        _norms(couplings[start:stop], int(not gap_score), np.empty((2, model.q)), norms[start:stop])

    workers.map_ranges(some, len(norms), _PAIRS_A_TASK)
    return pair_matrix(norms, model.n_columns)


@kernel
def _norms(couplings: Floats, first: int, work: Floats, norms: Floats) -> None:
    q = couplings.shape[1]
    means, squares = work[0], work[1]
    for pair in range(len(couplings)):
        block = couplings[pair]
        overall = 0.0
        for b in range(q):
            means[b] = squares[b] = 0.0
        for a in range(q):
            for b in range(q):
                means[b] += block[a, b]
        for b in range(q):
            means[b] /= q
            overall += means[b] / q
        for a in range(first, q):
            row = 0.0
            for b in range(q):
                row += block[a, b]
            shift = row / q - overall
            for b in range(q):
                squares[b] += (block[a, b] - means[b] - shift) ** 2
        total = 0.0
        for b in range(first, q):
            total += squares[b]
        norms[pair] = math.sqrt(total)
