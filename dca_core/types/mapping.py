"""Which residue of a structure stands for each column of an alignment."""

from dataclasses import dataclass
from functools import cached_property

from dca_core.types.arrays import Ints
from dca_core.types.structure import Chain, Structure


@dataclass(frozen=True, eq=False, kw_only=True)
class ChainMapping:
    """The n columns of one chain of the alignment, laid on one chain of the structure."""

    chain: Chain
    residues: Ints
    """(n,) each column's 0-based residue in `chain`, or -1 where it has none."""
    row: int
    """The row of the alignment that is closest to the chain."""
    identity: float
    """The share of mapped columns in which that row and the chain agree."""

    @property
    def coverage(self) -> float:
        return float((self.residues >= 0).mean())


@dataclass(frozen=True, eq=False, kw_only=True)
class Mapping:
    structure: Structure
    parts: tuple[ChainMapping, ...]
    """One for each chain of the alignment, in order."""
    warnings: tuple[str, ...] = ()

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """The structure's residue for each column, such as `A:52`; empty where unmapped."""
        return tuple(
            part.chain.label(residue) if residue >= 0 else ""
            for part in self.parts
            for residue in part.residues
        )

    @property
    def mapped_columns(self) -> int:
        return sum(int((part.residues >= 0).sum()) for part in self.parts)
