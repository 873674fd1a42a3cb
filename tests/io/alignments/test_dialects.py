"""The ways in which tools and people bend each format."""

import pytest

from dca_core.errors import InputError
from dca_core.io.alignments import read_alignment

ROWS = ["MKVLE-FGHIKL", "MRV-EWFGHIPL"]
SAME = {
    "spaces and positions": ">a\n 1 MKVLE -FGHI\n11 KL\n>b\n 1 MRV-E WFGHI\n11 PL\n",
    "tildes and dots": ">a\nMKVLE~FGHIKL\n>b\nMRV.EWFGHIPL\n",
    "typographic dash": ">a\nMKVLE–FGHIKL\n>b\nMRV-E\u00a0WFGHIPL\n",
    "comments": ";old style\n>a\n;note\nMKVLE-FGHIKL\n>b\nMRV-EWFGHIPL\n",
    "title like a header": "CLUSTAL alignment, converted\n>a\nMKVLE-FGHIKL\n>b\nMRV-EWFGHIPL\n",
    "fasta from a spreadsheet": '">a, first",\nMKVLE-FGHIKL,\n>b,2\nMRV-EWFGHIPL,\n',
    "one row in lower case": ">a\nMKVLE-FGHIKL\n>b\nmrv-ewfghipl\n",
    "pir": ">P1;a\nfirst one\nMKVLE-FGHIKL*\n>P1;b\nsecond\nMRV-EWFGHIPL*\n",
    "a3m with dots as gaps": ">a\nMKVLE.FGHIKL\n>b\nMRV-EaaWFGHIPL\n",
    "a3m of equal lengths": ">a\nMkKVLE-FGHIKL\n>b\nMRV-EWFGHIaPL\n",
    "annotation": ">ss_conf\n999988887777\n>x_consensus\nxxvlexfghixl\n"
    ">a\nMKVLE-FGHIKL\n>ss_pred\nCCCCHHHHCCCC\n>b\nMRV-EWFGHIPL\n",
    "names like annotation": ">aa_one\nMKVLE-FGHIKL\n>aa_two\nMRV-EWFGHIPL\n",
    "a2m whose inserts are gone": ">a\nMKV..LE-FGHIKL\n>b\nMRV..-EWFGHIPL\n",
    "stockholm with rf": "# STOCKHOLM 1.0\na MKVALE-FGHIKl\nb MRV--EWFGHIPL\n"
    "#=GC RF xxx.xxxxxxxxx\n//\n",
    "stockholm repeating a name": "# STOCKHOLM 1.0\na MKVLE-FGHIKL\na MRV-EWFGHIPL\n//\n",
    "blocks without blank lines": "CLUSTAL O\na MKVLE-\nb MRV-EW\na FGHIKL\nb FGHIPL\n",
    "blocks in another order": "# STOCKHOLM 1.0\na MKVLE-\nb MRV-EW\n\nb FGHIPL\na FGHIKL\n//\n",
    "clustal in mixed case": "CLUSTAL W\n\na mkVLE-FGHIKL 11\nb mrV-EWFGHIPL 11\n  *:* *\n",
    "phylip names with spaces": "2 12\nH. sapiensMKVLE-FGHIKL\nE. coli   MRV-EWFGHIPL\n",
    "phylip names on their own": "2 12\nhuman\nMKVLE-FGHIKL\nmouse\nMRV-EWFGHIPL\n",
    "phylip with match dots": "2 12\na MKVLE-FGHIKL\nb .R.-.W....P.\n",
    "msf with a ruler": " MSF: 12 Type: P ..\n Name: a Len: 12\n Name: b Len: 12\n//\n"
    "  1   12\na MKVLE.FGHI KL\nb MRV.EWFGHI PL\n",
    "nexus with everything": "#nexus\nbegin taxa; dimensions ntax=2; end;\nbegin characters;\n"
    "dimensions nchar=12; format gap=: matchchar=. interleave=no;\nmatrix [a [nested] note]\n"
    "'it''s; a' MKVLE:\nFGHIKL\nb\n.R.:.W....P.;\nend;\n",
    "lines with a title": "Kinases\nMKVLE-FGHIKL\nMRV-EWFGHIPL\n",
    "lines in groups": "MKVLE -FGHI KL\nMRV-E WFGHI PL\n",
    "lines with inserts": "MKVLE-FGHIKL\nMRV-EaaWFGHIPL\n",
    "a table": 'name,sequence\n"first one",MKVLE-FGHIKL\nsecond,MRV-EWFGHIPL\n',
    "names of letters": "human  MKVLE-FGHIKL\nmouse  MRV-EWFGHIPL\n",
}
REFUSED = {
    "": "empty",
    ">a\n>b\n": "names but no sequences",
    ">a\n----\n>b\n----\n": "no protein residues",
    ">a\nMKVL\n>b\nMK7L\n": "Sequence b holds '7'",
    ">a\nMKVL\n>b\nMKIL\n>c\nMK": "cut short",
    "# STOCKHOLM 1.0\n//\n": "holds no sequences",
    "# STOCKHOLM 1.0\na MKVL\n#=GC RF xxx\n//\n": "RF line has 3",
    "3 4\na MKVL\nb MKIL\n": "promises 3 sequences",
    "#NEXUS\nbegin trees; end;": "no complete MATRIX",
    "ATOM      1  N   LEU     1      -3.883  41.780  40.071\n": "a structure, not an alignment",
    "Dear colleague,\nplease find the alignment attached.\nBest wishes to you\n": "known format",
    "i,j,score\n1,2,0.5\n1,3,0.2\n": "known format",
    '{"detail": "Not found"}': "known format",
    "%PDF-1.7": "PDF",
    "{\\rtf1 >a MKVL}": "rich-text",
    "version https://git-lfs.github.com/spec/v1\n": "Git LFS",
}


