"""Sequences laid out so that one is compared with many at once."""

import numpy as np

from dca_core.accelerate.jit import aligned_zeros
from dca_core.types.arrays import States

BLOCK = 64
"""Sequences in a block."""
MAX_ROUND = 255
"""The most columns that one call of `count_matches` compares."""
_NO_STATE = 254


def column_blocks(states: States) -> States:
    """(B, N) as (⌈B/BLOCK⌉, N, BLOCK), padded with sequences that match nothing."""
    rows, columns = states.shape
    count = -(-rows // BLOCK)
    padded = np.full((count * BLOCK, columns), _NO_STATE, np.uint8)
    padded[:rows] = states
    blocks = aligned_zeros((count, columns, BLOCK), np.uint8)
    blocks[:] = padded.reshape(count, BLOCK, columns).transpose(0, 2, 1)
    return blocks
