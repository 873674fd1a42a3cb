"""The published and independently computed values, through the command."""

import json
import re

import numpy as np
import pandas as pd
import pytest

from tests.cli.command import dcax, results


@pytest.fixture
def family(data):
    return data / "families" / "PF00014"


def against(pairs, reference):
    merged = pairs.merge(reference, on=["i", "j"], suffixes=("", "_reference"), validate="1:1")
    assert len(merged) == len(pairs) == 53 * 52 // 2
    return merged


@pytest.mark.parametrize(
    ("flags", "column", "tolerance", "contacts"),
    [
        ("", "plm_cn", 0.02, None),
        ("--tight", "plm_cn", 0.0006, [51, 69]),
        ("--tight --score fn", "plm_fn", 0.001, None),
        ("--method mf --score cn", "mf_cn", 0.001, [51, 68]),
        ("--method mf", "mf_di", 0.003, [48, 68]),
        ("--method mf --score cdi", "mf_cdi", 0.003, None),
    ],
)
def test_pf00014_scores(family, tmp_path, flags, column, tolerance, contacts):
    inputs = [family / "PF00014.fasta", "--structure", family / "5PTI.pdb"]
    dcax("run", *inputs, "--out", tmp_path, *flags.split())
    pairs, summary = results(tmp_path)
    merged = against(pairs, pd.read_csv(family / "reference.csv"))
    np.testing.assert_allclose(merged["score"], merged[column], rtol=0, atol=tolerance)
    np.testing.assert_allclose(merged["distance"], merged["distance_reference"], rtol=0, atol=0.01)
    sizes = [summary[key] for key in ("sequences_read", "sequences", "columns", "mapped_columns")]
    assert sizes == [3090, 2393, 53, 53]
    assert summary["b_eff"] == pytest.approx(1812.53, abs=0.005)
    assert summary["converged"] is True
    if contacts:
        ranked = pairs.dropna(subset="rank")
        assert [ranked["contact"][:p].sum() for p in (53, 80)] == contacts
        assert summary["tp_rate"] == pytest.approx(contacts[0] / 53)


def test_pf00014_gives_the_authors_asymmetric_scores(family, tmp_path):
    flags = ["--method", "plm-asym", "-x", "0.8", "--no-gap-score", "--tight"]
    dcax("run", family / "PF00014.fasta", "--out", tmp_path, *flags)
    theirs = pd.read_csv(family / "ekeberg_asymmetric_scores.csv", names=["i", "j", "theirs"])
    merged = against(results(tmp_path)[0], theirs)
    np.testing.assert_allclose(merged["score"], merged["theirs"], rtol=0, atol=0.001)


def test_pf00014_inspected(family):
    inputs = [family / "PF00014.fasta", "--structure", family / "5PTI.pdb"]
    found = json.loads(dcax("inspect", *inputs, "-x", "0.8", "--json").out)
    assert found["b_eff"] == pytest.approx(1478.23, abs=0.005)
    assert [found["alphabet"], found["mapped_columns"], found["warnings"]] == ["protein", 53, []]
    assert "A:4 to A:56" in dcax("inspect", *inputs).out


def test_a_complex_has_a_ranking_and_a_tp_rate_between_its_chains(data, tmp_path):
    folder = data / "families" / "HisKA_RR"
    inputs = [folder / "HisKA_RR.fasta.gz", "--structure", folder / "3DGE.pdb.gz"]
    ended = dcax("run", *inputs, "--split", 87, "--out", tmp_path)
    pairs, summary = results(tmp_path)
    best = pairs.dropna(subset="rank_between_chains")[:2]
    assert best[["i", "j"]].to_numpy().tolist() == [[22, 102], [18, 99]]
    assert (best["distance"] < 4).all()
    assert summary["tp_rate_between_chains"] == 1
    assert re.search(r"top 10 pairs between chains[a-z ]*: 10 ", ended.err)


def test_rna_base_pairs_are_told_from_other_contacts(data, tmp_path):
    folder = data / "families" / "RF00162"
    inputs = [folder / "RF00162.fasta.gz", "--structure", folder / "2gis.pdb.gz"]
    dcax("run", *inputs, "--out", tmp_path)
    pairs, summary = results(tmp_path)
    assert summary["alphabet"] == "rna"
    assert pairs.dropna(subset=["rank", "distance"])["base_pair"][:15].mean() > 0.8
    assert (pairs["contact"] & ~pairs["base_pair"]).sum() > 100
