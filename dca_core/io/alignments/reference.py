"""Find the reference sequence and number its residues."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dca_core.errors import InputError
from dca_core.io.alignments.inserts import Matches
from dca_core.io.source import shorten
from dca_core.types.arrays import Bools, Ints

_RANGE = re.compile(r"/(\d{1,9})-(\d{1,9})(?!\d)")
_SPELLINGS: tuple[Callable[[str], list[str]], ...] = (
    lambda name: [name],
    lambda name: name.split()[:1],
    lambda name: re.split(r"[/|]", (name.split() or [""])[0]),
)


def find_reference(names: list[str], wanted: str | int | None) -> int:
    """The 0-based row with this name, first word or accession, or with this 1-based number."""
    if wanted is None:
        return 0
    if isinstance(wanted, str):
        wanted = wanted.strip().removeprefix(">")
        for spellings in _SPELLINGS:
            for row, name in enumerate(names):
                if wanted in spellings(name):
                    return row
        if not re.fullmatch(r"\d{1,9}", wanted):
            raise InputError(
                f"No sequence is named {shorten(wanted)}. The first is {shorten(names[0])}. "
                "Give a name from the file, or a row's number."
            )
    if not 1 <= int(wanted) <= len(names):
        raise InputError(f"The reference is row {wanted}, but must be from 1 to {len(names)}.")
    return int(wanted) - 1


def is_letter(codes: Ints) -> Bools:
    return ((codes | 32) >= ord("a")) & ((codes | 32) <= ord("z"))


@dataclass(frozen=True)
class Numbering:
    """The chain and the residue number at each place of the reference's row, inserts included."""

    row: bytes
    chains: Ints
    numbers: Ints
    warnings: list[str]

    def residues_outside(self, places: Ints) -> tuple[tuple[int, int, str], ...]:
        """The chain, number and letter of each residue that is at none of these places."""
        outside = is_letter(np.frombuffer(self.row, dtype=np.uint8))
        outside[places] = False
        return tuple(
            (int(self.chains[place]), int(self.numbers[place]), chr(self.row[place]).upper())
            for place in np.flatnonzero(outside)
        )


def number_residues(matches: Matches, name: str, chain_ends: Ints) -> Numbering:
    """Each chain starts at 1, or where a name like `RAS/5-160` says.

    `chain_ends` has the last match column, 0-based, of each chain but the last.
    """
    is_residue = is_letter(np.frombuffer(matches.reference_row, dtype=np.uint8))
    chains = np.searchsorted(matches.positions[chain_ends], np.arange(len(is_residue)))
    numbers = np.zeros(len(chains), dtype=int)
    ranges = _RANGE.findall(name.split(" ")[0])
    warnings = []
    for chain in range(len(chain_ends) + 1):
        own = is_residue[chains == chain]
        first, last = map(int, ranges[chain]) if chain < len(ranges) else (0, 0)
        if not 1 <= first <= last:  # A descending range is a reverse strand's place in a genome.
            first, last = 1, 0
        numbers[chains == chain] = np.cumsum(own) + first - 1
        if own.sum() < last - first + 1 and len(ranges) > len(chain_ends):
            warnings.append(
                f"The reference {shorten(name)} holds {own.sum()} of the {last - first + 1} "
                "residues that its name spans, so its residue numbers may be too low."
            )
    return Numbering(matches.reference_row, chains, numbers, warnings)
