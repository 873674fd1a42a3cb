import numpy as np
import pytest

from dca_core.errors import InputError
from dca_core.inference.frequencies import site_frequencies, with_pseudocount
from dca_core.inference.mean_field import fit_mean_field
from dca_core.types.progress import ignore_progress
from tests import oracle


@pytest.mark.parametrize(("columns", "q"), [(2, 2), (7, 5), (48, 5), (23, 21)])
@pytest.mark.parametrize("pseudocount", [0.01, 1, 9])
def test_couplings_are_minus_the_inverse_covariance(workers, columns, q, pseudocount):
    states = oracle.related_sequences(150, columns, q)
    weights = oracle.weights(states, 80)
    model = fit_mean_field(states, weights, q, pseudocount, workers, ignore_progress)
    expected = oracle.mean_field_couplings(states, weights, q, pseudocount)
    np.testing.assert_allclose(model.couplings, expected, rtol=1e-5, atol=1e-6)


def test_fields_solve_the_mean_field_equations(workers):
    states, weights = oracle.related_sequences(150, 9, 5), np.ones(150)
    model = fit_mean_field(states, weights, 5, 1, workers, ignore_progress)
    f = with_pseudocount(site_frequencies(states, weights, 5), 1, 5)
    odds = np.exp(model.fields + np.einsum("ijab,jb->ia", oracle.square(model.couplings, 9), f))
    np.testing.assert_allclose(odds / odds.sum(axis=1, keepdims=True), f, rtol=1e-5)


def test_a_singular_covariance_names_the_pseudocount(workers):
    states = oracle.related_sequences(5, 12, 21)
    with pytest.raises(InputError, match="pseudocount of 1e-30"):
        fit_mean_field(states, np.ones(5), 21, 1e-30, workers, ignore_progress)
