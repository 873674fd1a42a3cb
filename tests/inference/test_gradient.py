"""The gradient kernel against the oracle and against finite differences."""

import os
import platform
import subprocess
import sys

import numpy as np
import pytest

from dca_core.inference.plm import sequences
from dca_core.inference.plm.layout import LANES
from dca_core.inference.plm.problem import Problem
from dca_core.inference.plm.symmetric import SymmetricObjective
from dca_core.types.model import PottsModel
from tests import oracle
from tests.needs import ROOT

SHAPES = [(2, 2), (8, 3), (13, 5), (19, 21), (9, 26)]
RIDGE = 0.01


@pytest.fixture(autouse=True)
def _several_trees(monkeypatch):
    monkeypatch.setattr(sequences, "CHUNK", 70)


def objective_at_random_model(workers, columns, q, gaps_missing=False, scale=0.3):
    states = oracle.related_sequences(200, columns, q)
    weights = oracle.weights(states, 80)
    prepared = sequences.Sequences(states, q, gaps_missing, workers)
    problem = Problem(prepared, weights, 0.02, RIDGE, symmetric=True)
    objective = SymmetricObjective(problem, random_model(columns, q, scale), workers)

    def expected():
        model = objective.model()
        if gaps_missing:  # The gap has no parameters of its own to penalise.
            model.fields[:, 0] = model.couplings[:, 0] = model.couplings[:, :, 0] = 0
        return oracle.objective(model, states, weights, 0.02, RIDGE, gaps_missing)

    return objective, expected


def random_model(columns, q, scale):
    model = oracle.random_model(columns, q, scale=scale)
    return PottsModel(model.fields.astype(np.float32), model.couplings.astype(np.float32))


def value_and_slopes(objective):
    """The whole objective, and its gradient by the fields and by the couplings."""
    x = objective.x.astype(float)
    value = objective.evaluate(learn=False) + RIDGE * x @ x
    return value, objective.field_gradient.astype(float), sum(objective.parts) + 2 * RIDGE * x


def flatten(model):
    return np.concatenate([model.fields.ravel(), model.couplings.ravel()]).astype(float)


@pytest.mark.parametrize(("columns", "q"), SHAPES)
@pytest.mark.parametrize("scale", [0.3, 5])
def test_loss_and_gradient_match_the_oracle(workers, columns, q, scale):
    objective, expected = objective_at_random_model(workers, columns, q, scale=scale)
    value, slope = expected()
    ours, by_fields, by_couplings = value_and_slopes(objective)
    assert ours == pytest.approx(value, rel=1e-5)
    size = np.hypot(np.linalg.norm(by_fields), np.linalg.norm(by_couplings))
    # The map from our variables to the model is linear, so it carries directions over exactly.
    for seed in range(4):
        rng = np.random.default_rng(seed)
        strips = rng.normal(size=len(by_couplings)).reshape(-1, q, q, LANES)
        strips -= strips.mean(axis=1, keepdims=True)
        strips -= strips.mean(axis=2, keepdims=True)
        used = (by_couplings.reshape(strips.shape) != 0).any(axis=(1, 2), keepdims=True)
        objective.x[:] = (strips * used).ravel()
        objective.fields[:columns] = rng.normal(size=(columns, q))
        along = np.vdot(by_fields, objective.fields) + by_couplings @ objective.x
        assert along == pytest.approx(flatten(slope) @ flatten(objective.model()), abs=2e-5 * size)


def test_a_start_keeps_its_probabilities(workers):
    objective, _ = objective_at_random_model(workers, 10, 3)
    start, states = random_model(10, 3, 0.3), oracle.related_sequences(50, 10, 3)
    np.testing.assert_allclose(
        oracle.probabilities(objective.model(), states), oracle.probabilities(start, states), 1e-4
    )


@pytest.mark.parametrize(("columns", "q"), SHAPES[1:])
def test_loss_with_gaps_missing_matches_the_oracle(workers, columns, q):
    objective, expected = objective_at_random_model(workers, columns, q, gaps_missing=True)
    assert value_and_slopes(objective)[0] == pytest.approx(expected()[0], rel=1e-5)


@pytest.mark.parametrize(("columns", "q"), SHAPES[1:])
@pytest.mark.parametrize("gaps_missing", [False, True])
def test_gradient_matches_finite_differences(workers, columns, q, gaps_missing):
    objective, _ = objective_at_random_model(workers, columns, q, gaps_missing)
    _, *slopes = value_and_slopes(objective)
    rng = np.random.default_rng(1)
    for variables, slope in zip((objective.fields, objective.x), slopes, strict=True):
        step, start = slope * rng.uniform(0, 1, slope.shape), variables.copy()
        step *= 0.03 / np.linalg.norm(step)
        losses = []
        for sign in (1, -1):
            variables[:] = start + sign * step
            losses.append(value_and_slopes(objective)[0])
        variables[:] = start
        assert (losses[0] - losses[1]) / 2 == pytest.approx(np.vdot(slope, step), rel=2e-3)


def test_kernels_hold_on_the_plainest_processor(tmp_path):
    """`generic` leaves numba the baseline of the architecture: on x86, SSE2 and no AVX."""
    environment = os.environ | {
        "NUMBA_CPU_NAME": "generic",
        "NUMBA_CPU_FEATURES": "",
        "NUMBA_CACHE_DIR": str(tmp_path),
    }
    tests = [
        f"{__file__}::test_loss_and_gradient_match_the_oracle",
        "tests/inference/test_weights.py",
    ]
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", *tests],
        cwd=ROOT,
        env=environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, f"on {platform.machine()}:\n{done.stdout}"
