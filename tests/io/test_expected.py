"""Every row of the public `expected.tsv` files."""

import csv
from typing import get_args

import numpy as np
import pytest

from dca_core.analysis.pipeline import Pipeline
from dca_core.errors import InputError, TooLargeError
from dca_core.io.alignments import read_alignment
from dca_core.io.structures import read_structure
from dca_core.types.alignment import ReadOptions
from dca_core.types.settings import Method, Score, Settings
from tests.io.damage import RESAVED

SIZES = {
    "wrapped_crlf.fasta": (12, 73, "protein"),
    "notepad_utf16.txt": (12, 73, "protein"),
    "title_and_blank_lines.fasta": (12, 73, "protein"),
    "all_lower_case.fasta": (12, 73, "protein"),
    "ambiguous_letters.fasta": (12, 73, "protein"),
    "repeated_names.fasta": (12, 73, "protein"),
    "markup_in_names.fasta": (12, 73, "protein"),
    "rna_both_gap_signs.fasta": (12, 40, "rna"),
    "rna_lower_case_with_t.fasta": (12, 40, "rna"),
    "lower_case_columns.a2m": (12, 68, "protein"),
    "hash_line.a3m": (12, 73, "protein"),
    "gapped_query.fasta": (40, 30, "protein"),
    "two_chains.a3m": (16, 45, "protein"),
    "conserved_columns.fasta": (12, 73, "protein"),
}
UNREADABLE = {
    "one_short_row.fasta": "seq7.* 70 .* 73",
    "not_aligned.fasta": "not aligned.*MAFFT",
    "cut_short.fasta.gz": "compressed file is incomplete",
    "saved_error_page.sto": "a web page, not an alignment",
}
UNFITTABLE = {
    "one_sequence.fasta": (InputError, "one sequence.*homologues"),
    "too_long.fasta": (TooLargeError, r"(?s)(?=.*12,?000)(?=.*\d [GT]i?B)"),
}


def expected(folder):
    with (folder / "expected.tsv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


@pytest.fixture
def case(data):
    return lambda name, **options: read_alignment(data / "cases" / name, ReadOptions(**options))


def test_files_of_real_tools_have_their_sizes(data):
    wanted, found = {}, {}
    for row in expected(data / "formats"):
        name, path = row["file"], data / "formats" / row["file"]
        if row["chains"]:
            wanted[name] = row["chains"]
            found[name] = " ".join(
                f"{c.name}:{len(c.sequence)}" for c in read_structure(path).chains
            )
        else:
            alignment = read_alignment(path, ReadOptions(columns="all"))
            wanted[name] = int(row["sequences_read"]), int(row["columns"])
            found[name] = alignment.report.sequences_read, alignment.n_columns
    assert len(wanted) >= 31
    assert found == wanted


@pytest.mark.parametrize("how", RESAVED)
def test_resaved_files_of_real_tools_read_the_same(data, how):
    for row in expected(data / "formats"):
        path = data / "formats" / row["file"]
        if path.suffix == ".gz" or path.stat().st_size > 200_000:
            continue
        resaved = RESAVED[how](path.read_text(encoding="utf-8"))
        if row["chains"]:
            for a, b in zip(
                read_structure(path).chains, read_structure(resaved).chains, strict=True
            ):
                assert (a.name, a.sequence) == (b.name, b.sequence), path.name
                assert np.array_equal(a.coordinates, b.coordinates), path.name
        else:
            a, b = read_alignment(path), read_alignment(resaved)
            assert (a.names, a.chain_lengths) == (b.names, b.chain_lengths), path.name
            assert np.array_equal(a.states, b.states), path.name


def test_no_case_is_left_untested(data):
    assert {row["file"] for row in expected(data / "cases")} == {*SIZES, *UNREADABLE, *UNFITTABLE}


@pytest.mark.parametrize("name", SIZES)
def test_case_has_its_size(case, name):
    alignment = case(name)
    assert (*alignment.states.shape, alignment.alphabet.name) == SIZES[name]


@pytest.mark.parametrize("name", UNREADABLE)
def test_case_is_refused_with_its_cause(case, name):
    with pytest.raises(InputError, match=f"^{name}: .*{UNREADABLE[name]}"):
        case(name)


@pytest.mark.parametrize("method", get_args(Method))
@pytest.mark.parametrize("name", UNFITTABLE)
def test_fit_is_refused_with_its_cause(case, name, method):
    pipeline, (error, cause) = Pipeline(case(name)), UNFITTABLE[name]
    with pytest.raises(error, match=cause):
        pipeline.fit(Settings.from_preset(method=method))


def test_names_are_kept_as_they_are_written(case):
    assert case("notepad_utf16.txt").names[0] == "Protéine 0"
    assert case("markup_in_names.fasta").names[:2] == ("<b>bold</b>", "=1+2")


def test_ambiguous_letters_are_reported(case):
    assert sum(case("ambiguous_letters.fasta").report.letters_as_gaps.values()) == 5


def test_t_and_u_are_one_state(case):
    with_t, with_u = case("rna_lower_case_with_t.fasta"), case("rna_both_gap_signs.fasta")
    assert np.array_equal(with_t.states, with_u.states)


def test_lower_case_columns_count_in_the_numbering(case):
    assert case("lower_case_columns.a2m").reference_labels[0] == "V16"


def test_gappy_columns_are_dropped_and_reported_unless_all_are_wanted(case):
    report = case("gapped_query.fasta").report
    assert report.dropped_columns == {"gap in the reference": 120}
    assert "reference" in report.warnings[0]
    assert case("gapped_query.fasta", columns="all").states.shape == (40, 150)


def test_the_pair_across_the_chains_is_ranked(case):
    alignment = case("two_chains.a3m")
    assert (alignment.chain_lengths, alignment.report.paired_rows) == ((20, 25), 8)
    ranking = Pipeline(alignment).fit(Settings.from_preset(method="mf")).ranking()
    assert ranking.rank(19, 20) is not None
    assert ranking.rank(18, 19) is None


@pytest.mark.parametrize("method", get_args(Method))
def test_conserved_columns_give_finite_scores_and_a_warning(case, method):
    run = Pipeline(case("conserved_columns.fasta")).fit(Settings.from_preset(method=method))
    for score in set(get_args(Score)) - {"probability"}:
        assert np.isfinite(run.scores(score)).all(), score
    assert any("shallow" in warning for warning in run.warnings)
