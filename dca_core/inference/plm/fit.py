"""Running a plmDCA fit to its end, and reporting on the way."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from dca_core.accelerate.workers import Workers
from dca_core.errors import Cancelled
from dca_core.inference.plm.asymmetric import TileObjective
from dca_core.inference.plm.descent import Descent, Objective
from dca_core.inference.plm.layout import tile_columns
from dca_core.inference.plm.problem import Problem
from dca_core.inference.plm.stopping import Stopping
from dca_core.inference.plm.symmetric import Optimum, SymmetricObjective
from dca_core.types.model import PottsModel
from dca_core.types.progress import OnProgress, Progress

MAX_EVALUATIONS = 600
MAX_EVALUATIONS_WITHOUT_OPTIMUM = 100

Offer = Callable[[Callable[[], PottsModel]], None]
"""Is handed, every so often, a function that copies the model so far. It may call it at once."""


@dataclass(frozen=True)
class Fit:
    model: PottsModel
    converged: bool
    evaluations: int
    """Of the gradient; for an asymmetric fit, in its slowest tile."""
    optimum: Optimum | None = None
    """Of a symmetric fit that converged."""


class _Minimisation:
    """Iterating over it takes the steps, and yields how much of the way is done before each."""

    def __init__(
        self, objective: Objective, has_optimum: bool, tolerance: float, workers: Workers
    ) -> None:
        self._objective, self.descent = objective, Descent(objective, workers)
        self.converged = False
        self._stopping = Stopping(tolerance, objective.ridge, objective.is_warm)
        self._has_optimum = has_optimum

    def __iter__(self) -> Iterator[float]:
        objective, descent, stopping = self._objective, self.descent, self._stopping
        limit = MAX_EVALUATIONS if self._has_optimum else MAX_EVALUATIONS_WITHOUT_OPTIMUM
        while descent.evaluations < limit:
            curvature = objective.preconditioner.curvature.level
            if stopping.reached(objective.scores(), descent.squared_gradient, curvature):
                self.converged = self._has_optimum
                break
            yield stopping.fraction if self._has_optimum else descent.evaluations / limit
            if not descent.step():
                self.converged = self._has_optimum and descent.squared_gradient < 1e-9
                break


def fit_symmetric(
    problem: Problem,
    tolerance: float,
    start: PottsModel | None,
    workers: Workers,
    progress: OnProgress,
    offer: Offer,
    optimum: Optimum | None = None,
) -> Fit:
    """With `optimum`, `start` is that optimum's model, and the first gradient is deduced."""
    state = Progress("fit", 0.0)
    objective = SymmetricObjective(problem, start, workers, lambda _: progress(state), optimum)
    steps = _Minimisation(objective, problem.has_optimum, tolerance, workers)
    for step, fraction in enumerate(steps):
        state = Progress("fit", fraction, f"step {step + 1}")
        offer(objective.model)
    optimum = objective.optimum() if steps.converged else None
    return Fit(objective.model(), steps.converged, steps.descent.evaluations, optimum)


def fit_asymmetric(
    problem: Problem,
    tolerance: float,
    start: PottsModel | None,
    workers: Workers,
    progress: OnProgress,
    offer: Offer,
) -> Fit:
    n, q, tiles = problem.sequences.n_columns, problem.sequences.q, problem.sequences.tiles
    couplings = np.zeros((n * (n - 1) // 2, q, q), np.float32)
    fields, has_optimum = problem.starting_fields(start), problem.has_optimum
    finished: list[int] = []
    lock, stopped, caller = threading.Lock(), threading.Event(), threading.current_thread()

    def snapshot() -> PottsModel:
        with lock:
            return problem.model(fields, couplings.copy())

    def poll(*_: float) -> None:
        """Only the caller's thread reports. A tile takes long, so the others watch for its exit."""
        if stopped.is_set():
            raise Cancelled
        if threading.current_thread() is caller:
            try:
                progress(Progress("fit", len(finished) / tiles))
                if finished:
                    offer(snapshot)
            except BaseException:
                stopped.set()
                raise

    def fit_tile(tile: int) -> tuple[bool, int]:
        objective = TileObjective(problem, tile, fields[tile_columns(tile)], start)
        # A tile cannot know the top score, and its own may lie above it: hence the margin.
        steps = _Minimisation(objective, has_optimum, tolerance / 2, Workers(1))
        for _ in steps:
            poll()
        with lock:
            objective.export(fields, couplings)
            finished.append(tile)
        return steps.converged, steps.descent.evaluations

    converged, evaluations = zip(*workers.map(fit_tile, tiles, poll), strict=True)
    return Fit(problem.model(fields, couplings), all(converged), max(evaluations))
