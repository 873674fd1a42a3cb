"""The alignments that the benchmarks run on."""

import numpy as np

import dca_core as dca
from tests.needs import DATA

FAMILIES = {
    "PF00014": "families/PF00014/PF00014.fasta",
    "1a3aA": "psicov/1a3aA.aln.gz",
    "PF00071": "families/PF00071/PF00071.fasta.gz",
    "BLAT": "families/BLAT/BLAT_ECOLX.a2m.gz",
}


def family(name):
    path = DATA / FAMILIES.get(name, f"psicov/{name}.aln.gz")
    return dca.read_alignment(path, dca.ReadOptions(columns="all"))


def with_structure(folder):
    """The alignment and the structure in one folder of `families`."""
    return [*folder.glob("*.fasta*"), *folder.glob("*.a2m*")][0], next(folder.glob("*.pdb*"))


def psicov_names():
    return sorted(path.name.split(".")[0] for path in DATA.glob("psicov/*.aln.gz"))


def enlarged(rows, columns, seed=0):
    """A made-up alignment of any size, whose rows are about as far apart as real ones.

    Each stretch of 162 columns is a random row of PF00071, with a tenth of its states
    replaced by those of other rows.
    """
    rng, real = np.random.default_rng(seed), family("PF00071").states
    stretches = []
    for _ in range(-(-columns // real.shape[1])):
        own, other = real[rng.integers(len(real), size=(2, rows))]
        stretches.append(np.where(rng.random(own.shape) < 0.1, rng.permuted(other, axis=0), own))
    return dca.Alignment.from_states(np.hstack(stretches)[:, :columns])


def score_error(scores, optimum):
    """The largest error, as a share of the optimum's top score."""
    return float(np.abs(scores - optimum).max() / optimum.max())


def table(*headings):
    """Print the head of a Markdown table, and return a function that prints one row."""

    def row(*cells):
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)

    print()
    row(*headings)
    row(*["---"] * len(headings))
    return row