def rows(alignment):
    return [alignment.alphabet.decode(row) for row in alignment.states]


@pytest.mark.parametrize("dialect", SAME)
def test_dialect_gives_the_same_rows(dialect):
    assert rows(read_alignment(SAME[dialect].encode())) == ROWS


@pytest.mark.parametrize("text", REFUSED)
def test_refusal_names_the_cause(text):
    with pytest.raises(InputError, match=REFUSED[text]):
        read_alignment(text.encode())


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    for path in (tmp_path / "absent.fasta", tmp_path, "", "x" * 300):
        with pytest.raises(InputError, match=r"^\S+: The file cannot be opened"):
            read_alignment(path)


def test_stockholm_warns_of_a_missing_end_and_of_further_alignments():
    whole = b"# STOCKHOLM 1.0\na MKVL\nb MKIL\n//\n"
    assert "cut short" in read_alignment(whole[:-3]).report.warnings[0]
    assert "2 alignments" in read_alignment(whole * 2).report.warnings[0]


def test_blocks_of_a_raw_pair_file_stand_side_by_side():
    alignment = read_alignment(b">101\nMKV\n>p\nMaRV\n\0>102\nWEFL\n>q\nW-FL\n\0")
    assert rows(alignment) == ["MKVWEFL", "MRVW-FL"]
    assert alignment.reference_labels == ("M1", "K2", "V3", "W1", "E2", "F3", "L4")


def test_unpaired_blocks_are_padded_with_a_warning():
    alignment = read_alignment(b">101\nMKV\n>p\nMRV\n>r\nMRI\n\0>102\nWEFL\n>q\nW-FL\n\0")
    assert rows(alignment) == ["MKVWEFL", "MRV----", "MRI----", "---W-FL"]
    assert "paired alignment" in alignment.report.warnings[0]


def test_blocks_of_one_query_are_stacked():
    assert rows(read_alignment(b">101\nMKV\n>p\nMRV\n\0>101\nMKV\n>q\nLKV\n\0")) == [
        "MKV",
        "MRV",
        "LKV",
    ]


@pytest.mark.parametrize("header", ["#3,4\t1,1", "#3,4 2,2", '"#3,4","1,1"', "#3,4;1,1"])
def test_colabfold_header_splits_the_chains(header):
    assert read_alignment(f"{header}\n>101\nMKVWEFL\n".encode()).chain_lengths == (3, 4)


def test_a_stale_colabfold_header_is_ignored_with_a_warning():
    alignment = read_alignment(b"#3,9\t1,1\n>101\nMKVWEFL\n")
    assert alignment.chain_lengths == (7,)
    assert "3 + 9" in alignment.report.warnings[0]
