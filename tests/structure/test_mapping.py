from dataclasses import replace

import numpy as np
import pytest

from dca_core.errors import InputError, MappingError
from dca_core.io.alignments import read_alignment
from dca_core.io.examples import EXAMPLES
from dca_core.io.structures import read_structure
from dca_core.structure.mapping import describe_mapping, map_structure
from dca_core.structure.profile import chain_states
from dca_core.types.alignment import Alignment
from dca_core.types.alphabet import PROTEIN
from tests.structure.made_up import mutated, strand, structure


@pytest.fixture(scope="module")
def dhfr():
    return read_alignment(EXAMPLES["dhfr"].alignment)


def numbers(part):
    return [int(part.chain.numbers[k]) if k >= 0 else None for k in part.residues]


@pytest.mark.parametrize(
    ("key", "shape", "ends"),
    [
        ("dhfr", (4324, 158), ("A:1", "A:158")),
        ("trypsin", (1429, 223), ("E:16", "E:245")),
        ("rhomboid", (2603, 135), ("A:129", "A:271")),
    ],
)
def test_each_example_maps_whole(key, shape, ends):
    alignment = read_alignment(EXAMPLES[key].alignment)
    mapping = map_structure(alignment, read_structure(EXAMPLES[key].structure))
    assert (alignment.states.shape, mapping.mapped_columns) == (shape, shape[1])
    assert (mapping.labels[0], mapping.labels[-1]) == ends


def test_every_single_chain_family_maps_unaided(data):
    folders = [folder for folder in (data / "families").iterdir() if folder.name != "HisKA_RR"]
    assert len(folders) >= 13
    for folder in folders:
        (path,) = [*folder.glob("*.fasta*"), *folder.glob("*.a2m*")]
        mapping = map_structure(read_alignment(path), read_structure(next(folder.glob("*.pdb*"))))
        (part,) = mapping.parts
        assert min(part.identity, part.coverage) > 0.75, folder.name
        assert not mapping.warnings


def test_psicov_column_k_is_residue_k(data):
    paths = sorted((data / "psicov").glob("*.aln.gz"))
    assert len(paths) == 48
    for path in paths:
        found = read_structure(str(path).replace(".aln", ".pdb"))
        (part,) = map_structure(read_alignment(path), found).parts
        assert part.residues.tolist() == list(range(len(part.residues))), path.name


def test_a_chain_maps_when_no_row_is_over_40_percent_identical(dhfr):
    chain = dhfr.states[0]
    far = (dhfr.states == chain).sum(axis=1) <= 0.4 * (dhfr.states > 0).sum(axis=1)
    found = structure(strand("MGSSHHHHHHS" + dhfr.reference_sequence, first=-10))
    (part,) = map_structure(Alignment.from_states(dhfr.states[far]), found).parts
    assert part.identity <= 0.4
    assert np.mean(np.array(numbers(part)) == np.arange(1, 159)) > 0.95


@pytest.mark.parametrize("seed", range(5))
def test_a_chain_maps_when_60_percent_of_it_is_changed_at_random(dhfr, seed):
    sequence = PROTEIN.decode(mutated(dhfr.states[0], 0.6, np.random.default_rng(seed)))
    (part,) = map_structure(dhfr, structure(strand("GSH" + sequence, first=-2))).parts
    assert np.mean(np.array(numbers(part)) == np.arange(1, 159)) > 0.9


def test_unobserved_residues_stay_unmapped_and_shift_nothing(dhfr):
    hidden = {*range(5), *range(60, 85), 87, 88}
    sequence = "".join("-" if k in hidden else s for k, s in enumerate(dhfr.reference_sequence))
    (part,) = map_structure(dhfr, structure(strand(sequence))).parts
    assert numbers(part) == [None if k in hidden else k + 1 for k in range(158)]


def test_the_best_chain_is_chosen_unless_the_user_chooses(dhfr):
    other = PROTEIN.decode(dhfr.states[500]).replace("-", "")
    found = structure(
        strand("MKVLEWFGHIKL" * 9, "A"),
        strand(other[:80], "B"),
        strand(dhfr.reference_sequence, "C"),
    )
    (best,) = map_structure(dhfr, found).parts
    assert (best.chain.name, best.row, best.identity, best.coverage) == ("C", 0, 1, 1)
    chosen = map_structure(dhfr, found, chains=["b"], row=500)
    assert (chosen.parts[0].chain.name, chosen.parts[0].row) == ("B", 500)
    for options, message in [
        ({"chains": ["A"]}, "Chain A of structure does not match"),
        ({"chains": ["Z"]}, "no chain Z. Choose one of: A, B, C"),
        ({"chains": ["B", "C"]}, "2 chains were named"),
        ({"row": 4324}, "from 0 to 4323"),
    ]:
        with pytest.raises(InputError, match=message):
            map_structure(dhfr, found, **options)


def test_a_fragment_maps_with_a_warning_and_is_shown(dhfr):
    mapping = map_structure(dhfr, structure(strand(dhfr.reference_sequence[:50], first=101)))
    assert "Only 32% of the columns" in mapping.warnings[0]
    text = describe_mapping(dhfr, mapping)
    assert "50 of 158 columns mapped (32%), 100% identical to P0ABQ4.1" in text
    assert f"A:101 {dhfr.reference_sequence[:50]}---------- A:150" in text


def test_unrelated_structures_are_refused(data, dhfr):
    for path in sorted((data / "families").glob("*/*.pdb*")):
        if path.parent.name != "DHFR":
            with pytest.raises(MappingError, match=r"does not match|holds no protein"):
                map_structure(dhfr, read_structure(path))


def test_a_shuffled_chain_is_refused(dhfr):
    found = read_structure(EXAMPLES["dhfr"].structure)
    shuffled = np.random.default_rng(0).permutation(chain_states(found.chains[0]))
    chain = replace(found.chains[0], sequence=PROTEIN.decode(shuffled))
    with pytest.raises(MappingError, match="chance"):
        map_structure(dhfr, replace(found, models=((chain,),)))
