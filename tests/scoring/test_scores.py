import numpy as np
import pytest

from dca_core.accelerate.workers import Workers
from dca_core.scoring.apc import apc
from dca_core.scoring.gauge import lattice_gas, zero_sum
from dca_core.scoring.information import direct_information, mutual_information
from dca_core.scoring.norms import frobenius_norms
from dca_core.types.model import PottsModel
from tests import oracle


def marginals(columns, q):
    return np.random.default_rng(0).dirichlet(np.ones(q), columns)


@pytest.mark.parametrize("gauge", [zero_sum, lattice_gas])
def test_a_gauge_keeps_every_probability(gauge):
    model, states = oracle.random_model(4, 3), oracle.all_sequences(4, 3)
    np.testing.assert_allclose(
        oracle.probabilities(gauge(model), states), oracle.probabilities(model, states)
    )


def test_gauges_meet_their_conditions():
    model = oracle.random_model(4, 3)
    summed, gas = zero_sum(model), lattice_gas(model)
    for zeros in (
        *(summed.couplings.sum(axis=1), summed.couplings.sum(axis=2), summed.fields.sum(axis=1)),
        *(gas.couplings[:, 0], gas.couplings[:, :, 0], gas.fields[:, 0]),
    ):
        np.testing.assert_allclose(zeros, 0, atol=1e-12)


@pytest.mark.parametrize("gap_score", [True, False])
def test_the_gap_leaves_the_norm_after_the_gauge_shift(gap_score):
    model, first = oracle.random_model(6, 5), int(not gap_score)
    expected = np.linalg.norm(zero_sum(model).couplings[:, first:, first:], axis=(1, 2))
    found = frobenius_norms(model, gap_score, Workers(1))
    np.testing.assert_allclose(found[np.triu_indices(6, 1)], expected)


def test_apc_takes_means_without_the_diagonal():
    scores = np.array([[9.0, 1, 2], [1, 9, 3], [2, 3, 9]])
    assert apc(scores)[0].tolist() == pytest.approx([0, 1 - 1.5 * 2 / 2, 2 - 1.5 * 2.5 / 2])


@pytest.mark.parametrize(("q", "scale"), [(21, 0.3), (5, 3)])
def test_di_matches_the_oracle_in_every_gauge(q, scale):
    model, f = oracle.random_model(7, q, scale=scale), marginals(7, q)
    f[2, 1], f[2, 0] = f[2, 0] + f[2, 1], 0  # A state never seen, as `di-true` meets them.
    pairs = np.triu_indices(7, 1)
    expected = [
        oracle.direct_information(model.coupling(i, j), f[i], f[j])
        for i, j in zip(*pairs, strict=True)
    ]
    for gauged in (model, zero_sum(model), lattice_gas(model)):
        found = direct_information(gauged, f, Workers(1))
        np.testing.assert_allclose(found[pairs], expected, atol=1e-4)


def test_di_of_huge_couplings_is_finite_and_bounded():
    model = oracle.random_model(5, 21, scale=300)
    found = direct_information(model, marginals(5, 21), Workers(1))
    assert ((found >= 0) & (found <= np.log(21))).all()


def test_di_of_two_columns_is_their_mi():
    joint = np.random.default_rng(0).dirichlet(np.ones(25)).reshape(5, 5)
    model = PottsModel(np.zeros((2, 5)), np.log(joint)[None])
    found = direct_information(model, np.array([joint.sum(axis=1), joint.sum(axis=0)]), Workers(1))
    assert found[0, 1] == pytest.approx(mutual_information(joint), abs=1e-5)


def test_mi_of_a_copy_is_the_entropy():
    assert mutual_information(np.diag([0.5, 0.5, 0])) == pytest.approx(np.log(2))
