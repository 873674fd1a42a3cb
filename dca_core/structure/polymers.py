"""Pick the polymer chains out of a model that gemmi has parsed."""

from functools import cache
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from dca_core.types.alphabet import PROTEIN, RNA, Alphabet
from dca_core.types.structure import Chain

if TYPE_CHECKING:
    import gemmi

_FORCE_FIELD_NAMES = {
    "H": "HID HIE HIP HSD HSE HSP HISD HISE HISH",
    "C": "CYX CYM CYS2",
    "D": "ASH ASPH",
    "E": "GLH GLUH",
    "K": "LYN LYSH",
}
_BASE_NAMES = {"ADE": "A", "CYT": "C", "GUA": "G", "URA": "U", "THY": "U", "GTP": "G", "GDP": "G"}
_BONDS = (("C", "N", 2.0), ("O3'", "P", 2.2), ("CA", "CA", 4.2))
"""The atom of one residue, that of the next, and the most Å between them if they are linked."""


class _Residue(NamedTuple):
    alphabet: Alphabet
    letter: str
    number: int
    insertion_code: str
    atoms: dict[str, list[float]]
    is_certain: bool
    """False for a HETATM group, which may be a ligand."""


def polymer_chains(model: "gemmi.Model") -> tuple[Chain, ...]:
    """Each protein or nucleic-acid chain, with its heavy atoms, under a name of its own."""
    runs: list[tuple[str, list[_Residue]]] = []
    latest: dict[str, list[_Residue]] = {}
    for part in model:
        for segment, members in groupby(part, key=lambda residue: residue.segment):
            name = part.name or segment
            # Alternate locations may hold different amino acids under one number.
            firsts = (next(same) for _, same in groupby(members, key=lambda r: str(r.seqid)))
            found = _without_ligands(list(filter(None, map(_residue, firsts))))
            for _, group in groupby(found, key=lambda residue: residue.alphabet):
                run = list(group)
                if name in latest and _continues(latest[name][-1], run[0]):
                    latest[name] += run
                else:
                    latest[name] = run
                    runs.append((name, run))
    chains: dict[str, Chain] = {}
    for name, run in runs:
        if len(run) > 1:
            unique, count = name, 1
            while unique in chains:
                count += 1
                unique = f"{name}{count}"
            chains[unique] = _chain(unique, run)
    return tuple(chains.values())


def _continues(last: _Residue, first: _Residue) -> bool:
    """TER also marks breaks within a chain. Where the numbers start again, it is a new chain."""
    ascends = (first.number, first.insertion_code) > (last.number, last.insertion_code)
    return ascends and first.alphabet == last.alphabet


@cache
def _identify(name: str) -> tuple[Alphabet | None, str]:
    """The alphabet and the parent's letter that a residue's name gives away."""
    import gemmi

    for letter, names in _FORCE_FIELD_NAMES.items():
        if name in names.split():
            return PROTEIN, letter
    base = name.removeprefix("R").rstrip("35")
    if name in _BASE_NAMES or base in ("A", "C", "G", "U", "T", "DA", "DC", "DG", "DT"):
        return RNA, _BASE_NAMES.get(name, base[-1].replace("T", "U"))
    known = gemmi.find_tabulated_residue(name)
    letter = known.one_letter_code.upper().strip() or "X" if known else "X"
    if known and known.is_amino_acid():
        return PROTEIN, letter
    if known and known.is_nucleic_acid():
        return RNA, letter.replace("T", "U")
    return None, "X"


def _residue(residue: "gemmi.Residue") -> _Residue | None:
    if residue.is_water() or residue.seqid.num is None:
        return None
    atoms: dict[str, list[float]] = {}
    location = next((atom.altloc for atom in residue if atom.has_altloc()), None)
    for atom in residue:
        if atom.has_altloc() and atom.altloc != location:
            continue
        name = atom.name.replace("*", "'")
        # Without an element column, a hydrogen named HG11 or HE would pass for a metal.
        if not atom.is_hydrogen() and not name.lstrip("0123456789").startswith(("H", "D")):
            atoms.setdefault(name, atom.pos.tolist())
    alphabet, letter = _identify(residue.name)
    is_known = alphabet is not None and residue.name not in ("GTP", "GDP")
    if alphabet is None and "CA" in atoms and ("N" in atoms or "C" in atoms):
        alphabet = PROTEIN
    elif alphabet is None and {"C1'", "C4'", "O3'"} <= atoms.keys():
        alphabet = RNA
    if alphabet is None or not atoms:
        return None
    is_certain = (is_known and residue.het_flag != "H") or residue.entity_type.name == "Polymer"
    seqid = residue.seqid
    return _Residue(alphabet, letter, seqid.num, seqid.icode.strip(), atoms, is_certain)


def _without_ligands(residues: list[_Residue]) -> list[_Residue]:
    """A modified residue is bonded to a neighbour, and a free amino acid or nucleotide is not."""
    return [
        residue
        for k, residue in enumerate(residues)
        if residue.is_certain
        or (k > 0 and _linked(residues[k - 1], residue))
        or (k + 1 < len(residues) and _linked(residue, residues[k + 1]))
    ]


def _linked(first: _Residue, second: _Residue) -> bool:
    return any(
        np.linalg.norm(np.subtract(first.atoms[a], second.atoms[b])) < most
        for a, b, most in _BONDS
        if a in first.atoms and b in second.atoms
    )


def _chain(name: str, residues: list[_Residue]) -> Chain:
    sizes = [len(residue.atoms) for residue in residues]
    return Chain(
        name=name,
        alphabet=residues[0].alphabet,
        sequence="".join(residue.letter for residue in residues),
        numbers=np.array([residue.number for residue in residues]),
        insertion_codes=tuple(residue.insertion_code for residue in residues),
        atom_residues=np.repeat(np.arange(len(residues)), sizes),
        atom_names=np.array([name for residue in residues for name in residue.atoms]),
        coordinates=np.array([xyz for residue in residues for xyz in residue.atoms.values()]),
    )
