"""Running a plmDCA fit to its end, and reporting on the way."""

import threading
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dca_core.accelerate.workers import Workers
from dca_core.errors import Cancelled
from dca_core.inference.plm.asymmetric import TileObjective
from dca_core.inference.plm.descent import Descent
from dca_core.inference.plm.problem import Problem
from dca_core.inference.plm.stopping import MAX_EVALUATIONS, Stopping
from dca_core.inference.plm.symmetric import SymmetricObjective
from dca_core.types.model import PottsModel
from dca_core.types.progress import OnProgress, Progress

Offer = Callable[[Callable[[], PottsModel]], None]
"""Is handed, after each step, a function that copies the model so far. It may call it at once."""


@dataclass(frozen=True)
class Fit:
    model: PottsModel
    converged: bool
    evaluations: int
    """Of the gradient; for an asymmetric fit, of its slowest tile."""


def fit_symmetric(
    problem: Problem,
    lambda_j: float,
    tolerance: float,
    start: PottsModel | None,
    workers: Workers,
    progress: OnProgress,
    offer: Offer,
) -> Fit:
    stopping = Stopping(tolerance)
    state = Progress("fit", 0.0)
    objective = SymmetricObjective(problem, lambda_j, start, workers, lambda _: progress(state))
    descent = Descent(objective, workers)
    converged = False
    while not converged and descent.evaluations < MAX_EVALUATIONS:
        if not descent.step():
            converged = descent.squared_gradient < 1e-10
            break
        norms = objective.norms()
        means = norms.sum(axis=1) / (len(norms) - 1)
        converged = stopping.reached(norms - np.outer(means, means) / max(means.mean(), 1e-30))
        state = Progress("fit", stopping.fraction, f"step {descent.evaluations}")
        if not converged:
            offer(objective.model)
    return Fit(objective.model(), converged, descent.evaluations)


def fit_asymmetric(
    problem: Problem,
    lambda_j: float,
    tolerance: float,
    start: PottsModel | None,
    workers: Workers,
    progress: OnProgress,
    offer: Offer,
) -> Fit:
    n, q, tiles = problem.sequences.n_columns, problem.sequences.q, problem.sequences.tiles
    couplings = np.zeros((n * (n - 1) // 2, q, q), np.float32)
    fields = problem.independent_fields.copy()
    finished: list[int] = []
    lock, failed, caller = threading.Lock(), threading.Event(), threading.current_thread()

    def snapshot() -> PottsModel:
        with lock:
            return problem.model(fields, couplings.copy())

    def poll() -> None:
        if failed.is_set():
            raise Cancelled
        if threading.current_thread() is caller:
            try:
                progress(Progress("fit", len(finished) / tiles))
                if finished:
                    offer(snapshot)
            except BaseException:
                failed.set()
                raise

    def fit_tile(tile: int) -> tuple[bool, int]:
        objective = TileObjective(problem, tile, lambda_j, start, poll)
        stopping, descent = Stopping(tolerance / 2), Descent(objective, Workers(1))
        converged = False
        while not converged and descent.evaluations < MAX_EVALUATIONS:
            if not descent.step():
                converged = descent.squared_gradient < 1e-10
                break
            norms = objective.norms()
            converged = stopping.reached(norms - norms.mean(axis=1, keepdims=True))
        with lock:
            fields[tile] = objective.fields()
            objective.exchange(couplings, 0.5)
            finished.append(tile)
        return converged, descent.evaluations

    converged, evaluations = zip(*workers.map(fit_tile, tiles), strict=True)
    return Fit(problem.model(fields, couplings), all(converged), max(evaluations))
