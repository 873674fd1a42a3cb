"""Preconditioned conjugate gradients at one evaluation a step.

The objective is close to quadratic along a step. So after one evaluation at a trial point, both
the minimum along the direction and the gradient there follow by linear interpolation, and the
next trial starts from that point without evaluating it. Where the trial was too far off for
this to hold, the search along the same direction goes on instead.
"""

import threading
from collections.abc import Callable
from typing import Protocol, TypeVar

import numpy as np

from dca_core.accelerate.jit import aligned_zeros
from dca_core.accelerate.workers import Workers
from dca_core.inference.plm import passes
from dca_core.inference.plm.layout import Piece
from dca_core.inference.plm.preconditioner import Preconditioner, Reduced
from dca_core.types.arrays import Floats

T = TypeVar("T")
_TRUSTED = (0.2, 3.0)
_TRUSTED_NEARBY = (0.08, 6.0)
"""How far from the trial, in units of its step, to interpolate: at first, and near the optimum."""
_NOISE = 1e-5
"""Of the objective, by rounding. It does not vanish with the objective: hence 10 is added."""
_LEARN_COLD = (*range(8), 9, 12, 16, 24, 40, 80)
_LEARN_WARM = (0, 11, 16, 24, 40, 80)
"""The evaluations at which the preconditioner adapts, which adds about a quarter to their cost."""


class Objective(Protocol):
    """A convex loss of `fields` and of the couplings `x`, plus `ridge` times ‖x‖²."""

    fields: Floats
    x: Floats
    pieces: list[Piece]
    ridge: float
    is_warm: bool
    """Whether it starts at the optimum of a similar problem."""
    preconditioner: Preconditioner
    field_gradient: Floats
    parts: tuple[Floats, Floats]
    """Two arrays like `x` that sum to the loss's gradient after `evaluate`."""

    def evaluate(self, learn: bool) -> float:
        """The loss, or infinity if only its gradient is known.

        With `learn`, the preconditioner also adapts to this point.
        """

    def scores(self) -> Floats:
        """CN with and without the gap, (2, ...)."""


