"""How plmDCA's numbers lie in memory.

A *tile* is LANES neighbouring columns i, one in each lane of a vector, so that sums over states
never cross lanes. A *strip* holds the couplings of a tile with one column j, as
`strip[b, a, lane] = J_ij(a, b)`. A *slice* is DEPTH states of a tile: what one gather adds up.
"""

LANES = 8
DEPTH = 4
SLICE = DEPTH * LANES


def tile_count(n_columns: int) -> int:
    return -(-n_columns // LANES)


def slice_count(q: int) -> int:
    """Logits are kept relative to state 0, which leaves q − 1 of them."""
    return -(-(q - 1) // DEPTH)
