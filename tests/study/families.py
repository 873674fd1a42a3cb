"""Small families cut from the bundled examples, with their real structures."""

import shutil

from dca_core.io.alignments import read_alignment
from dca_core.io.examples import EXAMPLES

HEADER = "name,alignment,structure\n"


def write_family(folder, stem, *, example="dhfr", first=0, columns=36, rows=300):
    """Write `stem`.fasta beside the example's structure, and return the two file names."""
    source = EXAMPLES[example]
    alignment = read_alignment(source.alignment)
    states = alignment.states[:rows, first : first + columns]
    records = (f">s{k}\n{alignment.alphabet.decode(row)}\n" for k, row in enumerate(states))
    (folder / f"{stem}.fasta").write_text("".join(records))
    shutil.copy(source.structure, folder)
    return f"{stem}.fasta", source.structure.name


def write_manifest(folder, count=2, more=""):
    """A manifest of families f0, f1, ... whose depth falls along it, and then the `more` lines."""
    lines = [
        ",".join([f"f{k}", *write_family(folder, f"f{k}", first=8 * k, rows=700 - 90 * k)]) + "\n"
        for k in range(count)
    ]
    path = folder / "families.csv"
    path.write_text(HEADER + "".join(lines) + more, encoding="utf-8")
    return path
