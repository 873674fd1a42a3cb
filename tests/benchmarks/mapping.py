"""How many columns the mapping places correctly on the PSICOV families, and how fast it is.

python -m tests.benchmarks.mapping [--unrelated]
"""

import sys
import time
from collections import Counter
from contextlib import suppress
from dataclasses import replace

import numpy as np

from dca_core.errors import MappingError
from dca_core.io.alignments import read_alignment
from dca_core.io.structures import read_structure
from dca_core.structure.mapping import map_structure
from dca_core.structure.profile import chain_states
from dca_core.types.alignment import Alignment
from dca_core.types.alphabet import PROTEIN
from tests.needs import DATA
from tests.structure.made_up import mutated


def with_chain(structure, **changes):
    return replace(structure, models=((replace(structure.chains[0], **changes),),))


def trials(alignment, structure, rng):
    """Column k is residue k in each. A jump in the numbers hides that the chain is the query."""
    chain = structure.chains[0]
    own = chain_states(chain)
    hidden = with_chain(structure, numbers=chain.numbers + (chain.numbers > chain.numbers[0]))
    far = (alignment.states == own).sum(axis=1) <= 0.4 * (alignment.states > 0).sum(axis=1)
    changed = with_chain(hidden, sequence=PROTEIN.decode(mutated(own, 0.6, rng)))
    return {
        "as given": (alignment, structure),
        "by profile alone": (alignment, hidden),
        "no row over 40% identical": (Alignment.from_states(alignment.states[far]), hidden),
        "60% of the chain changed at random": (alignment, changed),
    }


def accuracy(families):
    tallies = {}
    rng = np.random.default_rng(0)
    for family in families:
        for name, (alignment, structure) in trials(*family, rng).items():
            tally = tallies.setdefault(name, Counter())
            try:
                residues = map_structure(alignment, structure).parts[0].residues
            except MappingError:
                residues = np.full(alignment.n_columns, -1)
                tally["families refused"] += 1
            right = int((residues == np.arange(len(residues))).sum())
            unmapped = int((residues < 0).sum())
            tally.update(right=right, unmapped=unmapped, wrong=len(residues) - right - unmapped)
    for name, tally in tallies.items():
        print(name, dict(tally))


def unrelated(families):
    """Each family against the structures of the next twelve."""
    accepted = []
    for k, (alignment, _) in enumerate(families):
        for _, structure in (families * 2)[k + 1 : k + 13]:
            with suppress(MappingError):
                map_structure(alignment, structure)
                accepted.append((alignment.name, structure.name))
    print(f"accepted {len(accepted)} of {12 * len(families)} foreign structures", accepted)


def speed():
    folder = DATA / "families/PF00071"
    states = read_alignment(folder / "PF00071.fasta.gz").states
    alignment = Alignment.from_states(np.resize(states, (20_000, states.shape[1])))
    structure = read_structure(folder / "5P21.pdb.gz")
    for call in ("first", "second"):
        start = time.perf_counter()
        map_structure(alignment, structure)
        print(f"20,000 x {alignment.n_columns}, {call} call: {time.perf_counter() - start:.2f} s")


def main():
    speed()
    families = [
        (read_alignment(path), read_structure(str(path).replace(".aln", ".pdb")))
        for path in sorted((DATA / "psicov").glob("*.aln.gz"))
    ]
    (unrelated if "--unrelated" in sys.argv else accuracy)(families)


if __name__ == "__main__":
    main()
