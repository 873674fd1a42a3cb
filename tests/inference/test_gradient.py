"""The gradient kernel against the oracle and against finite differences."""

import os
import platform
import subprocess
import sys

import numpy as np
import pytest

from dca_core.inference.plm import sequences
from dca_core.inference.plm.problem import Problem
from dca_core.inference.plm.symmetric import SymmetricObjective
from dca_core.types.model import PottsModel
from tests import oracle
from tests.needs import ROOT

SHAPES = [(2, 2), (8, 3), (13, 5), (19, 21), (9, 26)]


@pytest.fixture(autouse=True)
def _several_trees(monkeypatch):
    monkeypatch.setattr(sequences, "CHUNK", 70)


def objective_at_random_model(workers, columns, q, gaps_missing=False, scale=0.3):
    states = oracle.related_sequences(200, columns, q)
    weights = oracle.weights(states, 80)
    problem = Problem(sequences.Sequences(states, q, gaps_missing, workers), weights, 0.02, 0.0)
    start = oracle.random_model(columns, q, scale=scale)
    start = PottsModel(start.fields.astype(np.float32), start.couplings.astype(np.float32))
    objective = SymmetricObjective(problem, start, workers)

    def expected():
        model = objective.model()
        if gaps_missing:  # The gap has no parameters of its own to penalise.
            model.fields[:, 0] = 0
        return oracle.objective(model, states, weights, 0.02, 0.0, gaps_missing)

    return objective, expected


def flatten(model):
    return np.concatenate([model.fields.ravel(), model.couplings.ravel()]).astype(float)


@pytest.mark.parametrize(("columns", "q"), SHAPES)
@pytest.mark.parametrize("scale", [0.3, 5])
def test_loss_and_gradient_match_the_oracle(workers, columns, q, scale):
    objective, expected = objective_at_random_model(workers, columns, q, scale=scale)
    value, slope = expected()
    assert objective.evaluate() == pytest.approx(value, rel=1e-5)
    ours = sum(objective.parts).astype(float)
    # The map from our variables to the model is linear, so it carries directions over exactly.
    for seed in range(4):
        objective.x[:] = np.random.default_rng(seed).normal(size=len(ours)) * (ours != 0)
        direction = flatten(objective.model())
        assert ours @ objective.x == pytest.approx(
            flatten(slope) @ direction, abs=2e-5 * np.linalg.norm(ours)
        )


@pytest.mark.parametrize(("columns", "q"), SHAPES[1:])
def test_loss_with_gaps_missing_matches_the_oracle(workers, columns, q):
    objective, expected = objective_at_random_model(workers, columns, q, gaps_missing=True)
    assert objective.evaluate() == pytest.approx(expected()[0], rel=1e-5)


@pytest.mark.parametrize(("columns", "q"), SHAPES[1:])
@pytest.mark.parametrize("gaps_missing", [False, True])
def test_gradient_matches_finite_differences(workers, columns, q, gaps_missing):
    objective, _ = objective_at_random_model(workers, columns, q, gaps_missing)
    objective.evaluate()
    slope, start = sum(objective.parts), objective.x.copy()
    rng = np.random.default_rng(1)
    for part in (slice(objective.n_fields), slice(objective.n_fields, None)):
        step = np.zeros_like(start)
        step[part] = slope[part] * rng.uniform(0, 1, len(start))[part]
        step *= 0.03 / np.linalg.norm(step)
        losses = []
        for sign in (1, -1):
            objective.x[:] = start + sign * step
            losses.append(objective.evaluate())
        assert (losses[0] - losses[1]) / 2 == pytest.approx(float(slope @ step), rel=2e-3)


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
