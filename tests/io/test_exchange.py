"""Exports, and imports of them and of other programs' layouts."""

from dataclasses import replace

import numpy as np
import pytest

from dca_core.analysis.pipeline import Pipeline
from dca_core.errors import InputError, UnavailableScoreError
from dca_core.io.alignments import read_alignment
from dca_core.io.exports import EXPORTS
from dca_core.io.imports import import_scores
from dca_core.io.structures import read_structure
from dca_core.structure.mapping import map_structure
from dca_core.types.alignment import ReadOptions
from dca_core.types.settings import Settings
from tests.io.damage import RESAVED, damaged
from tests.made_up_family import write_family

READABLE = {
    "csv": "CSV",
    "ekeberg": "Ekeberg",
    "plmc": "plmc",
    "ccmpred": "CCMpred",
    "rr": "CASP RR",
}
GAPPED = b">a/11-16\nmKV-LEW\n>b\n.RVALDW\n"
"""Columns 0 to 5 are K12, V13, a gap, L14, E15 and W16."""


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    family = write_family(tmp_path_factory.mktemp("family"))
    alignment = read_alignment(family.alignment.read_bytes().replace(b">seq1\n", b">seq1/5-44\n"))
    mapping = map_structure(alignment, read_structure(family.structure))
    return Pipeline(alignment).fit(Settings.from_preset(method="mf", score="cn"), mapping=mapping)


def lines(key, run, ranking=None):
    return EXPORTS[key].write(run, ranking).decode().splitlines()


def test_each_format_has_its_layout(run):
    score, letters = run.scores()[0, 1], run.alignment.reference_sequence
    assert lines("ekeberg", run)[0] == f"1,2,{score:.8g}"
    assert lines("plmc", run)[0] == f"5 {letters[0]} 6 {letters[1]} 0 {score:.6f}"
    assert len(lines("csv", run)) == 1 + len(lines("plmc", run)) == 1 + 40 * 39 // 2
    assert all(line.endswith("\t") for line in lines("ccmpred", run))
    matrix = np.loadtxt(lines("ccmpred", run))
    assert matrix[np.triu_indices(40, 1)].min() == matrix.diagonal().max() == 0
    best, rr = run.ranking(), lines("rr", run)
    assert rr[rr.index("MODEL 1") + 1 :][:2] == [
        letters,
        f"{best.i[0] + 1} {best.j[0] + 1} 0 8 1.00000000",
    ]
    assert (rr[0], rr[-1]) == ("PFRMAT RR", "END")


@pytest.mark.parametrize(("key", "mark"), [("pymol", "resi {} "), ("chimerax", "/A:{}@CA")])
def test_scripts_draw_the_top_n_or_the_pairs_given(run, key, mark):
    def drawn(ranking):
        return [line for line in lines(key, run, ranking) if line.startswith("distance")]

    ranking = run.ranking()
    assert [len(drawn(part)) for part in (None, ranking, ranking[:70])] == [40, 40, 70]
    (line,) = drawn(ranking[:1])
    assert all(mark.format(column + 101) in line for column in (ranking.i[0], ranking.j[0]))
    (unjudged,) = drawn(run.with_mapping(None).ranking()[:1])
    assert mark.format(ranking.i[0] + 5) in unjudged


@pytest.mark.parametrize("key", ["rr", "pymol", "chimerax"])
def test_names_never_become_lines_of_their_own(run, key):
    name = 'x";\nquit\n.pdb'
    odd = replace(run, alignment=replace(run.alignment, name=name))
    odd = odd.with_mapping(
        replace(run.mapping, structure=replace(run.mapping.structure, name=name))
    )
    assert not any(line.startswith("quit") for line in lines(key, odd))


@pytest.mark.parametrize("key", READABLE)
def test_an_export_comes_back_in_the_same_order_however_it_is_saved(run, key):
    text, ranking = EXPORTS[key].write(run).decode(), run.ranking()
    for how, save in RESAVED.items():
        back = import_scores(save(text), run.alignment)
        assert (back.imported.format, back.fit_warnings) == (READABLE[key], ()), how
        assert np.corrcoef(back.scores()[ranking.i, ranking.j], ranking.scores)[0, 1] > 0.999999
    assert back.b_eff == run.b_eff


def test_an_imported_run_gives_every_export_but_the_model(run):
    imported = import_scores(b"1,9,0.5\n2,40,0.25\n", run.alignment).with_mapping(run.mapping)
    assert lines("ekeberg", imported) == ["1,9,0.5", "2,40,0.25"]
    for export in EXPORTS.values():
        if export.needs_model:
            with pytest.raises(UnavailableScoreError):
                export.write(imported)
        else:
            assert b"nan" not in export.write(imported).lower()


