"""Distances between the residues that columns stand for: (N, N), in Å, NaN where unknown."""

from collections.abc import Callable, Iterable
from functools import wraps
from itertools import product
from weakref import WeakKeyDictionary

import numpy as np

from dca_core.structure.copies import Placed, copies_among
from dca_core.types.arrays import Floats, Ints
from dca_core.types.mapping import Mapping
from dca_core.types.settings import Atoms
from dca_core.types.structure import Chain

_BLOCK_RESIDUES = 64
_STAND_INS = ("CB", "CA", "C1'", "P")
"""The atom that stands for a residue under the `cb` rule: the first of these that it has."""


def _remembered(compute: Callable[[Mapping, Atoms], Floats]) -> Callable[..., Floats]:
    """Keep each result, read-only, while its mapping lives: every redraw asks for it again."""
    known: WeakKeyDictionary[Mapping, dict[Atoms, Floats]] = WeakKeyDictionary()

    @wraps(compute)
    def lookup(mapping: Mapping, atoms: Atoms = "heavy") -> Floats:
        results = known.setdefault(mapping, {})
        if atoms not in results:
            distances = compute(mapping, atoms)
            distances.flags.writeable = False
            results[atoms] = distances
        return results[atoms]

    return lookup


@_remembered
def column_distances(mapping: Mapping, atoms: Atoms = "heavy") -> Floats:
    """In the first model. Between two chains of the alignment, those of the closest copies."""
    chains = mapping.structure.chains + mapping.structure.assembly_copies
    return _in_model(
        mapping, [(part.chain, part.residues) for part in mapping.parts], chains, atoms
    )


@_remembered
def copy_distances(mapping: Mapping, atoms: Atoms = "heavy") -> Floats:
    """From each column to the other in the closest *other* copy of its chain, assembly included.

    NaN without copies, and between two chains of the alignment.
    """
    chains = mapping.structure.chains + mapping.structure.assembly_copies
    distances = _unknown(mapping)
    for part, span in zip(mapping.parts, _spans(mapping), strict=True):
        others = copies_among(part, (chain for chain in chains if chain is not part.chain))
        block = _closest(product([(part.chain, part.residues)], others), atoms)
        distances[span, span] = np.fmin(block, block.T)
    return distances


@_remembered
def model_distances(mapping: Mapping, atoms: Atoms = "heavy") -> Floats:
    """The least over all models but the first, such as an NMR ensemble's. NaN without others."""
    distances = _unknown(mapping)
    for model in mapping.structure.models[1:]:
        found = [
            copies_among(part, (chain for chain in model if chain.name == part.chain.name))
            for part in mapping.parts
        ]
        if all(found):
            placed = [same_name[0] for same_name in found]
            distances = np.fmin(distances, _in_model(mapping, placed, model, atoms))
    return distances


def residue_distances(a: Chain, in_a: Ints, b: Chain, in_b: Ints, atoms: Atoms) -> Floats:
    """(len(in_a), len(in_b)) between 0-based residues of two chains; NaN for the residue -1."""
    from scipy.spatial.distance import cdist

    distances = np.full((len(in_a), len(in_b)), np.nan)
    rows, columns = np.flatnonzero(in_a >= 0), np.flatnonzero(in_b >= 0)
    if not len(columns):
        return distances
    b_points, b_starts = _points(b, in_b[columns], atoms)
    for start in range(0, len(rows), _BLOCK_RESIDUES):
        block = rows[start : start + _BLOCK_RESIDUES]
        a_points, a_starts = _points(a, in_a[block], atoms)
        squares = np.minimum.reduceat(cdist(a_points, b_points, "sqeuclidean"), b_starts, axis=1)
        distances[np.ix_(block, columns)] = np.sqrt(np.minimum.reduceat(squares, a_starts))
    return distances


def _points(chain: Chain, residues: Ints, atoms: Atoms) -> tuple[Floats, Ints]:
    """The coordinates that count for these residues, and where each residue's start among them."""
    bounds = np.searchsorted(chain.atom_residues, np.arange(len(chain.sequence) + 1))
    if atoms == "cb":
        chosen = bounds[:-1].copy()
        for name in reversed(_STAND_INS):
            named = np.flatnonzero(chain.atom_names == name)
            chosen[chain.atom_residues[named]] = named
        return chain.coordinates[chosen[residues]], np.arange(len(residues))
    sizes = np.diff(bounds)[residues]
    starts = np.cumsum(sizes) - sizes
    chosen = np.repeat(bounds[residues] - starts, sizes) + np.arange(sizes.sum())
    return chain.coordinates[chosen], starts


def _in_model(
    mapping: Mapping, placed: list[Placed], chains: tuple[Chain, ...], atoms: Atoms
) -> Floats:
    distances = _unknown(mapping)
    spans = _spans(mapping)
    copies = [copies_among(part, chains) for part in mapping.parts] if len(spans) > 1 else []
    for a, first in enumerate(placed):
        distances[spans[a], spans[a]] = residue_distances(*first, *first, atoms)
        for b, second in enumerate(placed[:a]):
            pairs = [*product([first], copies[b]), *product(copies[a], [second])]
            # Where both chains are one molecule, a copy is not its own partner.
            if first[0] is not second[0]:
                pairs = [(one, other) for one, other in pairs if one[0] is not other[0]]
            block = _closest([(first, second), *pairs], atoms)
            distances[spans[a], spans[b]], distances[spans[b], spans[a]] = block, block.T
    return distances


def _closest(pairs: Iterable[tuple[Placed, Placed]], atoms: Atoms) -> Floats:
    least = np.array(np.nan)
    for first, second in pairs:
        least = np.fmin(least, residue_distances(*first, *second, atoms))
    return least


def _spans(mapping: Mapping) -> list[slice]:
    ends = np.cumsum([len(part.residues) for part in mapping.parts]).tolist()
    return [slice(start, end) for start, end in zip([0, *ends], ends, strict=False)]


def _unknown(mapping: Mapping) -> Floats:
    return np.full((len(mapping.labels),) * 2, np.nan)
