from dataclasses import replace

from dca_core.io.alignments import read_alignment
from dca_core.io.structures import read_structure
from dca_core.structure.base_pairs import base_pairs, bracket_pairs
from dca_core.structure.mapping import map_structure


def test_brackets_of_each_kind_and_pseudoknots_pair():
    assert bracket_pairs("(<A.>):a)[") == [(0, 5), (1, 4), (2, 7)]


def test_ss_cons_follows_the_kept_columns():
    text = b"# STOCKHOLM 1.0\na GGaCAAAGuCC\n#=GC SS_cons <<<<___>>>>\n//\n"
    assert base_pairs(read_alignment(text)) == {(0, 8), (1, 7), (2, 6)}
    assert base_pairs(read_alignment(b">a\nGGCAAAGCC\n")) is None
    assert base_pairs(read_alignment(text.replace(b"AAA", b"WEF"))) is None


def test_the_riboswitch_shows_its_helices_and_its_pseudoknot(data):
    folder = data / "families/RF00162"
    alignment = read_alignment(folder / "RF00162.fasta.gz")
    mapping = map_structure(alignment, read_structure(folder / "2gis.pdb.gz"))
    pairs = base_pairs(alignment, mapping)
    labelled = {(mapping.labels[i], mapping.labels[j]) for i, j in pairs}
    assert {(f"A:{k}", f"A:{94 - k}") for k in range(1, 9)} | {("A:28", "A:65")} <= labelled
    assert len({column for pair in pairs for column in pair}) == 2 * len(pairs)

    unmapped = mapping.labels.index("")
    annotated = replace(alignment, base_pairs=((0, 5), (unmapped, 100)))
    assert base_pairs(annotated, mapping) - pairs == {(unmapped, 100)}
