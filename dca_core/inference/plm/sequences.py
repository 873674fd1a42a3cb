"""An alignment prepared for the gradient kernel."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dca_core.accelerate.workers import Workers
from dca_core.inference.frequencies import site_frequencies
from dca_core.inference.plm.layout import LANES, tile_count
from dca_core.inference.plm.tree import Tree, build_tree
from dca_core.types.alphabet import GAP
from dca_core.types.arrays import Ints, States

CHUNK = 2800
"""Sequences in a tree. One slice of their residuals fits in a core's cache."""
_PADDING = 255


class Chunk(NamedTuple):
    tree: Tree
    rows: Ints
    """The alignment's rows, in the tree's order."""
    states: States
    """(tiles, n, LANES); the lanes past the last column are unobserved."""


class Sequences:
    """The part of the preparation that holds for any weights and any λ.

    Each column's states are renamed, commonest first. If gaps are missing data they come last.
    """

    def __init__(
        self,
        states: States,
        q: int,
        gaps_missing: bool,
        workers: Workers,
        poll: Callable[[float], None] | None = None,
    ) -> None:
        rows, self.n_columns = states.shape
        self.q, self.gaps_missing = q, gaps_missing
        self.outcomes = q - gaps_missing
        self.tiles = tile_count(self.n_columns)
        shares = site_frequencies(states, np.ones(rows), q)
        if gaps_missing:
            shares[:, GAP] = -1
        self.letters = np.argsort(-shares, axis=1, kind="stable")
        """(N, q) the alignment's state for each of ours."""
        ranks = np.argsort(self.letters, axis=1).astype(np.uint8)
        self.gaps = np.pad(ranks[:, GAP], (0, LANES))
        """Our state for the gap in each column, padded for the last tile."""
        self.states = np.empty_like(states)
        for j in range(self.n_columns):
            self.states[:, j] = ranks[j].take(states[:, j])
        # Sorting by the columns that split the family most evenly brings relatives together.
        splitting = np.argsort(-np.sort(shares, axis=1)[:, -2], kind="stable")[:32]
        order = np.lexsort(self.states[:, splitting[::-1]].T)
        parts = np.array_split(order, -(-rows // CHUNK))
        self.chunks = workers.map(lambda k: self._chunk(parts[k]), len(parts), poll)

    def _chunk(self, rows: Ints) -> Chunk:
        tree = build_tree(self.states[rows], self.q)
        rows = rows[tree.order]
        padded = np.full((len(rows), self.tiles * LANES), _PADDING, np.uint8)
        padded[:, : self.n_columns] = self.states[rows]
        tiled = padded.reshape(len(rows), self.tiles, LANES).transpose(1, 0, 2)
        return Chunk(tree, rows, np.ascontiguousarray(tiled))

    @property
    def nbytes(self) -> int:
        entries = sum(chunk.tree.changes.entries.nbytes for chunk in self.chunks)
        return 2 * (entries + self.states.nbytes)