@pytest.mark.parametrize(
    "text",
    [
        "12 K 14 L 0 0.5\n13 V 16 W 0 0.25\n",
        "2 K 4 L 0 0.5\n3 V 6 W 0 0.25\n",
        "101 K 103 L 0 0.5\n102 V 105 W 0 0.25\n",
        "1 - 4 - 0 0.5\n2 - 6 - 0 0.25\n",
        "i,A_i,j,A_j,fn,cn,probability\n12,K,14,L,0,0.5,1\n13,V,16,W,0,0.25,1\n",
        ",i,A_i,j,A_j,cn\n0,12,K,14,L,0.5\n1,13,V,16,W,0.25\n",
        "1;4;0,5\n2;6;0,25\n",
        "4 1 5e-1\n1 4 5e-1\n2 6 0.25\n",
        "PFRMAT RR\nMODEL 1\nMKVLEW\n2 4 0 8 0.5\n3 6 0 8 0.25\nEND\n",
        "PFRMAT RR\nRMODE 1\nMODEL 1\nKVL\nEW\n1 3 0.5\n2 5 0.25\nEND\nMODEL 2\n1 2 1\nEND\n",
        "1 4 0 8 0.5\n2 6 0 8 0.25\n",
    ],
)
def test_each_way_of_counting_finds_the_same_columns(text):
    ranked = import_scores(text.encode(), read_alignment(GAPPED)).scores()
    assert {(i, j): ranked[i, j] for i, j in np.argwhere(np.triu(ranked > 0))} == {
        (0, 3): 0.5,
        (1, 5): 0.25,
    }


def test_the_segments_of_a_complex_are_its_chains():
    alignment = read_alignment(b">a\nMKVWEF\n", ReadOptions(split=3))
    text = b"i,A_i,j,A_j,cn,segment_i,segment_j\n1,M,1,W,0.5,A_1,B_1\n2,K,3,F,0.25,A_1,B_1\n"
    assert import_scores(text, alignment).scores()[[0, 1], [3, 5]].tolist() == [0.5, 0.25]


def test_a_matrix_of_the_whole_file_is_cut_to_the_model_with_warnings():
    matrix = np.add.outer(np.arange(6), np.arange(6)) * (1 - np.eye(6))
    text = "".join("".join(f"{value}\t" for value in row) + "\n" for row in matrix) + "#>META> {}\n"
    found = import_scores(text.encode(), read_alignment(GAPPED, ReadOptions(column_range=(2, 5))))
    assert np.array_equal(found.scores(), matrix[1:5, 1:5])
    assert "9 of the file's 15 pairs" in found.warnings[-1]


def test_the_authors_own_output_is_read(data):
    folder = data / "families/PF00014"
    path = folder / "ekeberg_asymmetric_scores.csv"
    found = import_scores(path, read_alignment(folder / "PF00014.fasta"))
    i, j, scores = np.loadtxt(path, delimiter=",").T
    assert np.array_equal(found.scores()[i.astype(int) - 1, j.astype(int) - 1], scores)
    assert (found.label, found.warnings) == (path.name, ())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (">a\nMKV\n", "no scores in a known format"),
        ("1,2,0.5\n1,3\n", "Line 2"),
        ("1,20,0.5\n", "for 20 positions, but alignment has 6 columns"),
        ("1,2,0.5\n1,3,0.5\n2,3,0.5\n", "for 3 positions"),
        ("0,2,0.5\n", "count from 1"),
        ("12 A 14 C 0 0.5\n13 D 16 W 0 0.25\n", "Only 1 of the 4 residues"),
        ("0.0 1 2 3\n1 0 2 3\n", "must be square"),
        ("1,2,nan\n1,6,nan\n", "finite"),
    ],
)
def test_refusal_names_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        import_scores(text.encode(), read_alignment(GAPPED))


@pytest.mark.parametrize("key", READABLE)
def test_a_damaged_file_is_read_or_refused(key):
    small = Pipeline(read_alignment(GAPPED)).fit(Settings.from_preset(method="mf"))
    content, outcomes = EXPORTS[key].write(small), set()
    for seed in range(200):
        try:
            found = import_scores(damaged(content, np.random.default_rng(seed)), small.alignment)
            outcomes.add(found.scores().shape)
        except InputError:
            outcomes.add("refused")
    assert outcomes == {(6, 6), "refused"}
