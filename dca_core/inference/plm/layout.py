"""How plmDCA's numbers lie in memory.

A *tile* is LANES neighbouring columns i, one in each lane of a vector, so that sums over states
never cross lanes. A *strip* holds the couplings of a tile with one column j, as
`strip[b, a, lane] = J_ij(a, b)`. A *slice* is DEPTH states of a tile: what one gather adds up.
"""

from typing import NamedTuple

LANES = 8
DEPTH = 4
SLICE = DEPTH * LANES
_PIECE = 4 * LANES * 21**2
"""Vectors in a piece, which is to stay in a core's cache from one pass over it to the next."""


class Piece(NamedTuple):
    """The strips of one tile for some columns, and where they lie among all couplings."""

    tile: int
    columns: slice
    start: int
    stop: int


def cut_into_pieces(tile: int, columns: range, q: int, start: int) -> list[Piece]:
    """The tile's strips for `columns`, which lie in a row from `start` on."""
    width, size = max(_PIECE // (LANES * q * q), 1) * LANES, q * q * LANES
    spans = [columns[k : k + width] for k in range(0, len(columns), width)]
    start -= columns.start * size
    return [
        Piece(
            tile, slice(span.start, span.stop), start + span.start * size, start + span.stop * size
        )
        for span in spans
    ]


def tile_count(n_columns: int) -> int:
    return -(-n_columns // LANES)


def tile_columns(tile: int) -> slice:
    return slice(tile * LANES, (tile + 1) * LANES)


def slice_count(q: int) -> int:
    """Logits are kept relative to state 0, which leaves q − 1 of them."""
    return -(-(q - 1) // DEPTH)
