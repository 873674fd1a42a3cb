import numpy as np
import pandas as pd
import pytest

from dca_core.analysis.pipeline import Pipeline
from dca_core.errors import MappingError
from dca_core.io.alignments import read_alignment
from dca_core.io.structures import read_structure
from dca_core.structure.distances import column_distances, copy_distances, model_distances
from dca_core.structure.mapping import map_structure
from dca_core.types.alignment import ReadOptions
from dca_core.types.settings import Settings
from tests.structure.made_up import strand, structure

FIRST, SECOND = "MKWVCEFGHIYLNPQRSTDA", "YHCDWNAFRMEQPGLKTVIS"


def mapped(sequence, *parts, split=None):
    alignment = read_alignment(f">a\n{sequence}\n".encode(), ReadOptions(split=split))
    return map_structure(alignment, structure(*parts))


def test_pf00014_has_the_reference_distances(data):
    folder = data / "families/PF00014"
    alignment = read_alignment(folder / "PF00014.fasta")
    mapping = map_structure(alignment, read_structure(folder / "5PTI.pdb"))
    assert (alignment.report.sequences_read, alignment.states.shape) == (3090, (2393, 53))
    assert mapping.labels == tuple(f"A:{number}" for number in range(4, 57))
    reference = pd.read_csv(folder / "reference.csv")
    found = column_distances(mapping)[reference.i - 1, reference.j - 1]
    assert np.abs(found - reference.distance.to_numpy()).max() < 0.01


def test_cb_falls_back_to_ca_and_unmapped_columns_are_unknown():
    lines = strand(FIRST[:-1] + "-").splitlines(True)
    mapping = mapped(FIRST, *(line for line in lines if "CB  GLY" not in line))
    assert column_distances(mapping, "cb")[6, [5, 7]] == pytest.approx([3.8, np.hypot(3.8, 1)])
    assert column_distances(mapping, "heavy")[6, 7] == pytest.approx(3.8)
    assert np.isnan(column_distances(mapping)).all(axis=0).tolist() == [False] * 19 + [True]
    assert np.isnan(copy_distances(mapping)).all()
    assert np.isnan(model_distances(mapping)).all()


def test_copies_count_however_they_are_numbered_and_other_molecules_do_not():
    copy = strand("--" + FIRST[2:], "B", first=201, y=6)
    distances = copy_distances(mapped(FIRST, strand(FIRST), copy, strand(SECOND, "C", y=-4)))
    assert distances[5, 5] == pytest.approx(6)
    assert distances[0, 2] == distances[2, 0] == pytest.approx(np.hypot(7.6, 6))
    assert np.isnan(distances[0, 1])


def test_other_models_give_their_closest_distance(data):
    found = read_structure(data / "formats/nmr_2OFG.cif")
    mapping = map_structure(read_alignment(found.chains[0].sequence.encode()), found)
    carbons = [model[0].atom("CB") for model in found.models[1:]]
    wanted = min(np.linalg.norm(points[3] - points[60]) for points in carbons)
    assert model_distances(mapping, "cb")[3, 60] == pytest.approx(wanted)
    assert wanted != pytest.approx(column_distances(mapping, "cb")[3, 60])


def test_two_chains_take_their_closest_copies():
    parts = strand(FIRST), strand(SECOND, "B", y=40), strand(SECOND, "C", y=5)
    mapping = mapped(FIRST + SECOND, *parts, strand(FIRST, "D", y=-50), split=20)
    assert [part.chain.name for part in mapping.parts] == ["A", "C"]
    assert column_distances(mapping)[3, 23] == column_distances(mapping)[23, 3] == pytest.approx(5)


def test_two_domains_may_share_a_chain_but_not_its_residues():
    mapping = mapped(FIRST + SECOND, strand(FIRST + "GG" + SECOND), split=20)
    assert column_distances(mapping)[19, 20] == pytest.approx(3 * 3.8)
    twice = mapped(FIRST * 2, strand(FIRST), strand(FIRST, "B", y=7), split=20)
    assert column_distances(twice)[0, 20] == pytest.approx(7)
    with pytest.raises(MappingError, match="same residues"):
        mapped(FIRST * 2, strand(FIRST), split=20)


def test_the_kinases_first_columns_have_a_copy(data):
    folder = data / "families/HisKA_RR"
    alignment = read_alignment(folder / "HisKA_RR.fasta.gz", ReadOptions(column_range=(1, 87)))
    mapping = map_structure(alignment, read_structure(folder / "3DGE.pdb.gz"))
    assert mapping.parts[0].chain.name in "AB"
    assert ((copy_distances(mapping) < 5) & (column_distances(mapping) > 8.5)).sum() > 20


def test_the_kinase_meets_its_regulator_where_the_couplings_say(data):
    folder = data / "families/HisKA_RR"
    alignment = read_alignment(folder / "HisKA_RR.fasta.gz", ReadOptions(split=87))
    mapping = map_structure(alignment, read_structure(folder / "3DGE.pdb.gz"))
    ranking = Pipeline(alignment).fit(Settings(), mapping=mapping).ranking()
    top = ranking[ranking.between_chains][:10]
    assert {*zip(top.i[:2] + 1, top.j[:2] + 1, strict=True)} == {(22, 102), (18, 99)}
    assert (top.distances[:2] < 4).all()
    assert top.true.all()
