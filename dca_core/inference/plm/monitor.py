"""FN straight from the optimiser's strips, cheap enough to watch at every step."""

import numpy as np

from dca_core.accelerate import vectors as v
from dca_core.accelerate.jit import kernel
from dca_core.inference.plm.layout import LANES
from dca_core.inference.plm.sequences import Sequences
from dca_core.types.arrays import Floats, States


def tile_norms(sequences: Sequences, tile: int, first: int, strips: Floats) -> Floats:
    """FN of the strips with and without the gap, as (2, LANES, N − first)."""
    gaps = sequences.gaps[first : sequences.n_columns]
    work = np.empty((3, sequences.q, LANES), np.float32)
    squares = np.empty((len(gaps), 2, LANES), np.float32)
    _squares(strips, sequences.gaps[tile * LANES :], gaps, work, squares)
    return np.sqrt(np.maximum(squares, 0)).transpose(1, 2, 0)


@kernel
def _squares(
    strips: Floats,
    own_gaps: States,
    gaps: States,
    work: Floats,
    result: Floats,
) -> None:
    """The squared zero-sum norms of the strips, with and without the gap.

    The gap is state `own_gaps[lane]` of the tile's columns and `gaps[s]` of a strip's column.
    `work` is (3, q, LANES), and `result` is (strips, 2, LANES).
    """
    q = strips.shape[1]
    columns, is_gap, gap_row = work[0], work[1], work[2]
    for a in range(q):
        v.store(is_gap, a * LANES, v.equal(v.load(own_gaps, 0, LANES), a))
    for s in range(len(gaps)):
        for a in range(q):
            v.store(columns, a * LANES, v.zeros(LANES))
        squares, whole = v.zeros(LANES), v.zeros(LANES)
        gap_squares, gap_sum = v.zeros(LANES), v.zeros(LANES)
        for b in range(q):
            row, row_squares, at_gap = v.zeros(LANES), v.zeros(LANES), v.zeros(LANES)
            for a in range(q):
                at = ((s * q + b) * q + a) * LANES
                value = v.load(strips, at, LANES)
                row += value
                row_squares += value * value
                at_gap += value * v.load(is_gap, a * LANES, LANES)
                v.store(columns, a * LANES, v.load(columns, a * LANES, LANES) + value)
                if b == gaps[s]:
                    v.store(gap_row, a * LANES, value)
            squares += row_squares - row * row / q
            whole += row
            at_gap -= row / q
            gap_squares += at_gap * at_gap
            gap_sum += at_gap
        # Rows are centred by now. Centre the columns, and take the gap's row and column apart.
        gap_squares -= gap_sum * gap_sum / q
        offset = v.zeros(LANES) - whole / (q * q)
        for a in range(q):
            offset += v.load(gap_row, a * LANES, LANES) / q
        for a in range(q):
            mean = v.load(columns, a * LANES, LANES) / q
            squares -= q * (mean - whole / (q * q)) * (mean - whole / (q * q))
            value = v.load(gap_row, a * LANES, LANES) - mean - offset
            gap_squares += value * value * (1 - v.load(is_gap, a * LANES, LANES))
        v.store(result, 2 * s * LANES, squares)
        v.store(result, (2 * s + 1) * LANES, squares - gap_squares)
