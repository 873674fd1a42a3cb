"""The average-product correction."""

import numpy as np

from dca_core.types.arrays import Floats


def apc(scores: Floats) -> Floats:
    """S_ij − S_i·S_·j/S_··, for (N, N) symmetric scores. The means leave out the diagonal."""
    means = (scores.sum(axis=1) - scores.diagonal()) / max(len(scores) - 1, 1)
    overall = means.mean()
    corrected = scores - np.outer(means, means) / overall if overall else scores.copy()
    np.fill_diagonal(corrected, 0)
    return corrected
