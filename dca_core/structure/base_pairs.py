"""The base pairs of an RNA, from its structure or from an `SS_cons` line."""

from collections import defaultdict

import numpy as np

from dca_core.types.alignment import Alignment
from dca_core.types.alphabet import RNA
from dca_core.types.arrays import Floats
from dca_core.types.mapping import ChainMapping, Mapping

_OPENER = {")": "(", ">": "<", "]": "[", "}": "{"}
_HYDROGEN_BONDS = {
    "GC": (("N1", "N3"), ("O6", "N4"), ("N2", "O2")),
    "AU": (("N1", "N3"), ("N6", "O4")),
    "GU": (("N1", "O2"), ("O6", "N3")),
}
_BOND_LENGTH = 3.6
_RING = ("C2", "C4", "C6")
_MAX_RISE = 2.0
"""In Å, of one base out of the other's plane. Stacked bases are 3.4 Å apart."""


def base_pairs(
    alignment: Alignment, mapping: Mapping | None = None
) -> frozenset[tuple[int, int]] | None:
    """The 0-based columns i < j that form Watson–Crick or wobble pairs.

    The structure decides for the columns whose bases it shows, and `SS_cons` for the others.
    None for a protein, and for an RNA with neither.
    """
    if alignment.alphabet != RNA:
        return None
    annotated = None if alignment.base_pairs is None else frozenset(alignment.base_pairs)
    if mapping is None:
        return annotated
    shown = ~np.isnan(_atoms(mapping, "C2")[:, 0])
    if not shown.any():
        return annotated
    unseen = {(i, j) for i, j in annotated or () if not (shown[i] and shown[j])}
    return frozenset(_observed_pairs(mapping) | unseen)


def bracket_pairs(line: str) -> list[tuple[int, int]]:
    """The 0-based places that a WUSS or dot-bracket line pairs. `A` and `a` mark a pseudoknot."""
    waiting = defaultdict(list)
    pairs = []
    for place, sign in enumerate(line):
        opener = _OPENER.get(sign, sign.upper())
        if opener == sign:
            waiting[sign].append(place)
        elif waiting[opener]:
            pairs.append((waiting[opener].pop(), place))
    return sorted(pairs)


def _observed_pairs(mapping: Mapping) -> set[tuple[int, int]]:
    letters = np.array(
        [p.chain.sequence[k] if k >= 0 else "-" for p in mapping.parts for k in p.residues]
    )
    ring = np.array([_atoms(mapping, name) for name in _RING])
    centres, normals = ring.mean(axis=0), np.cross(ring[1] - ring[0], ring[2] - ring[0])
    pairs = set()
    for (purine, pyrimidine), bonds in ((tuple(k), v) for k, v in _HYDROGEN_BONDS.items()):
        bonded = np.outer(letters == purine, letters == pyrimidine)
        for first, second in bonds:
            offsets = _atoms(mapping, first)[:, None] - _atoms(mapping, second)
            bonded &= np.linalg.norm(offsets, axis=2) < _BOND_LENGTH
        for i, j in np.argwhere(bonded).tolist():
            rise = min(
                abs((centres[j] - centres[i]) @ normals[k]) - _MAX_RISE * np.linalg.norm(normals[k])
                for k in (i, j)
            )
            if rise < 0:
                pairs.add((min(i, j), max(i, j)))
    return pairs


def _atoms(mapping: Mapping, name: str) -> Floats:
    """(N, 3) the named atom of each column's residue; NaN where there is none."""
    return np.concatenate([_part_atoms(part, name) for part in mapping.parts])


def _part_atoms(part: ChainMapping, name: str) -> Floats:
    return np.where(part.residues[:, None] >= 0, part.chain.atom(name)[part.residues], np.nan)