class Descent:
    """Moves an objective's variables from one trial point to the next.

    Near the minimum the length of a step is predictable, so a trial point is nearly as good as
    the best one on its line. A fit can therefore end there without evaluating it.
    """

    def __init__(self, objective: Objective, workers: Workers) -> None:
        self._objective, self._workers = objective, workers
        self._state = objective.x, *(aligned_zeros(len(objective.x), np.uint16) for _ in range(3))
        self._field_direction = np.zeros_like(objective.fields)
        self._spare = _Spare(max(piece.stop - piece.start for piece in objective.pieces))
        self.evaluations = 0
        self._slope = self._square = 0.0
        self._restart()

    def step(self) -> bool:
        """Go on to the next trial point. False if there is no way down, even from a fresh start."""
        if self._search():
            self._is_fresh = False
        elif self._is_fresh:
            return False
        else:  # The interpolated gradient has strayed from the true one.
            self._restart()
        return True

    def _restart(self) -> None:
        objective = self._objective
        self._value, _, square, _, self._gradient = self._evaluate()
        self._precondition(square)
        self._step = (1.4 if objective.is_warm else 1) / objective.preconditioner.curvature.level
        self._turn(1.0, 0.0)
        self._is_fresh = self._value < np.inf

    def _search(self) -> bool:
        """Find the minimum along the direction and turn there, or else go back to the last turn."""
        step, old, slope, square = self._step, self._gradient, self._slope, self._square
        low, high = _TRUSTED_NEARBY if self._objective.is_warm or self.evaluations > 8 else _TRUSTED
        for _ in range(6 if slope < 0 else 0):
            value, trial_slope, trial_square, overlap, trial = self._evaluate()
            curvature = trial_slope - slope
            mix = -slope / curvature if curvature > 0 else np.inf
            rose = not value <= self._value + _NOISE * (self._value + 10)
            if low <= mix <= high and not (rose and mix > 0.6):
                break
            better = step * max(min(mix, 0.5 if rose else 8.0), 0.1)
            self._move(better - step)
            step = better
        else:
            self._move(-step)
            return False
        self._value = value
        # The gradient at the minimum is (1 − mix)·old + mix·trial. β is Hestenes and Stiefel's.
        by_old, by_trial = (
            (1 - mix) * square + mix * overlap,
            (1 - mix) * overlap + mix * trial_square,
        )
        change = Reduced(trial.fields - old.fields, trial.rows - old.rows)
        self._gradient = Reduced(old.fields + mix * change.fields, old.rows + mix * change.rows)
        self._precondition((1 - mix) * by_old + mix * by_trial)
        beta = max((by_trial - by_old + _dot(self._correction, change)) / curvature, 0.0)
        self._step = mix * step
        self._turn(mix, beta)
        return True

    def _precondition(self, square: float) -> None:
        """`square` is that of the couplings' gradient."""
        self._correction = self._objective.preconditioner.correction(self._gradient)
        # The two terms nearly cancel, and bfloat16 leaves three digits of the first.
        whole = square + _dot(self._correction, self._gradient)
        self.squared_gradient = max(whole, square / 1000, 0.0)

    def _turn(self, mix: float, beta: float) -> None:
        """From the trial point to the minimum on its line and on to the next trial, in one pass."""
        objective, preconditioner = self._objective, self._objective.preconditioner
        factors = preconditioner.factors(self._correction.rows)
        step, rest = self._step, self._step * (1 - 1 / mix)

        def turn(piece: Piece, spare: Floats) -> tuple[float, float]:
            preconditioner.expand(piece, factors, spare)
            return passes.turn(piece.start, piece.stop, self._state, spare, rest, mix, beta, step)

        slope, self._square = np.sum(self._each(turn), axis=0).tolist()
        old = self._field_direction
        self._field_direction = beta * old - self._correction.fields
        objective.fields += rest * old + step * self._field_direction
        self._slope = slope + float(np.vdot(self._field_direction, self._gradient.fields))

    def _evaluate(self) -> tuple[float, float, float, float, Reduced]:
        """The objective, and of its gradient t: p·t, the couplings' t·t and g·t, and t reduced."""
        objective, preconditioner = self._objective, self._objective.preconditioner
        schedule = _LEARN_WARM if objective.is_warm else _LEARN_COLD
        loss = objective.evaluate(learn=self.evaluations in schedule)
        self.evaluations += 1

        def measure(piece: Piece, spare: Floats) -> tuple[tuple[float, ...], tuple[Floats, ...]]:
            sums = passes.measure(
                piece.start, piece.stop, self._state, *objective.parts, objective.ridge, spare
            )
            return sums, preconditioner.multiply(piece, spare)

        sums, products = zip(*self._each(measure), strict=True)
        squares, slope, square, overlap = np.sum(sums, axis=0).tolist()
        trial = Reduced(
            objective.field_gradient.copy(), preconditioner.reduce(objective.pieces, products)
        )
        slope += float(np.vdot(self._field_direction, trial.fields))
        return loss + objective.ridge * squares, slope, square, overlap, trial

    def _move(self, step: float) -> None:
        self._each(lambda piece, _: passes.move(piece.start, piece.stop, self._state, step))
        self._objective.fields += step * self._field_direction

    def _each(self, work: Callable[[Piece, Floats], T]) -> list[T]:
        """Run `work` on every piece, with an array of its size to work in."""
        pieces = self._objective.pieces
        return self._workers.map(
            lambda k: work(pieces[k], self._spare.values[: pieces[k].stop - pieces[k].start]),
            len(pieces),
        )


class _Spare(threading.local):
    def __init__(self, size: int) -> None:
        self.values = aligned_zeros(size)


def _dot(first: Reduced, second: Reduced) -> float:
    return float(np.vdot(first.fields, second.fields)) + float(np.vdot(first.rows, second.rows))
