"""The heavy atoms of a structure's polymer chains."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dca_core.types.alphabet import Alphabet
from dca_core.types.arrays import Floats, Ints


@dataclass(frozen=True, eq=False, kw_only=True)
class Chain:
    """L observed residues with A heavy atoms, at their first alternate location."""

    name: str
    """The author's chain name, which may be blank or long."""
    alphabet: Alphabet
    sequence: str
    """One letter a residue. A modified residue has its parent's letter, an unknown one X."""
    numbers: Ints
    """(L,) the author's residue numbers."""
    insertion_codes: tuple[str, ...]
    """Empty for a residue that has none."""
    atom_residues: Ints
    """(A,) the 0-based residue of each atom, ascending."""
    atom_names: NDArray[np.str_]
    coordinates: Floats
    """(A, 3) in Å."""
    copy: int = 0
    """0 for a chain of the file; from 1 up for its images in the biological assembly."""

    def label(self, residue: int) -> str:
        """Such as `A:52B`, or `52B` in a chain without a name."""
        number = f"{self.numbers[residue]}{self.insertion_codes[residue]}"
        return f"{self.name}:{number}" if self.name else number

    def atom(self, name: str) -> Floats:
        """(L, 3) the coordinates of the named atom in each residue; NaN where it is missing."""
        named = self.atom_names == name
        points = np.full((len(self.sequence), 3), np.nan)
        points[self.atom_residues[named]] = self.coordinates[named]
        return points


@dataclass(frozen=True, eq=False, kw_only=True)
class Structure:
    name: str
    """The file's name, without its folder."""
    models: tuple[tuple[Chain, ...], ...]
    """The chains of each model. Contacts are judged on the first."""
    assembly_copies: tuple[Chain, ...] = ()
    """Further chains that the biological assembly makes from the first model."""
    warnings: tuple[str, ...] = ()

    @property
    def chains(self) -> tuple[Chain, ...]:
        return self.models[0]

    def __repr__(self) -> str:
        chains = " ".join(f"{chain.name}:{len(chain.sequence)}" for chain in self.chains)
        return f"<Structure {self.name!r}: chains {chains}>"
