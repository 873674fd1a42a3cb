"""Conjugate gradients at one evaluation a step.

The objective is close to quadratic along a step. So after one evaluation at a trial point, both
the minimum along the direction and the gradient there follow by linear interpolation, and the
next trial starts from that point without evaluating it. Where the trial was too far off for
this to hold, the search along the same direction goes on instead.
"""

from typing import Protocol

import numpy as np

from dca_core.accelerate import vectors as v
from dca_core.accelerate.jit import aligned_zeros, kernel
from dca_core.accelerate.workers import Workers
from dca_core.types.arrays import Floats, Ints

_WIDTH = 8
_STRETCH = 2**19
"""Variables in a task."""
_RUN = 2048
"""Variables that are summed in single precision before the sum joins a double."""
_TRUSTED = (0.25, 2.5)
"""How far from the trial, as a multiple of its step, interpolation is trusted."""


class Objective(Protocol):
    """A convex loss of `x`, plus `ridge` times the squares of the variables after the fields."""

    x: Floats
    n_fields: int
    ridge: float
    parts: tuple[Floats, Floats]
    """Two arrays like `x` that sum to the loss's gradient after `evaluate`."""

    def evaluate(self) -> float: ...


class Descent:
    """Between steps, `objective.x` is the best point found so far.

    Directions and gradients are kept as bfloat16: they need only relative precision, and moving
    them through memory is most of what a step costs.
    """

    def __init__(self, objective: Objective, workers: Workers) -> None:
        self._objective, self._workers = objective, workers
        self._direction, self.gradient, self._trial_gradient = (
            aligned_zeros(len(objective.x), np.uint16) for _ in range(3)
        )
        self.evaluations = 0
        self._step = 0.5
        self.value, _, self.squared_gradient, _ = self._evaluate()
        self._mix, self._beta = 1.0, 0.0

    def step(self) -> bool:
        """Move to the minimum along the next direction. False if there is no way down."""
        step = self._step
        slope, self.squared_gradient = self._pass(_turn, self._mix, self._beta, step)[:2]
        for _ in range(20):
            value, trial_slope, trial_square, overlap = self._evaluate()
            curvature = trial_slope - slope
            mix = -slope / curvature if curvature > 0 else np.inf
            rose = not value <= self.value + 1e-6 * abs(self.value)
            if _TRUSTED[0] <= mix <= _TRUSTED[1] and not (rose and mix > 0.5):
                break
            better = step * (min(mix, 0.5) if rose else min(mix, 8.0))
            better = max(better, step / 10)
            self._pass(_move, better - step)
            step = better
        else:
            self._pass(_move, -step)
            return False
        self._pass(_move, (mix - 1) * step)
        self.value = value - 0.5 * step * curvature * (1 - mix) ** 2
        # Hestenes and Stiefel's β, for the gradient (1 − mix)·old + mix·trial.
        change = (1 - mix) * (overlap - self.squared_gradient) + mix * (trial_square - overlap)
        self._mix, self._beta, self._step = mix, max(change / curvature, 0.0), mix * step
        return True

    def _evaluate(self) -> tuple[float, float, float, float]:
        """The objective at x, and its gradient dotted with the direction, itself and the last."""
        objective = self._objective
        loss = objective.evaluate()
        self.evaluations += 1
        squares, *dots = self._pass(_measure, *objective.parts, objective.n_fields, objective.ridge)
        return loss + objective.ridge * squares, *dots

    def _pass(self, work, *args):
        arrays = self._objective.x, self._direction, self.gradient, self._trial_gradient
        sums = self._workers.map_ranges(
            lambda start, stop: work(start, stop, *arrays, *args), len(arrays[0]), _STRETCH
        )
        return np.sum(sums, axis=0).tolist()


@kernel
def _measure(start, stop, x, direction, gradient, trial, first, second, n_fields, ridge):
    squares = slope = square = overlap = 0.0
    for run in range(start, stop, _RUN):
        xx, pt, tt, gt = v.zeros(_WIDTH), v.zeros(_WIDTH), v.zeros(_WIDTH), v.zeros(_WIDTH)
        for at in range(run, min(run + _RUN, stop), _WIDTH):
            t = v.load(first, at, _WIDTH) + v.load(second, at, _WIDTH)
            if at >= n_fields:
                value = v.load(x, at, _WIDTH)
                t += 2 * ridge * value
                xx += value * value
            v.store(trial, at, t)
            pt += t * v.load(direction, at, _WIDTH)
            tt += t * t
            gt += t * v.load(gradient, at, _WIDTH)
        squares += v.total(xx)
        slope += v.total(pt)
        square += v.total(tt)
        overlap += v.total(gt)
    return squares, slope, square, overlap


@kernel
def _turn(start, stop, x, direction, gradient, trial, mix, beta, step):
    slope = square = 0.0
    for run in range(start, stop, _RUN):
        pg, gg = v.zeros(_WIDTH), v.zeros(_WIDTH)
        for at in range(run, min(run + _RUN, stop), _WIDTH):
            g = (1 - mix) * v.load(gradient, at, _WIDTH) + mix * v.load(trial, at, _WIDTH)
            v.store(gradient, at, g)
            v.store(direction, at, beta * v.load(direction, at, _WIDTH) - g)
            p = v.load(direction, at, _WIDTH)
            v.store(x, at, v.load(x, at, _WIDTH) + step * p)
            pg += p * g
            gg += g * g
        slope += v.total(pg)
        square += v.total(gg)
    return slope, square


@kernel
def _move(start, stop, x, direction, gradient, trial, step):
    for at in range(start, stop, _WIDTH):
        v.store(x, at, v.load(x, at, _WIDTH) + step * v.load(direction, at, _WIDTH))
    return 0.0
