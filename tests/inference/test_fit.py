import numpy as np
import pytest

from dca_core.inference.plm.fit import fit_asymmetric, fit_symmetric
from dca_core.inference.plm.problem import Problem
from dca_core.inference.plm.sequences import Sequences
from dca_core.inference.plm.stopping import TIGHT_TOLERANCE
from dca_core.scoring.gauge import zero_sum
from dca_core.types.progress import ignore_progress
from tests import oracle

FITS = [(fit_symmetric, oracle.symmetric_optimum), (fit_asymmetric, oracle.asymmetric_optimum)]


def fitted(fit, workers, states, weights, q, lambda_h, lambda_j, gaps_missing=False, start=None):
    sequences = Sequences(states, q, gaps_missing, workers)
    problem = Problem(sequences, weights, lambda_h, lambda_j, symmetric=fit is fit_symmetric)
    return fit(problem, TIGHT_TOLERANCE, start, workers, ignore_progress, lambda _: None)


@pytest.mark.parametrize("fit", [fit_symmetric, fit_asymmetric])
def test_exact_weights_recover_the_model(workers, fit):
    truth = oracle.random_model(5, 3, scale=0.5)
    states = oracle.all_sequences(5, 3)
    result = fitted(fit, workers, states, oracle.probabilities(truth, states), 3, 0, 0)
    assert result.converged
    np.testing.assert_allclose(
        zero_sum(result.model).couplings, zero_sum(truth).couplings, atol=2e-3
    )
    np.testing.assert_allclose(zero_sum(result.model).fields, zero_sum(truth).fields, atol=2e-3)


@pytest.mark.parametrize(("fit", "optimum"), FITS)
@pytest.mark.parametrize("gaps_missing", [False, True])
@pytest.mark.parametrize("warm", [False, True])
def test_fit_finds_scipys_optimum(workers, fit, optimum, gaps_missing, warm):
    states = oracle.related_sequences(150, 11, 5)
    problem = states, oracle.weights(states, 80), 5
    start = fitted(fit, workers, *problem, 0.01, 0.1, gaps_missing).model if warm else None
    model = fitted(fit, workers, *problem, 0.03, 0.02, gaps_missing, start).model
    expected = optimum(*problem, 0.03, 0.02, gaps_missing)
    k = int(gaps_missing)
    np.testing.assert_allclose(model.couplings[:, k:, k:], expected.couplings[:, k:, k:], atol=1e-3)
    np.testing.assert_allclose(model.fields[:, k:], expected.fields[:, k:], atol=2e-3)


def test_a_missing_gap_acts_as_the_average_residue(workers):
    states, weights = oracle.related_sequences(150, 4, 5), np.ones(150)
    model = fitted(fit_symmetric, workers, states, weights, 5, 0.01, 0.01, gaps_missing=True).model
    residues = np.bincount(states[:, 1])[1:] / (states[:, 1] > 0).sum()
    for other in (0, 3):
        coupling = model.coupling(1, other)
        np.testing.assert_allclose(coupling[0], residues @ coupling[1:], atol=1e-6)


def test_a_column_of_missing_data_is_coupled_with_nothing(workers):
    states, weights = oracle.related_sequences(150, 6, 5), np.ones(150)
    states[:, 2] = 0
    result = fitted(fit_symmetric, workers, states, weights, 5, 0.01, 0.01, gaps_missing=True)
    assert result.converged
    for other in (0, 5):
        assert np.abs(zero_sum(result.model).coupling(2, other)).max() < 1e-4
