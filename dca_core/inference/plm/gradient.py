"""The gradient kernel: the pseudolikelihood of one tile over one tree of sequences."""

import math

import numpy as np

from dca_core.accelerate import vectors as v
from dca_core.accelerate.jit import kernel
from dca_core.inference.plm.layout import DEPTH, LANES, SLICE
from dca_core.types.arrays import Floats, Ints, States

_SIGNS = np.array([1, -1], np.float32)


@kernel
def sum_logits(
    table: Floats, bias: Floats, parents: Ints, starts: Ints, entries: Ints, logits: Floats
) -> None:
    """logits[k, b] = logits[k, parent of b] + Σ ±table[k, row], with `bias` at the root.

    `table` is (slices, N·(q − 1), SLICE), and `logits` is (slices, over n, SLICE).
    """
    n = len(parents)
    for k in range(len(table)):
        rows, sums = table[k], logits[k]
        # Read in order, the slice reaches the cache far sooner than row by scattered row.
        for at in range(0, rows.size, 16):
            v.touch(rows, at)
        v.store(sums, n * SLICE, v.load(bias, k * SLICE, SLICE))
        for b in range(n):
            change = v.zeros(SLICE)
            for e in range(starts[b], starts[b + 1]):
                entry = entries[e]
                change += _SIGNS[entry & 1] * v.load(rows, (entry >> 1) * SLICE, SLICE)
            v.store(sums, b * SLICE, change + v.load(sums, parents[b] * SLICE, SLICE))


@kernel
def to_residuals(logits: Floats, states: States, weights: Floats, outcomes: int) -> float:
    """Turn logits into w_b·(P(a | the rest) − δ(a, σ)), and return Σ −w_b·log P(σ | the rest).

    `states` is the tile's (n, LANES). Only the first `outcomes` states are predicted: a lane in
    any other state is unobserved, and adds nothing.
    """
    slices, stride = len(logits), logits.shape[1] * SLICE
    loss = 0.0
    for b in range(len(weights)):
        state = v.load(states, b * LANES, LANES)
        observed = 1 - v.at_least(state, outcomes)
        top, own = v.zeros(LANES), v.zeros(LANES)
        a = v.zeros(LANES)
        for row in range(outcomes - 1):
            a += 1
            logit = v.load(logits, row // DEPTH * stride + b * SLICE + row % DEPTH * LANES, LANES)
            top = v.maximum(top, logit)
            own += logit * v.equal(state, a)
        norm = v.exp(0 - top)
        for row in range(outcomes - 1):
            at = row // DEPTH * stride + b * SLICE + row % DEPTH * LANES
            odds = v.exp(v.load(logits, at, LANES) - top)
            v.store(logits, at, odds)
            norm += odds
        logs = math.log(v.product(observed * norm + (1 - observed)))
        loss += weights[b] * (logs + v.total(observed * (top - own)))
        weight = weights[b] * observed
        scale = weight / norm
        a = v.zeros(LANES)
        for row in range(outcomes - 1):
            a += 1
            at = row // DEPTH * stride + b * SLICE + row % DEPTH * LANES
            v.store(logits, at, scale * v.load(logits, at, LANES) - weight * v.equal(state, a))
        for row in range(outcomes - 1, slices * DEPTH):
            v.store(logits, row // DEPTH * stride + b * SLICE + row % DEPTH * LANES, v.zeros(LANES))
    return loss


@kernel
def to_variances(residuals: Floats, weights: Floats, first: int, variances: Floats) -> None:
    """w_b·P·(1 − P) for the sequences from `first` on, as (sequences, q, LANES)."""
    q, stride = variances.shape[1], residuals.shape[1] * SLICE
    for k in range(len(variances)):
        b, rest = first + k, v.zeros(LANES)
        inverse = 1 / max(weights[b], 1e-30)
        for a in range(q - 1, -1, -1):
            at = (a - 1) // DEPTH * stride + b * SLICE + (a - 1) % DEPTH * LANES
            residual = v.load(residuals, at, LANES) if a else rest
            rest -= residual
            size = v.maximum(residual, 0 - residual)
            v.store(variances, (k * q + a) * LANES, v.maximum(size - size * size * inverse, 0))


@kernel
def sum_residuals(
    residuals: Floats,
    parents: Ints,
    starts: Ints,
    entries: Ints,
    first: bool,
    table: Floats,
    bias: Floats,
) -> None:
    """The adjoint of `sum_logits`: add the gradient to `table` and `bias`, or set it if `first`."""
    n = len(parents)
    for k in range(len(table)):
        rows, sums = table[k], residuals[k]
        v.store(sums, n * SLICE, v.zeros(SLICE))
        for b in range(n - 1, -1, -1):
            at = parents[b] * SLICE
            v.store(sums, at, v.load(sums, at, SLICE) + v.load(sums, b * SLICE, SLICE))
        before = v.zeros(SLICE) if first else v.load(bias, k * SLICE, SLICE)
        v.store(bias, k * SLICE, before + v.load(sums, n * SLICE, SLICE))
        for row in range(len(starts) - 1):
            change = v.zeros(SLICE)
            for e in range(starts[row], starts[row + 1]):
                entry = entries[e]
                change += _SIGNS[entry & 1] * v.load(sums, (entry >> 1) * SLICE, SLICE)
            if not first:
                change += v.load(rows, row * SLICE, SLICE)
            v.store(rows, row * SLICE, change)
