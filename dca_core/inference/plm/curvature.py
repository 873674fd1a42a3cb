"""The objective's curvature for each column i and state a, along the principal components.

It is the second moment of a sequence's coordinates z under the weights w·P(a)·(1 − P(a)). Under
these weights the first few components are far from independent, so their products are kept too.
"""

import math

import numpy as np

from dca_core.accelerate.jit import kernel
from dca_core.inference.plm.components import RANK
from dca_core.types.arrays import Floats

_LEADING = 4
_ROWS, _COLUMNS = np.tril_indices(_LEADING, -1)
MOMENTS = 1 + 2 * RANK + len(_ROWS)
_REST = 3.2
"""What the components leave out, in units of the last one's stiffness: the best for few steps."""
_LEAST_REST = 0.01


def powers(coordinates: Floats) -> Floats:
    """(n, MOMENTS): 1, z, z² and the products of the leading z."""
    z = coordinates
    return np.hstack([np.ones_like(z[:, :1]), z, z * z, z[:, _ROWS] * z[:, _COLUMNS]])


class Curvature:
    """From the (columns, q, MOMENTS) weighted sums of `powers`, and the penalties' curvatures."""

    def __init__(self, moments: Floats, ridge: float, field_ridge: float) -> None:
        weight, sums, squares, products = np.split(moments, [1, 1 + RANK, 1 + 2 * RANK], axis=2)
        self.of_fields = weight[..., 0] + field_ridge
        self.means = sums / self.of_fields[..., None]
        """(columns, q, RANK): how far a field is to make up for its row's move along each."""
        stiffness = np.maximum(squares - sums * self.means, 0)
        last = stiffness[..., -1].astype(np.float64)
        typical = float(np.square(last).sum() / (last.sum() + 1e-30))
        self.level = ridge + max(_REST * typical, _LEAST_REST)
        """The curvature that damping leaves, in any direction."""
        relative = 1 + stiffness.reshape(-1, RANK) / self.level
        across = (products - sums[..., _ROWS] * self.means[..., _COLUMNS]) / self.level
        self._shares = 1 - 1 / np.sqrt(relative)
        self._leading = np.zeros((len(relative), _LEADING, _LEADING), np.float32)
        _whiten(relative, across.reshape(len(relative), -1), self._leading)

    def excess(self, rows: Floats, transposed: bool) -> Floats:
        """(I − L⁻¹)·rows or (I − L⁻ᵀ)·rows, where L·Lᵀ is a row's curvature over `level`."""
        flat = rows.reshape(-1, RANK)
        result = flat * self._shares
        _leading_excess(self._leading, transposed, flat, result)
        return result.reshape(rows.shape)


@kernel
def _whiten(diagonals: Floats, below: Floats, inverses: Floats) -> None:
    """Fill `inverses` with L⁻¹ for the Cholesky factor L of each leading block."""
    factor = np.zeros((_LEADING, _LEADING))
    for row in range(len(inverses)):
        inverse = inverses[row]
        for k in range(_LEADING):
            rest = diagonals[row, k]
            for m in range(k):
                value = below[row, k * (k - 1) // 2 + m]
                for n in range(m):
                    value -= factor[k, n] * factor[m, n]
                factor[k, m] = value / factor[m, m]
                rest -= factor[k, m] ** 2
            factor[k, k] = math.sqrt(max(rest, 1))  # Only rounding can make it less.
            inverse[k, k] = 1 / factor[k, k]
            for m in range(k):
                for n in range(m, k):
                    inverse[k, m] -= factor[k, n] * inverse[n, m] / factor[k, k]


@kernel
def _leading_excess(inverses: Floats, transposed: bool, rows: Floats, result: Floats) -> None:
    for row in range(len(rows)):
        for k in range(_LEADING):
            value = rows[row, k]
            for m in range(_LEADING):
                value -= (inverses[row, m, k] if transposed else inverses[row, k, m]) * rows[row, m]
            result[row, k] = value
