"""Kernels that move couplings between strips and the gradient kernel's table."""

from dca_core.accelerate import vectors as v
from dca_core.accelerate.jit import kernel
from dca_core.inference.plm.layout import DEPTH, LANES, SLICE
from dca_core.types.arrays import Floats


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
    consensus: Floats,
) -> None:
    """Write the strips of the columns from `first` on into the table, relative to states 0.

    Adds the logits that they give the consensus to `consensus`, (q, LANES). An unobserved state,
    from `outcomes` up, acts as the mean of the others by their `frequencies`.
    """
    q = strips.shape[1]
    for s in range(len(strips)):
        strip, j = strips[s], first + s
        for a in range(1, q):
            at = _row(a, table) + j * (q - 1) * SLICE
            common = v.load(strip, a * LANES, LANES) - v.load(strip, 0, LANES)
            total, mean = v.zeros(LANES), v.zeros(LANES)
            for b in range(1, outcomes):
                own = v.load(strip, (b * q + a) * LANES, LANES)
                own -= v.load(strip, b * q * LANES, LANES) + common
                v.store(table, at + (b - 1) * SLICE, own)
                total += own
                mean += frequencies[j, b] * own
            for b in range(outcomes, q):
                v.store(table, at + (b - 1) * SLICE, mean)
            v.store(consensus, a * LANES, v.load(consensus, a * LANES, LANES) - total / outcomes)


@kernel
def unpack(
    strips: Floats,
    first: int,
    frequencies: Floats,
    outcomes: int,
    table: Floats,
    totals: Floats,
) -> None:
    """The adjoint of `pack`. `totals` is the gradient of `consensus`."""
    q = strips.shape[1]
    for s in range(len(strips)):
        strip, j = strips[s], first + s
        for b in range(q):
            v.store(strip, b * q * LANES, v.zeros(LANES))
        for a in range(1, q):
            at = _row(a, table) + j * (q - 1) * SLICE
            rest = v.load(totals, a * LANES, LANES)
            unobserved = v.zeros(LANES)
            for b in range(outcomes, q):
                unobserved += v.load(table, at + (b - 1) * SLICE, LANES)
                v.store(strip, (b * q + a) * LANES, v.zeros(LANES))
            rest -= unobserved
            mean = v.load(totals, a * LANES, LANES) / outcomes
            for b in range(outcomes - 1, -1, -1):
                own = v.load(table, at + (b - 1) * SLICE, LANES) if b else rest
                rest -= own
                own += frequencies[j, b] * unobserved - mean
                v.store(strip, (b * q + a) * LANES, own)
                # Residuals sum to zero over a, which gives the gradient of state 0.
                v.store(strip, b * q * LANES, v.load(strip, b * q * LANES, LANES) - own)
