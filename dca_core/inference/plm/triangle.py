"""Symmetric couplings, each stored once.

`blocks[block_index(I, J)]`, for tiles I ≤ J, holds tile I's strips for the columns of tile J.
In a block with I = J only the pairs i < j are used, and the rest stays zero.
"""

import numpy as np

from dca_core.accelerate import vectors as v
from dca_core.accelerate.jit import kernel
from dca_core.inference.plm import strips
from dca_core.inference.plm.layout import LANES
from dca_core.types.arrays import Floats

_EARLIER = np.tri(LANES, k=-1, dtype=np.float32)
"""Row j is 1 in the lanes i < j."""


@kernel
def block_index(low: int, high: int, tiles: int) -> int:
    return low * (2 * tiles - low + 1) // 2 + high - low


@kernel
def pack_tile(
    blocks: Floats,
    tile: int,
    spare: Floats,
    frequencies: Floats,
    outcomes: int,
    table: Floats,
    consensus: Floats,
) -> None:
    """`strips.pack` for all columns j. `spare` is a block to work in."""
    n = len(frequencies)
    tiles = (n + LANES - 1) // LANES
    for other in range(tiles):
        block = blocks[block_index(min(tile, other), max(tile, other), tiles)]
        if other <= tile:
            strips.flip(block, spare)
            if other == tile:
                for at in range(0, block.size, LANES):
                    v.store(spare, at, v.load(spare, at, LANES) + v.load(block, at, LANES))
            block = spare
        first = other * LANES
        strips.pack(block[: n - first], first, frequencies, outcomes, table, consensus)


@kernel
def unpack_tile(
    from_i: Floats,
    from_j: Floats,
    tile: int,
    spare: Floats,
    frequencies: Floats,
    outcomes: int,
    table: Floats,
    totals: Floats,
) -> None:
    """`strips.unpack` for all columns j.

    J_ij appears in the losses of both i and j. The two parts of its gradient go to separate
    arrays, so that no two tiles write to one place.
    """
    n = len(frequencies)
    tiles = (n + LANES - 1) // LANES
    for other in range(tiles):
        index = block_index(min(tile, other), max(tile, other), tiles)
        block = spare if other < tile else from_i[index]
        first = other * LANES
        strips.unpack(block[: n - first], first, frequencies, outcomes, table, totals)
        if other <= tile:
            strips.flip(block, from_j[index])
        if other == tile:
            _keep_earlier(from_i[index])
            _keep_earlier(from_j[index])


@kernel
def _keep_earlier(block: Floats) -> None:
    for j in range(LANES):
        strip, mask = block[j], v.load(_EARLIER, j * LANES, LANES)
        for at in range(0, strip.size, LANES):
            v.store(strip, at, mask * v.load(strip, at, LANES))
