"""From an alignment to a run, keeping what the next run can use again."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np

from dca_core.accelerate.workers import Workers, available_threads, serial_blas
from dca_core.analysis.estimate import Estimate, check_memory, estimate_fit
from dca_core.analysis.probability import regression_for
from dca_core.analysis.run import Run
from dca_core.analysis.warm_start import History
from dca_core.errors import InputError
from dca_core.inference.mean_field import fit_mean_field
from dca_core.inference.plm.fit import Fit, Offer, fit_asymmetric, fit_symmetric
from dca_core.inference.plm.problem import Problem
from dca_core.inference.plm.sequences import Sequences
from dca_core.inference.plm.stopping import DEFAULT_TOLERANCE, TIGHT_TOLERANCE
from dca_core.inference.weights import sequence_weights
from dca_core.types.alignment import Alignment
from dca_core.types.arrays import Floats
from dca_core.types.mapping import Mapping
from dca_core.types.model import PottsModel
from dca_core.types.progress import OnProgress, Progress, ignore_progress
from dca_core.types.settings import Settings, check_range

SHALLOW = 2.0
"""Effective sequences a column, below which most predicted contacts are false."""


class Pipeline:
    """Fits one alignment, one fit at a time.

    A new λ reuses the weights, and each plmDCA fit starts from those before it.
    """

    def __init__(self, alignment: Alignment, *, threads: int | None = None) -> None:
        if threads is not None:
            check_range("The number of threads", threads, 1, 1024)
        self.alignment = alignment
        self._threads = threads or available_threads()
        self._weights: dict[float, Floats] = {}
        self._sequences: Sequences | None = None
        self._history = History()

    @property
    def nbytes(self) -> int:
        """The memory that is held for the next fit."""
        held = sum(weights.nbytes for weights in self._weights.values())
        held += self._sequences.nbytes if self._sequences else 0
        return held + self._history.nbytes

    def weights(self, x: float, progress: OnProgress = ignore_progress) -> Floats:
        """(B,) the weight of each sequence. They sum to B_eff."""
        check_range("x", x, 0, 1, above=True)
        if x not in self._weights:
            with Workers(self._threads) as workers:
                self._weights[x] = sequence_weights(self.alignment.states, x, workers, progress)
        return self._weights[x]

    def estimate(self, settings: Settings) -> Estimate:
        rows, columns = self.alignment.states.shape
        return estimate_fit(rows, columns, self.alignment.q, settings, self._threads)

    def check(self, settings: Settings) -> None:
        """Raise the `InputError` that `fit` would, without doing any of its work."""
        rows, columns = self.alignment.states.shape
        if rows < 2:
            raise InputError(
                "The alignment holds only one sequence (not counting duplicates). DCA needs an "
                "alignment of many homologues: get one from Pfam, or make one with jackhmmer, "
                "HHblits or ColabFold."
            )
        if columns < 2:
            raise InputError("The alignment has only one column, and so no pair to score.")
        if settings.score == "probability":
            regression_for(self.alignment, settings)
        check_memory(rows, columns, self.alignment.q, settings.method, self._threads)

    def fit(
        self,
        settings: Settings,
        *,
        mapping: Mapping | None = None,
        progress: OnProgress = ignore_progress,
        interim: Callable[[Run], None] | None = None,
    ) -> Run:
        """Weight, fit and score. `interim` gets an unconverged run every so often."""
        self.check(settings)
        started = time.perf_counter()
        weights = self.weights(settings.x, progress)
        weighted = time.perf_counter()
        new_run = partial(
            Run, alignment=self.alignment, settings=settings, weights=weights, mapping=mapping
        )
        offer = _throttled(
            (lambda model: interim(new_run(model=model, converged=False))) if interim else None
        )
        with Workers(self._threads) as workers:
            fit = self._infer(settings, weights, workers, progress, offer)
        fitted = time.perf_counter()
        warnings = depth_warnings(self.alignment, float(weights.sum()))
        run = new_run(
            model=fit.model,
            converged=fit.converged,
            fit_warnings=warnings + _convergence_warnings(fit, settings),
        )
        progress(Progress("score", None))
        run.score_book.threads = self._threads
        run.scores()
        run.seconds.update(
            weights=weighted - started, fit=fitted - weighted, score=time.perf_counter() - fitted
        )
        if settings.method != "mf" and fit.converged:
            self._history.add(run, fit.optimum)
        return run

    def _infer(
        self,
        settings: Settings,
        weights: Floats,
        workers: Workers,
        progress: OnProgress,
        offer: Offer,
    ) -> Fit:
        states, q = self.alignment.states, self.alignment.q
        if settings.method == "mf":
            model = fit_mean_field(states, weights, q, settings.pseudocount, workers, progress)
            return Fit(model, converged=True, evaluations=0)
        if self._sequences is None or self._sequences.gaps_missing != settings.gaps_missing:
            self._sequences = Sequences(
                states, q, settings.gaps_missing, workers, lambda _: progress(Progress("fit", 0.0))
            )
            self._history = History()
        lambda_j = settings.lambda_j_for(self.alignment.n_columns, float(weights.sum()))
        symmetric = settings.method == "plm"
        start, optimum = self._history.start(settings, lambda_j)
        with serial_blas():
            problem = Problem(
                self._sequences, weights, settings.lambda_h, lambda_j, symmetric=symmetric
            )
            task = problem, _tolerance(settings), start, workers, progress, offer
            return fit_symmetric(*task, optimum) if symmetric else fit_asymmetric(*task)


def depth_warnings(alignment: Alignment, b_eff: float) -> tuple[str, ...]:
    depth = b_eff / alignment.n_columns
    if depth >= SHALLOW:
        return ()
    return (
        f"The alignment is shallow: B_eff/N is {depth:.2f} ({b_eff:.0f} effective sequences for "
        f"{alignment.n_columns} columns). Below {SHALLOW:g}, expect many predicted contacts to be "
        "false. A deeper search for homologues would help.",
    )


def warm_up() -> None:
    """Compile the kernels, or load them from the cache, in the order that a first run needs."""
    states = np.random.default_rng(0).integers(0, 21, (8, 4))
    pipeline = Pipeline(Alignment.from_states(states), threads=1)
    for method in ("mf", "plm"):
        pipeline.fit(Settings.from_preset(method=method))


def _tolerance(settings: Settings) -> float:
    """DI grows as the square of the couplings, so its relative error is twice that of a norm."""
    tolerance = TIGHT_TOLERANCE if settings.tight else DEFAULT_TOLERANCE
    return tolerance / 2 if settings.score in ("di", "di-true", "cdi") else tolerance


def _convergence_warnings(fit: Fit, settings: Settings) -> tuple[str, ...]:
    if fit.converged:
        return ()
    cause = (
        "With lambda_J = 0, states that never occur together have no finite coupling."
        if settings.lambda_j == 0
        else "A larger lambda_J converges sooner."
    )
    return (f"The fit did not converge: it was stopped after {fit.evaluations} steps. {cause}",)


def _throttled(show: Callable[[PottsModel], None] | None) -> Offer:
    """Take up a fit's offers only so often that showing them costs a small share of its time."""
    due = 0.0

    def offer(snapshot: Callable[[], PottsModel]) -> None:
        nonlocal due
        if show and (now := time.perf_counter()) >= due:
            show(snapshot())
            due = now + max(0.3, 8 * (time.perf_counter() - now))

    return offer
