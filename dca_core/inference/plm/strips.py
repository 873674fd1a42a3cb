"""Kernels that move couplings between strips, the gradient kernel's table and a model."""

from dca_core.accelerate import vectors as v
from dca_core.accelerate.jit import kernel
from dca_core.inference.plm.layout import DEPTH, LANES, SLICE
from dca_core.types.arrays import Floats, Ints


@kernel
def _row(a: int, table: Floats) -> int:
    """The offset of state a ≥ 1 in the table's first row."""
    return (a - 1) // DEPTH * table.shape[1] * SLICE + (a - 1) % DEPTH * LANES


@kernel
def flip(source: Floats, target: Floats) -> None:
    """Exchange the roles of i and j in LANES strips: target[m, b, a, k] = source[k, a, b, m]."""
    q = source.shape[1]
    for a in range(q):
        for b in range(q):
            v.transpose(
                source, (a * q + b) * LANES, target, (b * q + a) * LANES, q * q * LANES, LANES
            )


@kernel
def pack(
    strips: Floats,
    first: int,
    frequencies: Floats,
    outcomes: int,
    table: Floats,
    fields: Floats,
    consensus: Floats,
) -> None:
    """Write the strips of the columns from `first` on into the table, relative to states 0.

    Takes J·f off `fields`, (q, LANES), and adds the couplings with state 0 to `consensus`.
    An unobserved state, from `outcomes` up, acts as the mean of the others.
    """
    q = strips.shape[1]
    for s in range(len(strips)):
        strip, j = strips[s], first + s
        base = v.zeros(LANES)
        for a in range(q):
            mean = v.zeros(LANES)
            for b in range(outcomes):
                mean += frequencies[j, b] * v.load(strip, (b * q + a) * LANES, LANES)
            v.store(fields, a * LANES, v.load(fields, a * LANES, LANES) - mean)
            common = v.load(strip, a * LANES, LANES)
            v.store(consensus, a * LANES, v.load(consensus, a * LANES, LANES) + common)
            if a == 0:
                base = mean
                continue
            at = _row(a, table) + j * (q - 1) * SLICE
            common -= v.load(strip, 0, LANES)
            for b in range(1, outcomes):
                own = v.load(strip, (b * q + a) * LANES, LANES)
                own -= v.load(strip, b * q * LANES, LANES)
                v.store(table, at + (b - 1) * SLICE, own - common)
            for b in range(outcomes, q):
                v.store(table, at + (b - 1) * SLICE, mean - base - common)


@kernel
def unpack(
    strips: Floats,
    first: int,
    frequencies: Floats,
    outcomes: int,
    table: Floats,
    totals: Floats,
    field_gradient: Floats,
) -> None:
    """The adjoint of `pack`. The gradients of `consensus` and `fields` are the last two."""
    q = strips.shape[1]
    whole = v.zeros(LANES)
    for a in range(q):
        whole += v.load(field_gradient, a * LANES, LANES)
    for s in range(len(strips)):
        strip, j = strips[s], first + s
        for b in range(q):
            v.store(strip, b * q * LANES, -frequencies[j, b] * whole)
        for a in range(1, q):
            at = _row(a, table) + j * (q - 1) * SLICE
            rest = v.load(totals, a * LANES, LANES)
            unobserved = v.zeros(LANES)
            for b in range(outcomes, q):
                unobserved += v.load(table, at + (b - 1) * SLICE, LANES)
                v.store(strip, (b * q + a) * LANES, v.zeros(LANES))
            rest -= unobserved
            shift = unobserved - v.load(field_gradient, a * LANES, LANES)
            for b in range(outcomes - 1, -1, -1):
                own = v.load(table, at + (b - 1) * SLICE, LANES) if b else rest
                rest -= own
                own += frequencies[j, b] * shift
                v.store(strip, (b * q + a) * LANES, own)
                # Residuals sum to zero over a, which gives the gradient of state 0.
                v.store(strip, b * q * LANES, v.load(strip, b * q * LANES, LANES) - own)


@kernel
def exchange(
    strips: Floats,
    tile: int,
    symmetric: bool,
    letters: Ints,
    couplings: Floats,
    share: float,
) -> None:
    """Add `share` of a tile's strips to a model's couplings or, if it is 0, fill them from those.

    Symmetric strips hold the pairs i < j alone, from the tile's first column on.
    `letters[i, a]` is the model's state for our state a of column i.
    """
    n, q = letters.shape
    first = tile * LANES if symmetric else 0
    for j in range(first, n):
        strip = strips[j - first]
        for lane in range(min(LANES, n - tile * LANES)):
            i = tile * LANES + lane
            if i == j or (symmetric and i > j):
                continue
            low, high = min(i, j), max(i, j)
            block = couplings[low * (2 * n - low - 1) // 2 + high - low - 1].reshape(q * q)
            a_step, b_step = (q, 1) if i < j else (1, q)
            for b in range(q):
                for a in range(q):
                    at = letters[i, a] * a_step + letters[j, b] * b_step
                    if share:
                        block[at] += share * strip[b, a, lane]
                    else:
                        strip[b, a, lane] = block[at]
