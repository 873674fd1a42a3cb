import re

import numpy as np
import pytest

from dca_core.errors import InputError
from dca_core.io.structures import read_structure
from tests.io.damage import damaged
from tests.structure.made_up import atom, strand, structure

MIRROR_IN_Y = """\
REMARK 350 BIOMOLECULE: 1
REMARK 350 APPLY THE FOLLOWING TO CHAINS: A
REMARK 350   BIOMT1   1  1.000000  0.000000  0.000000        0.00000
REMARK 350   BIOMT2   1  0.000000  1.000000  0.000000        0.00000
REMARK 350   BIOMT3   1  0.000000  0.000000  1.000000        0.00000
REMARK 350   BIOMT1   2  1.000000  0.000000  0.000000        0.00000
REMARK 350   BIOMT2   2  0.000000 -1.000000  0.000000        6.00000
REMARK 350   BIOMT3   2  0.000000  0.000000 -1.000000        0.00000
"""
BARE_CIF = """data_model
loop_
_atom_site.group_PDB
_atom_site.label_atom_id
_atom_site.label_comp_id
_atom_site.auth_asym_id
_atom_site.auth_seq_id
_atom_site.Cartn_x
_atom_site.Cartn_y
_atom_site.Cartn_z
ATOM CA MET long -1 0 0 0
ATOM CA LYS long 0 3.8 0 0
"""


def sequences(found):
    return {chain.name: chain.sequence for chain in found.chains}


@pytest.fixture
def real(data):
    return lambda name: read_structure(data / "formats" / name)


def test_real_files_keep_their_peculiarities(real):
    assert real("mse_1A8O.pdb").chains[0].sequence.startswith("MDIRQGPKEPF")
    assert real("negative_1o1z.pdb").chains[0].label(0) == "A:-3"
    trypsin = real("icode_1GBT.cif").chains[0]
    assert "A:184A" in map(trypsin.label, range(223))
    ensemble = real("nmr_1LCD.pdb")
    assert [chain.alphabet.name for chain in ensemble.chains] == ["rna", "rna", "protein"]
    assert (len(ensemble.models), ensemble.warnings) == (3, ())
    assert "Only Cα" in real("ca_only_1lzh.pdb.gz").warnings[0]
    assert "23 of its 188 residues" in real("alphafold_A0A009DXE7.cif").warnings[0]
    assert "predicted" in real("colabfold_HIV_protease_dimer.pdb").warnings[0]


def test_hydrogens_and_later_alternate_locations_are_left_out():
    chain = structure(
        strand("M"),
        atom("CA", "SER", 2, (3.8, 0, 0)),
        atom("OG", "SER", 2, (1, 1, 1), alt="A"),
        atom("OG", "SER", 2, (2, 2, 2), alt="B"),
        atom("CA", "THR", 2, (3.9, 0, 0), alt="C"),
        atom("DG", "SER", 2, (3, 3, 3)),
        atom("HG11", "SER", 2, (4, 4, 4), element=""),
    ).chains[0]
    assert chain.atom_names.tolist() == ["CA", "CB", "CA", "OG"]
    assert chain.atom("OG")[1].tolist() == [1, 1, 1]


def test_modified_residues_stay_and_ligands_go():
    found = structure(
        strand("MK"),
        atom("CA", "SEP", 3, (7.6, 0, 0), record="HETATM"),
        atom("CA", "HIE", 4, (11.4, 0, 0)),
        "TER\n",
        atom("CA", "TRP", 5, (30, 0, 0), record="HETATM"),
        atom("CA", "CA", 6, (14, 0, 0), record="HETATM", element="CA"),
        atom("O", "HOH", 7, (15, 0, 0), record="HETATM"),
    )
    assert sequences(found) == {"A": "MKSH"}


def test_ter_ends_a_chain_only_where_the_numbers_start_again():
    parts = strand("MKV", " "), "TER\n", strand("LE", " ", 9), "TER\n", strand("MKV", " ", y=9)
    assert sequences(structure(*parts)) == {"": "MKVLE", "2": "MKV"}


def test_unnamed_chains_take_their_segments_names():
    lines = [
        line[:72] + segment + line[76:]
        for segment in ("PROA", "PROB")
        for line in strand("MKV", " ").splitlines(True)
    ]
    assert sequences(structure(*lines)) == {"PROA": "MKV", "PROB": "MKV"}


def test_old_files_with_line_numbers_are_read():
    lines = [f"{line[:72]}1ABC{k:4d}\n" for k, line in enumerate(strand("MKV").splitlines(), 98)]
    assert sequences(structure(*lines)) == {"A": "MKV"}


def test_an_mmcif_with_few_columns_is_read():
    chain = structure(BARE_CIF).chains[0]
    assert (chain.sequence, chain.label(0)) == ("MK", "long:-1")


def test_the_assembly_adds_copies():
    (copy,) = structure(MIRROR_IN_Y, strand("MKV"), strand("LE", "B")).assembly_copies
    assert (copy.name, copy.copy, copy.atom("CB")[0].tolist()) == ("A", 1, [0, 6, -1])


@pytest.mark.parametrize(
    ("method", "models", "copies"), [("X-RAY DIFFRACTION", 1, 1), ("SOLUTION NMR", 2, 0)]
)
def test_far_apart_models_of_a_crystal_are_copies(method, models, copies):
    frames = [f"MODEL        {k}\n{strand('MKV', y=10 * k)}ENDMDL\n" for k in (1, 2)]
    found = structure(f"EXPDTA    {method}\n", *frames)
    assert (len(found.models), len(found.assembly_copies)) == (models, copies)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (">a\nMKVL\n", "sequences, not a structure"),
        ("HEADER    HYDROLASE\nEND\n", "No atoms"),
        (atom("O", "HOH", 1, (0, 0, 0), record="HETATM"), "no protein or nucleic-acid chain"),
        (strand("MKV")[:-40], "PDB file is damaged or cut short"),
        (strand("MKV").replace("   3.800", "********"), "coordinates"),
        (BARE_CIF[:-4], "mmCIF file is damaged or cut short"),
        (BARE_CIF.replace("3.8", "?"), "coordinates"),
        ("<html><body>404</body></html>", "a web page, not a structure"),
    ],
)
def test_refusal_names_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        structure(text)


@pytest.mark.parametrize("name", ["mse_1A8O.pdb", "icode_1GBT.cif"])
def test_a_damaged_file_is_read_or_refused(data, name):
    text = (data / "formats" / name).read_text()
    short = re.sub(r"(?m)^ATOM +\d{3,} .*\n", "", text).encode()
    outcomes = set()
    for seed in range(200):
        try:
            found = read_structure(damaged(short, np.random.default_rng(seed)))
            outcomes.add(all(np.isfinite(chain.coordinates).all() for chain in found.chains))
        except InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}
