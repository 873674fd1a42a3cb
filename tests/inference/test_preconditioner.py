"""The preconditioner and what it is made of, against dense algebra."""

import numpy as np
import pytest

import dca_core as dca
from dca_core.inference.plm import sequences
from dca_core.inference.plm.components import RANK
from dca_core.inference.plm.curvature import Curvature, powers
from dca_core.inference.plm.fit import fit_symmetric
from dca_core.inference.plm.layout import LANES
from dca_core.inference.plm.preconditioner import Reduced
from dca_core.inference.plm.problem import Problem
from dca_core.inference.plm.stopping import DEFAULT_TOLERANCE, TIGHT_TOLERANCE
from dca_core.inference.plm.symmetric import SymmetricObjective
from dca_core.types.progress import ignore_progress
from tests import oracle


def made_up(workers, rows=200, columns=19, q=5, gaps_missing=False, lambdas=(0.01, 0.01)):
    states = oracle.related_sequences(rows, columns, q)
    prepared = sequences.Sequences(states, q, gaps_missing, workers)
    return Problem(prepared, np.ones(rows), *lambdas, symmetric=True)


def fitted(workers, problem, tolerance, start=None, optimum=None):
    return fit_symmetric(
        problem, tolerance, start, workers, ignore_progress, lambda _: None, optimum
    )


@pytest.mark.parametrize("gaps_missing", [False, True])
def test_the_components_are_the_leading_ones(workers, monkeypatch, gaps_missing):
    monkeypatch.setattr(sequences, "CHUNK", 70)
    problem = made_up(workers, gaps_missing=gaps_missing)
    prepared, (basis, coordinates) = problem.sequences, problem.components
    rows = np.concatenate([chunk.rows for chunk in prepared.chunks])
    one_hot = np.eye(5)[prepared.states[rows]]
    if gaps_missing:
        one_hot = (one_hot + one_hot[..., 4:] * problem.frequencies)[..., :4]
    one_hot = (one_hot - 1 / prepared.outcomes).reshape(len(rows), -1)
    basis = basis[:19, : prepared.outcomes].reshape(-1, RANK)
    np.testing.assert_allclose(basis.T @ basis, np.eye(RANK), atol=1e-4)
    np.testing.assert_allclose(np.vstack(coordinates), one_hot @ basis, atol=1e-4)
    leading = np.linalg.svd(one_hot, compute_uv=False)[:4]
    np.testing.assert_allclose(np.linalg.norm(one_hot @ basis, axis=0)[:4], leading, rtol=0.02)


def test_damping_inverts_the_curvature_of_the_leading_components():
    rng = np.random.default_rng(0)
    z = (rng.normal(size=(300, RANK)) @ rng.normal(size=(RANK, RANK)) + 3).astype(np.float32)
    z[:, 4:] *= 0.05
    curvature = Curvature(powers(z).mean(axis=0).reshape(1, 1, -1), 0.02, 0.0)
    expected = np.eye(4) + np.cov(z[:, :4].T, bias=True) / curvature.level
    row = rng.normal(size=(1, 1, RANK)).astype(np.float32)
    damped = row - curvature.excess(row, False)
    damped -= curvature.excess(damped, True)
    np.testing.assert_allclose(expected @ damped[0, 0, :4], row[0, 0, :4], atol=2e-3)


def test_the_preconditioner_is_symmetric_and_positive(workers):
    objective = SymmetricObjective(made_up(workers), None, workers)
    objective.evaluate(learn=True)
    conditioner, pieces = objective.preconditioner, objective.pieces
    used = sum(objective.parts).reshape(-1, 5, 5, LANES).any(axis=(1, 2), keepdims=True)

    def pair(seed):
        """A small gradient, in which the preconditioner is linear, and what becomes of it."""
        rng = np.random.default_rng(seed)
        strips, fields = rng.normal(0, 1e-7, (len(used), 5, 5, LANES)), np.zeros((24, 5), "f4")
        strips -= strips.mean(axis=1, keepdims=True)
        couplings = ((strips - strips.mean(axis=2, keepdims=True)) * used).ravel().astype("f4")
        fields[:19] = rng.normal(0, 1e-8, (19, 5))
        products = [conditioner.multiply(p, couplings[p.start : p.stop]) for p in pieces]
        correction = conditioner.correction(Reduced(fields, conditioner.reduce(pieces, products)))
        added = np.empty_like(couplings)
        for p in pieces:
            conditioner.expand(p, conditioner.factors(correction.rows), added[p.start : p.stop])
        return np.append(fields, couplings), np.append(correction.fields, couplings + added)

    gradients, results = (1e7 * np.array(each) for each in zip(*map(pair, range(6)), strict=True))
    products = gradients @ results.T
    np.testing.assert_allclose(products, products.T, atol=1e-4 * products.max())
    assert np.linalg.eigvalsh(products).min() > 0


def test_the_deduced_gradient_is_the_evaluated_one(workers):
    fit = fitted(workers, made_up(workers), TIGHT_TOLERANCE)
    changed, slopes = made_up(workers, lambdas=(0.05, 0.02)), []
    for optimum in (fit.optimum, None):
        objective = SymmetricObjective(changed, fit.model, workers, optimum=optimum)
        assert np.isinf(objective.evaluate(learn=False)) == bool(optimum)
        slopes.append((objective.field_gradient, sum(objective.parts)))
    for deduced, evaluated in zip(*slopes, strict=True):
        np.testing.assert_allclose(deduced, evaluated, atol=0.01 * np.abs(evaluated).max())


def test_a_real_family_needs_few_gradients(workers):
    alignment = dca.read_alignment(dca.EXAMPLES["dhfr"].alignment)
    prepared = sequences.Sequences(alignment.states, alignment.q, False, workers)
    problem = Problem(prepared, dca.Pipeline(alignment).weights(0.9), 0.01, 0.01, symmetric=True)
    assert fitted(workers, problem, DEFAULT_TOLERANCE).evaluations <= 18
