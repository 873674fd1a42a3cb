"""Sequences written as changes to their nearest relatives.

Logits are sums of one table row for each column of a sequence. Relatives share most of those
rows, so a sequence takes its parent's sum and corrects it where the two differ. The parents
form a minimum spanning tree whose root is the consensus, the sequence of all states 0.
"""

from typing import NamedTuple

import numpy as np

from dca_core.accelerate import vectors as v
from dca_core.accelerate.jit import kernel
from dca_core.inference.blocks import BLOCK, MAX_ROUND, column_blocks
from dca_core.types.arrays import Floats, Ints, States

_UNMATCHED = 255
_PLACED = 2.0**22


class SignedRows(NamedTuple):
    """A sparse matrix of ±1. Row k is `entries[starts[k]:starts[k + 1]]`.

    An entry is twice its column, plus 1 if the value is −1.
    """

    starts: Ints
    entries: Ints


class Tree(NamedTuple):
    """n sequences, each after its parent."""

    order: Ints
    """(n,) which of the given sequences stands in each place."""
    parents: Ints
    """(n,) the parent's place, or n for the consensus."""
    changes: SignedRows
    """For each sequence, the table rows j·(q − 1) + state − 1 that it gains and loses."""
    users: SignedRows
    """The transpose: for each table row, the sequences that gain or lose it."""


def build_tree(states: States, q: int) -> Tree:
    """The tree of (n, N) states, in which 0 is each column's commonest state."""
    rows, columns = states.shape
    blocks = column_blocks(states)
    # Floats hold these counts and places exactly. Padding has the cost of a placed sequence.
    sizes = np.full(len(blocks) * BLOCK, _PLACED, np.float32)
    sizes[:rows] = np.count_nonzero(states, axis=1)
    order, places = np.empty(rows, np.int32), np.full(len(sizes), rows, np.float32)
    probes = np.where(states == 0, np.uint8(_UNMATCHED), states)
    count = _span(blocks, probes, sizes, sizes.copy(), order, places)
    parents = places[order].astype(np.int32)
    entry = np.uint16 if 2 * max(rows, columns * (q - 1)) < 2**16 else np.uint32
    changes, users = (
        SignedRows(np.zeros(length + 2, np.uint32), np.empty(count + 1, entry))
        for length in (rows, columns * (q - 1))
    )
    _list_changes(np.vstack([states[order], np.zeros_like(states[:1])]), parents, q, *changes)
    _transpose(*changes, *users)
    changes, users = (SignedRows(starts[:-1], entries[:-1]) for starts, entries in (changes, users))
    return Tree(order, parents, changes, users)


@kernel
def _span(
    blocks: States, probes: States, sizes: Floats, costs: Floats, order: Ints, parents: Floats
) -> int:
    """Prim's algorithm. An edge costs the table rows that only one of its ends has.

    Returns the cost of the tree. A placed sequence gets a size that keeps it from being chosen.
    """
    rows, n = probes.shape
    count, newest, size = 0, 0, _PLACED  # No edge to so large a sequence is ever taken.
    for place in range(rows):
        least, cheapest = _PLACED, 0
        for block in range(len(blocks)):
            first = block * BLOCK
            cost = v.load(sizes, first, BLOCK) + size
            for j in range(0, n, MAX_ROUND):
                at, length = (block * n + j) * BLOCK, min(MAX_ROUND, n - j)
                cost -= 2 * v.count_matches(blocks, at, probes, newest * n + j, length, BLOCK)
            old = v.load(costs, first, BLOCK)
            keep = v.at_least(cost, old)
            cost = keep * old + (1 - keep) * cost
            v.store(costs, first, cost)
            v.store(parents, first, keep * v.load(parents, first, BLOCK) + (1 - keep) * (place - 1))
            lowest = v.smallest(cost)
            if lowest < least:
                least, cheapest = lowest, first
        newest = cheapest
        while costs[newest] != least:
            newest += 1
        order[place], size = newest, sizes[newest]
        costs[newest], sizes[newest] = _PLACED, 2 * _PLACED
        count += int(least)
    return count


@kernel
def _list_changes(states: States, parents: Ints, q: int, starts: Ints, entries: Ints) -> None:
    # Writing always and advancing sometimes avoids branches that cannot be predicted.
    count = 0
    for row in range(len(parents)):
        for j in range(states.shape[1]):
            new, old = states[row, j], states[parents[row], j]
            entries[count] = 2 * (j * (q - 1) + new - 1)
            count += (new != old) & (new != 0)
            entries[count] = 2 * (j * (q - 1) + old - 1) + 1
            count += (new != old) & (old != 0)
        starts[row + 1] = count


@kernel
def _transpose(starts: Ints, entries: Ints, new_starts: Ints, new_entries: Ints) -> None:
    """A counting sort. Each array has one spare element at its end."""
    for k in range(len(entries) - 1):
        new_starts[entries[k] // 2 + 2] += 1
    for column in range(2, len(new_starts)):
        new_starts[column] += new_starts[column - 1]
    for row in range(len(starts) - 2):
        for k in range(starts[row], starts[row + 1]):
            column = entries[k] // 2 + 1
            new_entries[new_starts[column]] = 2 * row + entries[k] % 2
            new_starts[column] += 1
