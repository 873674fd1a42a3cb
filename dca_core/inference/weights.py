"""Sequence reweighting: w_b = 1/m_b, where m_b counts the neighbours of sequence b."""

import math
import threading
from fractions import Fraction

import numpy as np

from dca_core.accelerate import vectors as v
from dca_core.accelerate.jit import kernel
from dca_core.accelerate.workers import Workers
from dca_core.inference.blocks import BLOCK, MAX_ROUND, column_blocks
from dca_core.inference.frequencies import site_frequencies
from dca_core.types.arrays import Floats, States
from dca_core.types.progress import OnProgress, Progress

_ROWS_A_TASK = 4 * BLOCK


def sequence_weights(states: States, x: float, workers: Workers, progress: OnProgress) -> Floats:
    """(B,) weights. Neighbours share at least x·N states, and a sequence is its own neighbour."""
    rows, columns = states.shape
    # In floating point 0.55 * 100 exceeds 55, so take x as the decimal that the user wrote.
    needed = math.ceil(Fraction(x).limit_denominator(10**9) * columns)
    # With the most variable columns first, strangers are told apart after few of them.
    frequencies = site_frequencies(states, np.ones(rows), int(states.max()) + 1)
    states = np.ascontiguousarray(states[:, np.argsort((frequencies**2).sum(axis=1))])
    # Sorting gathers neighbours into few blocks, so that most blocks hold strangers alone.
    order = np.argsort(states.view(f"V{columns}").ravel(), kind="stable")
    states = states[order]
    blocks = column_blocks(states)
    neighbours = np.zeros(len(blocks) * BLOCK)
    lock = threading.Lock()

    def count(start: int, stop: int) -> None:
        found = np.zeros(len(neighbours), np.float32)
        _count_neighbours(states, blocks, start, stop, columns - max(needed, 1), found)
        with lock:
            neighbours[start:] += found[start:]

    workers.map_ranges(
        count, rows, _ROWS_A_TASK, lambda done: progress(Progress("weights", done * (2 - done)))
    )
    weights = np.empty(rows)
    weights[order] = 1 / neighbours[:rows]
    return weights


@kernel
def _count_neighbours(
    states: States, blocks: States, start: int, stop: int, allowed: int, found: Floats
) -> None:
    """Compare rows start..stop with their own and all later blocks, counting for both sides."""
    n = states.shape[1]
    step = min(allowed + allowed // 2 + 6, MAX_ROUND, n)
    for block in range(start // BLOCK, len(blocks)):
        for row in range(start, min(stop, (block + 1) * BLOCK)):
            most = v.most_matches(blocks, block * n * BLOCK, states, row * n, step, BLOCK)
            if most < step - allowed:
                continue
            matches = v.zeros(BLOCK)
            seen = 0
            possible = True
            while possible and seen < n:
                length = min(step, n - seen)
                at = (block * n + seen) * BLOCK
                matches += v.count_matches(blocks, at, states, row * n + seen, length, BLOCK)
                seen += length
                possible = v.largest(matches) >= seen - allowed
            if possible:
                close = v.at_least(matches, n - allowed)
                found[row] += v.total(close)
                if block != row // BLOCK:
                    v.store(found, block * BLOCK, v.load(found, block * BLOCK, BLOCK) + close)
