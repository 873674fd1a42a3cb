"""Real families, above all the paper's own PF00014, against the paper and other programs."""

import numpy as np
import pandas as pd
import pytest

import dca_core as dca
from tests import oracle


@pytest.fixture(scope="module")
def folder(data):
    return data / "families" / "PF00014"


@pytest.fixture(scope="module")
def alignment(folder):
    return dca.read_alignment(folder / "PF00014.fasta")


@pytest.fixture(scope="module")
def reference(folder):
    return pd.read_csv(folder / "reference.csv")


def test_sizes_are_the_papers(alignment):
    assert (alignment.report.sequences_read, *alignment.states.shape) == (3090, 2393, 53)
    pipeline = dca.Pipeline(alignment)
    assert pipeline.weights(0.9).sum() == pytest.approx(1812.53, abs=0.005)
    assert pipeline.weights(0.8).sum() == pytest.approx(1478.23, abs=0.005)


def test_distances(folder, alignment, reference):
    run = dca.run(alignment, folder / "5PTI.pdb", method="mf")
    assert run.mapping.labels == tuple(f"A:{number}" for number in range(4, 57))
    found = run.distances()[reference.i - 1, reference.j - 1]
    np.testing.assert_allclose(found, reference.distance, rtol=0, atol=0.01)


@pytest.mark.parametrize(
    ("column", "settings", "tolerance"),
    [
        ("plm_cn", {}, 0.02),
        ("plm_cn", {"tight": True}, 0.0006),
        ("plm_fn", {"score": "fn"}, 0.02),
        ("plm_fn", {"score": "fn", "tight": True}, 0.0006),
        ("mf_cn", {"method": "mf", "score": "cn"}, 0.001),
        ("mf_di", {"method": "mf"}, 0.003),
        ("mf_cdi", {"method": "mf", "score": "cdi"}, 0.003),
    ],
)
def test_scores(alignment, reference, column, settings, tolerance):
    run = dca.run(alignment, **settings)
    assert run.converged
    found = run.scores()[reference.i - 1, reference.j - 1]
    np.testing.assert_allclose(found, reference[column], rtol=0, atol=tolerance)


def test_the_authors_asymmetric_scores(folder, alignment):
    i, j, scores = np.loadtxt(folder / "ekeberg_asymmetric_scores.csv", delimiter=",").T
    run = dca.run(alignment, method="plm-asym", x=0.8, gap_score=False, tight=True)
    found = run.scores()[i.astype(int) - 1, j.astype(int) - 1]
    np.testing.assert_allclose(found, scores, rtol=0, atol=0.001)


def test_the_optimum(alignment):
    run = dca.run(alignment, tight=True)
    value, _ = oracle.objective(run.model, alignment.states, run.weights, 0.01, 0.01)
    assert value == pytest.approx(63.19331, abs=2e-5)


@pytest.mark.parametrize(
    ("settings", "contacts"),
    [
        ({"tight": True}, [51, 69]),
        ({}, [51, 69]),
        ({"method": "mf", "score": "cn"}, [51, 68]),
        ({"method": "mf"}, [48, 68]),
    ],
)
def test_contacts_among_the_top_pairs(folder, alignment, settings, contacts):
    ranking = dca.run(alignment, folder / "5PTI.pdb", **settings).ranking()
    assert [ranking[:p].true.sum() for p in (53, 80)] == contacts


def test_rna_couplings_are_the_optimum_of_the_same_objective(data):
    run = dca.run(data / "families" / "RF00162" / "RF00162.fasta.gz", tight=True)
    _, slope = oracle.objective(run.model, run.alignment.states, run.weights, 0.01, 0.01)
    # The objective's curvature is at least 2λ, which bounds the distance from its optimum.
    distance = np.hypot(np.linalg.norm(slope.fields), np.linalg.norm(slope.couplings)) / 0.02
    assert run.alignment.q == 5
    assert distance < 0.01 * np.linalg.norm(run.model.couplings)
