"""Structures with known answers."""

import numpy as np
from Bio.SeqUtils import seq3

from dca_core.io.structures import read_structure


def atom(name, residue, number, xyz, chain="A", record="ATOM", alt=" ", element=None):
    x, y, z = xyz
    symbol = name[0] if element is None else element
    label = name if len(name) == 4 else f" {name}"
    return (
        f"{record:<6}    1 {label:<4}{alt}{residue:>3} {chain}{number:4d}    "
        f"{x:8.3f}{y:8.3f}{z:8.3f}  1.00  0.00          {symbol:>2}\n"
    )


def strand(sequence, chain="A", first=1, y=0.0, record="ATOM"):
    """Residue k has its Cα at (3.8 k, y, 0) and its Cβ 1 Å above. A `-` is left unobserved."""
    return "".join(
        atom(name, seq3(letter).upper(), first + k, (3.8 * k, y, z), chain, record)
        for k, letter in enumerate(sequence)
        if letter != "-"
        for name, z in (("CA", 0), ("CB", 1))
    )


def structure(*parts):
    return read_structure("".join(parts).encode())


def mutated(states, share, rng):
    """Each of this share of the residues changed to any other amino acid."""
    changed = states.copy()
    places = rng.permutation(len(states))[: round(share * len(states))]
    changed[places] = (states[places] - 1 + rng.integers(1, 20, len(places))) % 20 + 1
    return changed.astype(np.uint8)
