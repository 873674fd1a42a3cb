"""Find the reference sequence and number its residues."""

import re
from collections.abc import Callable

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


def number_residues(matches: Matches, name: str, chains: Ints) -> tuple[Ints, list[str]]:
    """(n,) the reference's residue number at each match column, and warnings about them.

    Inserts count. Each of the `chains`, (n,), starts at 1, or where a name like `RAS/5-160` says.
    """
    counts = np.cumsum(is_letter(np.frombuffer(matches.reference_row, dtype=np.uint8)))
    numbers = counts[matches.positions]
    n_chains = int(chains.max()) + 1
    totals = [0, *(numbers[chains <= k].max(initial=0) for k in range(n_chains - 1)), counts[-1]]
    ranges = _RANGE.findall(name.split(" ")[0])
    warnings = []
    for chain in range(n_chains):
        numbers[chains == chain] -= totals[chain]
        first, last = map(int, ranges[chain]) if chain < len(ranges) else (0, 0)
        if not 1 <= first <= last:  # A descending range is a reverse strand's place in a genome.
            continue
        numbers[chains == chain] += first - 1
        held = totals[chain + 1] - totals[chain]
        if held < last - first + 1 and len(ranges) == n_chains:
            warnings.append(
                f"The reference {shorten(name)} holds {held} of the {last - first + 1} residues "
                "that its name spans, so its residue numbers may be too low."
            )
    return numbers, warnings
