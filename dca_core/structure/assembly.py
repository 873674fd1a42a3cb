"""The copies that a file's biological assembly makes of its chains."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from dca_core.types.arrays import Floats
from dca_core.types.structure import Chain

if TYPE_CHECKING:
    import gemmi

_REACH = 30.0
"""In Å. Copies further than this from the file's chains, as most of a capsid is, are left out."""


def assembly_copies(parsed: "gemmi.Structure", chains: tuple[Chain, ...]) -> tuple[Chain, ...]:
    """The images of each chain in the first assembly that holds it, but for the chain itself."""
    owners = {span.subchain_id(): part.name for part in parsed[0] for span in part.subchains()}
    everything = np.concatenate([chain.coordinates for chain in chains])
    low, high = everything.min(axis=0) - _REACH, everything.max(axis=0) + _REACH
    copies = []
    for chain in chains:
        for number, move in enumerate(_moves(parsed, chain.name, owners), 1):
            moved = chain.coordinates @ move[:3, :3].T + move[:3, 3]
            if ((moved > low) & (moved < high)).all(axis=1).any():
                copies.append(replace(chain, coordinates=moved, copy=number))
    return tuple(copies)


def _moves(parsed: "gemmi.Structure", name: str, owners: dict[str, str]) -> list[Floats]:
    """(4, 4) transformations, in the frame of the file's coordinates."""
    for assembly in parsed.assemblies:
        every, own = [], []
        for generator in assembly.generators:
            matrices = [_matrix(operator.transform) for operator in generator.operators]
            rigid = [m for m in matrices if np.isfinite(m).all() and _is_rotation(m[:3, :3])]
            every += rigid
            if name in generator.chains or name in map(owners.get, generator.subchains):
                own += rigid
        if own:
            # An assembly may be built in a frame of its own, as those of viruses are.
            back = np.eye(4) if any(map(_is_identity, every)) else np.linalg.inv(every[0])
            distinct = {move.round(2).tobytes(): move for move in (back @ m for m in own)}
            return [move for move in distinct.values() if not _is_identity(move)]
    return []


def _matrix(transform: "gemmi.Transform") -> Floats:
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = transform.mat.tolist(), transform.vec.tolist()
    return matrix


def _is_rotation(matrix: Floats) -> bool:
    return bool(np.abs(matrix).max() < 2) and np.allclose(matrix @ matrix.T, np.eye(3), atol=0.05)


def _is_identity(move: Floats) -> bool:
    return np.allclose(move, np.eye(4), atol=0.01)
