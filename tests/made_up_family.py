"""A small family with known answers: a hairpin whose facing residues vary together."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from Bio.SeqUtils import seq3

from dca_core.types.alphabet import PROTEIN

ATOMS = {
    "N": (-1.2, 0, 0.5),
    "CA": (0, 0, 0),
    "C": (1.2, 0, 0.5),
    "O": (1.2, 0, 1.7),
    "CB": (0, 0, -1.5),
}


@dataclass(frozen=True)
class MadeUpFamily:
    alignment: Path
    structure: Path
    true: list
    """The coupled pairs of 0-based columns that touch."""
    false: list
    """The coupled pairs that are far apart."""


def write_family(folder, *, columns=40, rows=500, name="hairpin", seed=0):
    """Column k is residue k + 101 of chain A."""
    rng = np.random.default_rng(seed)
    true = [(i, columns - 1 - i) for i in range(0, columns // 2 - 3, 2)]
    false = [(1, columns // 2 + 2), (3, columns // 2 - 1)]
    choices = rng.integers(0, 5, (rows, columns))
    for i, j in true + false:
        choices[:, j] = np.where(rng.random(rows) < 0.8, choices[:, i], choices[:, j])
    letters = np.array([rng.permutation(np.arange(1, 21))[:5] for _ in range(columns)])
    states = letters[np.arange(columns), choices]
    states[1:][rng.random((rows - 1, columns)) < 0.02] = 0
    sequences = [PROTEIN.decode(row) for row in states]
    family = MadeUpFamily(folder / f"{name}.fasta", folder / f"{name}.pdb", true, false)
    family.alignment.write_text("".join(f">seq{k}\n{s}\n" for k, s in enumerate(sequences, 1)))
    family.structure.write_text(_hairpin(sequences[0]))
    return family


def _hairpin(sequence):
    lines = []
    for k, letter in enumerate(sequence):
        along, back = min(k, len(sequence) - 1 - k), k >= len(sequence) / 2
        centre = np.array([3.6 * along, 4.4 * back, 4 * np.sin(along / 4)])
        for atom, offset in ATOMS.items():
            x, y, z = centre + np.array(offset) * (-1 if back else 1, 1, 1)
            lines.append(
                f"ATOM  {len(lines) + 1:5d}  {atom:<3s} {seq3(letter).upper()} A{k + 101:4d}    "
                f"{x:8.3f}{y:8.3f}{z:8.3f}  1.00  0.00           {atom[0]}"
            )
    return "\n".join([*lines, "END", ""])
