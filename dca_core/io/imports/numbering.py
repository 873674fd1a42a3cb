"""Work out which column each of a file's positions means. Programs count in different ways."""

import numpy as np

from dca_core.errors import InputError
from dca_core.io.imports.formats import Pairs, Site
from dca_core.types.alignment import Alignment
from dca_core.types.alphabet import RNA
from dca_core.types.arrays import Ints

_MIN_AGREEMENT = 0.9

_Numbering = dict[Site, int]
"""The 0-based column of each position."""


def find_columns(pairs: Pairs, alignment: Alignment) -> tuple[Ints, list[str]]:
    """The 0-based column of each of `pairs.sites`, or -1, and warnings about the choice."""
    warnings: list[str] = []
    if pairs.letters:
        numbering = _by_letters(pairs, alignment)
    else:
        numbering = _by_size(pairs, alignment, warnings)
    return np.array([numbering.get(site, -1) for site in pairs.sites]), warnings


def _counted(numbers: Ints, segments: Ints | int = 0) -> _Numbering:
    sites = zip(np.broadcast_to(segments, len(numbers)).tolist(), numbers.tolist(), strict=True)
    return {site: column for column, site in enumerate(sites) if site[1] > 0}


def _numberings(alignment: Alignment) -> dict[str, _Numbering]:
    numbers, chains = alignment.reference_numbers, alignment.column_chains
    has_residue = numbers > 0
    # The place of each residue in the whole reference, inserts included, over all chains.
    every = sorted(
        [*zip(chains[has_residue].tolist(), numbers[has_residue].tolist(), strict=True)]
        + [(chain, number) for chain, number, _ in alignment.unmodelled_residues]
    )
    places = {site: place for place, site in enumerate(every, 1)}
    in_sequence = [places.get(site, 0) for site in zip(chains, numbers, strict=True)]
    return {
        "model columns": _counted(np.arange(1, alignment.n_columns + 1)),
        "columns of the alignment's file": _counted(alignment.source_columns),
        "residue numbers of the reference": _counted(numbers, chains),
        "places in the reference": _counted(np.array(in_sequence)),
        "columns in which the reference has a residue": _counted(
            np.where(has_residue, np.cumsum(has_residue), 0)
        ),
    }


def _by_letters(pairs: Pairs, alignment: Alignment) -> _Numbering:
    """The numbering under which most of the file's letters are the reference's."""
    reference = alignment.reference_sequence
    letters = pairs.letters
    if alignment.alphabet == RNA:
        letters = {site: letter.replace("T", "U") for site, letter in letters.items()}
    options = list(_numberings(alignment).values())
    # The other program may have been told of another first residue.
    shift = pairs.sites[0][1] - 1
    options += [{(s, n + shift): column for (s, n), column in o.items()} for o in options]

    def tally(numbering: _Numbering) -> tuple[int, int]:
        found = [(letters[s], reference[numbering[s]]) for s in letters if s in numbering]
        return sum(a == b for a, b in found), sum(b != "-" for _, b in found)

    best = max(options, key=lambda numbering: tally(numbering)[0])
    agreeing, compared = tally(best)
    expected = min(len(letters), len(reference) - reference.count("-"))
    if agreeing < _MIN_AGREEMENT * compared or 2 * agreeing < expected:
        raise InputError(
            f"Only {agreeing} of the {len(letters)} residues that the file names are those of "
            f"{alignment.names[alignment.reference]}. Give the alignment that the scores came "
            "from, with the other program's focus sequence as the reference."
        )
    return best


def _by_size(pairs: Pairs, alignment: Alignment, warnings: list[str]) -> _Numbering:
    """Without letters, the file must have as many positions as a numbering has, or list a few."""
    lowest, highest = pairs.sites[0][1], pairs.sites[-1][1]
    if lowest < 1:
        raise InputError(f"The file has a position {lowest}, but they must count from 1. Add 1.")
    numberings = _numberings(alignment)
    sizes = {how: max((n for _, n in found), default=0) for how, found in numberings.items()}
    sizes["places in the reference"] = int(np.count_nonzero(alignment.reference_numbers)) + len(
        alignment.unmodelled_residues
    )
    dropped = alignment.report.dropped_columns
    sizes["columns of the alignment's file"] = (
        alignment.n_columns + sum(dropped.values()) - dropped.get("insert", 0)
    )
    # A list of the best pairs need not reach the last column. One of all pairs does.
    is_whole = len(pairs.scores) >= highest * (highest - 1) // 2
    fitting = [
        how for how, size in sizes.items() if size == highest or (size > highest and not is_whole)
    ]
    if not fitting:
        raise InputError(
            f"The scores are for {highest} positions, but {alignment.name} has "
            f"{alignment.n_columns} columns. Give the alignment that they came from, with the "
            "same choice of columns."
        )
    if fitting[0] != "model columns" or highest < alignment.n_columns:
        warnings.append(f"The file names no residues. Its positions were read as {fitting[0]}.")
    return numberings[fitting[0]]
