"""The user's choice of rows and columns, and the report on it."""

import pytest

from dca_core.errors import InputError
from dca_core.io.alignments import read_alignment
from dca_core.types.alignment import ReadOptions

TEXT = b""">first/11-18 a kinase
mKV-LEwFG
>sp|P12345|SECOND
.RVALE.FX
>copy
.KV-LEaFG
>fragment
.----E.F-
"""


def read(**options):
    return read_alignment(TEXT, ReadOptions(**options))


def test_the_report_accounts_for_every_row_column_and_letter():
    alignment = read()
    report = alignment.report
    assert (report.format, report.sequences_read, report.duplicates) == ("A2M", 4, 1)
    assert (report.dropped_columns, report.letters_as_gaps) == ({"insert": 2}, {"X": 1})
    assert alignment.reference_labels == ("K12", "V13", "", "L14", "E15", "F17", "G18")
    assert alignment.unmodelled_residues == ((0, 11, "M"), (0, 16, "W"))
    assert not report.warnings


@pytest.mark.parametrize("reference", [2, "2", "P12345", "sp|P12345|SECOND", ">SECOND"])
def test_the_reference_is_found_by_number_name_or_accession(reference):
    alignment = read(reference=reference)
    assert (alignment.reference, alignment.reference_sequence) == (1, "RVALEF-")


def test_the_reference_outlives_its_duplicates_and_the_gap_limit():
    assert read(reference="copy").names == ("sp|P12345|SECOND", "copy", "fragment")
    assert read(reference="fragment", max_row_gaps=0).names == ("fragment",)


def test_gap_limits_and_range_drop_what_they_report():
    assert read(max_row_gaps=0.2).report.dropped_rows == {"over 20% gaps": 1}
    alignment = read(column_range=(2, 7), max_column_gaps=0.5)
    assert alignment.source_columns.tolist() == [2, 4, 5, 6, 7]
    assert alignment.reference_labels[0] == "V13"
    assert alignment.report.dropped_columns == {
        "insert": 2,
        "outside the range": 1,
        "over 50% gaps": 1,
    }


def test_a_split_counts_model_columns_and_restarts_the_numbers():
    alignment = read(columns="reference", split=3)
    assert alignment.chain_lengths == (3, 3)
    assert alignment.reference_labels == ("K12", "V13", "L14", "E1", "F3", "G4")


def test_the_alphabet_can_be_overridden():
    text = b">a\nGATTACA\n>b\nGACTACA\n"
    assert read_alignment(text).reference_sequence == "GAUUACA"
    assert read_alignment(text, ReadOptions(alphabet="protein")).reference_sequence == "GATTACA"
    assert "not rna residues" in read(alphabet="rna").report.warnings[0]


def test_a_reference_that_lost_its_inserts_gets_a_warning():
    assert "4 of the 6" in read_alignment(b">a/5-10\nMKVL\n").report.warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": "some"}, "'some', but must be one of: auto, all, reference"),
        ({"alphabet": "dna"}, "'dna', but must be one of: protein, rna"),
        ({"max_row_gaps": 20}, "20, but must be a number from 0 to 1"),
        ({"max_column_gaps": float("nan")}, "nan, but must be a number from 0 to 1"),
        ({"split": 7}, "7, but must be a whole number from 1 to 6"),
        ({"column_range": (0, 3)}, "0, but must be a whole number from 1 to 7"),
        ({"column_range": (4, 3)}, "3, but must be a whole number from 4 to 7"),
        ({"reference": 5}, "row 5, but must be from 1 to 4"),
        ({"reference": "third"}, "No sequence is named third"),
        ({"column_range": (3, 3), "columns": "reference"}, "No column is left"),
    ],
)
def test_a_setting_out_of_range_is_named(options, message):
    with pytest.raises(InputError, match=message):
        read(**options)
