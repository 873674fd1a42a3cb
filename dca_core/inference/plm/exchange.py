"""Kernels that move couplings between strips and a model.

Symmetric strips hold the pairs i < j alone, from the tile's first column on. `letters[i, a]` is
the model's state for our state a of column i.
"""

import numpy as np

from dca_core.accelerate import vectors as v
from dca_core.accelerate.jit import kernel
from dca_core.inference.plm.layout import LANES
from dca_core.types.arrays import Floats, Ints


@kernel
def export(
    strips: Floats,
    tile: int,
    symmetric: bool,
    letters: Ints,
    outcomes: int,
    offsets: Floats,
    couplings: Floats,
) -> None:
    """Add a tile's strips to a model's couplings: whole if they are symmetric, and else half.

    `offsets[i, a]` is added to each of that state's couplings.
    """
    n, q = letters.shape
    first, share = (tile * LANES, 1.0) if symmetric else (0, 0.5)
    strip, means = np.empty((q, q, LANES), np.float32), np.empty((2, q, LANES), np.float32)
    for j in range(first, n):
        for at in range(0, strip.size, LANES):
            v.store(strip, at, v.load(strips[j - first], at, LANES))
        # Rounded steps leave the zero-sum gauge a little, in ways that the loss does not see.
        _to_zero_sum(strip, outcomes, means[0], means[1])
        for lane, i in _partners(tile, j, n, symmetric):
            block, a_step, b_step = _block(couplings, i, j, n)
            for b in range(q):
                shift, row = offsets[j, b] if symmetric else 0, letters[j, b] * b_step
                for a in range(q):
                    value = strip[b, a, lane] + offsets[i, a] + shift
                    block[np.uint64(letters[i, a] * a_step + row)] += share * value


@kernel
def adopt(
    strips: Floats,
    tile: int,
    symmetric: bool,
    letters: Ints,
    outcomes: int,
    couplings: Floats,
    means: Floats,
) -> None:
    """Fill a tile's strips from a model's couplings, in the zero-sum gauge of the observed states.

    What that takes off belongs to the fields. It goes to `means`, (2, N, q, LANES): for the
    lanes' columns, and for the strips'.
    """
    n = len(letters)
    first = tile * LANES if symmetric else 0
    for j in range(first, n):
        strip = strips[j - first]
        for lane, i in _partners(tile, j, n, symmetric):
            block, a_step, b_step = _block(couplings, i, j, n)
            for b in range(outcomes):
                row = letters[j, b] * b_step
                for a in range(outcomes):
                    strip[b, a, lane] = block[np.uint64(letters[i, a] * a_step + row)]
        _to_zero_sum(strip, outcomes, means[0, j], means[1, j])


@kernel
def _partners(tile: int, j: int, n: int, symmetric: bool) -> list[tuple[int, int]]:
    """The lanes of the tile's strip for column j that hold a pair, each with its column i."""
    first, stop = tile * LANES, min((tile + 1) * LANES, j if symmetric else n)
    return [(i - first, i) for i in range(first, stop) if i != j]


@kernel
def _to_zero_sum(strip: Floats, outcomes: int, own: Floats, other: Floats) -> None:
    """The means that come off go to `own` for the lanes' states, and to `other` for column j's."""
    row = len(strip) * LANES
    _centre(strip, outcomes, row, LANES, other)
    _centre(strip, outcomes, LANES, row, own)


@kernel
def _centre(strip: Floats, outcomes: int, apart: int, along: int, means: Floats) -> None:
    """Take its mean off each line of vectors that lie `along` from each other."""
    for line in range(outcomes):
        mean = v.zeros(LANES)
        for k in range(outcomes):
            mean += v.load(strip, line * apart + k * along, LANES)
        mean /= outcomes
        v.store(means, line * LANES, mean)
        for k in range(outcomes):
            at = line * apart + k * along
            v.store(strip, at, v.load(strip, at, LANES) - mean)


@kernel
def _block(couplings: Floats, i: int, j: int, n: int) -> tuple[Floats, int, int]:
    """A model's flat J_ij, and how far apart the states of i and those of j lie in it."""
    q, low, high = couplings.shape[1], min(i, j), max(i, j)
    block = couplings[low * (2 * n - low - 1) // 2 + high - low - 1].reshape(q * q)
    return (block, q, 1) if i < j else (block, 1, q)
