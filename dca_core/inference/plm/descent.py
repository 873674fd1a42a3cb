"""Conjugate gradients at one evaluation a step.

The objective is close to quadratic along a step. So after one evaluation at a trial point, both
the minimum along the direction and the gradient there follow by linear interpolation, and the
next trial starts from that point without evaluating it. Where the trial was too far off for
this to hold, the search along the same direction goes on instead.
"""

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np

from dca_core.accelerate import vectors as v
from dca_core.accelerate.jit import aligned_zeros, kernel
from dca_core.accelerate.workers import Workers
from dca_core.types.arrays import Floats, Ints

_WIDTH = 8
_STRETCH = 3 * 2**16
"""Variables in a task."""
_RUN = 2048
"""Variables that are summed in single precision before the sum joins a double."""
_TRUSTED = (0.2, 3.0)
_TRUSTED_NEARBY = (0.08, 6.0)
"""How far from the trial, in units of its step, to interpolate: at first, and near the optimum."""


class Objective(Protocol):
    """A convex loss of `x`, plus `ridge` times the squares of the variables after the fields."""

    x: Floats
    n_fields: int
    ridge: float
    is_warm: bool
    """Whether `x` starts at the optimum of a similar problem."""
    parts: tuple[Floats, Floats]
    """Two arrays like `x` that sum to the loss's gradient after `evaluate`."""

    def evaluate(self) -> float: ...

    def scores(self, direction: Ints, step: float) -> Floats:
        """CN with and without the gap, (2, ...), at `x + step·direction`."""


class Descent:
    """Moves `objective.x` towards the minimum.

    Moving the variables through memory is most of what a step costs. So directions and
    gradients, which need only relative precision, are bfloat16, and the move from the trial
    point to the best one is put off until the next step or `settle`.
    """

    def __init__(self, objective: Objective, workers: Workers) -> None:
        self._objective, self._workers = objective, workers
        self._direction, self._gradient, self._trial_gradient = (
            aligned_zeros(len(objective.x), np.uint16) for _ in range(3)
        )
        self.evaluations = 0
        self._put_off = 0.0
        self._step = 1 / (2 * objective.ridge + (0.25 if objective.is_warm else 1.5))
        self._restart()

    def scores(self) -> Floats:
        return self._objective.scores(self._direction, self._put_off)

    def settle(self) -> None:
        """Bring `objective.x` to the best point so far."""
        self._pass(_move, self._put_off)
        self._put_off = 0.0

    def step(self) -> bool:
        """Go to the minimum along the next direction. False if there is no way down."""
        if self._search():
            return True
        # The interpolated gradient has strayed from the true one.
        self.settle()
        self._restart()
        return self._search()

    def _restart(self) -> None:
        self._value, _, self.squared_gradient, _ = self._evaluate()
        self._mix, self._beta, self._put_off = 1.0, 0.0, 0.0

    def _search(self) -> bool:
        step = self._step
        slope, square = self._pass(_turn, self._put_off, self._mix, self._beta, step)
        low, high = _TRUSTED_NEARBY if self._objective.is_warm or self.evaluations > 8 else _TRUSTED
        for _ in range(6 if slope < 0 else 0):
            value, trial_slope, trial_square, overlap = self._evaluate()
            curvature = trial_slope - slope
            mix = -slope / curvature if curvature > 0 else np.inf
            rose = not value <= self._value + 1e-5 * abs(self._value)
            if low <= mix <= high and not (rose and mix > 0.6):
                break
            better = step * max(min(mix, 0.5 if rose else 8.0), 0.1)
            self._pass(_move, better - step)
            step = better
        else:
            self._put_off, self.squared_gradient = -step, square
            return False
        self._value = value
        # The gradient at the minimum is (1 − mix)·old + mix·trial. β is Hestenes and Stiefel's.
        by_old, by_trial = (
            (1 - mix) * square + mix * overlap,
            (1 - mix) * overlap + mix * trial_square,
        )
        self.squared_gradient = max((1 - mix) * by_old + mix * by_trial, 0.0)
        self._beta = max((by_trial - by_old) / curvature, 0.0)
        self._mix, self._step, self._put_off = mix, mix * step, (mix - 1) * step
        return True

    def _evaluate(self) -> tuple[float, float, float, float]:
        """The objective at x, and its gradient dotted with the direction, itself and the last."""
        objective = self._objective
        loss = objective.evaluate()
        self.evaluations += 1
        squares, slope, square, overlap = self._pass(
            _measure, *objective.parts, objective.n_fields, objective.ridge
        )
        return loss + objective.ridge * squares, slope, square, overlap

    def _pass(self, work: Callable[..., Any], *args: object) -> Any:
        """Run one of the kernels below over all variables, and add up what it returns."""
        x = self._objective.x
        state = x, self._direction, self._gradient, self._trial_gradient
        sums = self._workers.map_ranges(
            lambda start, stop: work(start, stop, state, *args), len(x), _STRETCH
        )
        return np.sum(sums, axis=0).tolist()


_State = tuple[Floats, Ints, Ints, Ints]
"""x, the direction, the gradient at the best point, and that at the trial point."""


@kernel
def _measure(
    start: int, stop: int, state: _State, first: Floats, second: Floats, n_fields: int, ridge: float
) -> tuple[float, float, float, float]:
    """Complete the trial gradient t. Returns ‖couplings‖², p·t, t·t and g·t."""
    x, direction, gradient, trial = state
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
def _turn(
    start: int, stop: int, state: _State, put_off: float, mix: float, beta: float, step: float
) -> tuple[float, float]:
    """Interpolate g, set p = β·p − g, and move x to the next trial. Returns p·g and g·g."""
    x, direction, gradient, trial = state
    slope = square = 0.0
    for run in range(start, stop, _RUN):
        pg, gg = v.zeros(_WIDTH), v.zeros(_WIDTH)
        for at in range(run, min(run + _RUN, stop), _WIDTH):
            g = (1 - mix) * v.load(gradient, at, _WIDTH) + mix * v.load(trial, at, _WIDTH)
            v.store(gradient, at, g)
            old = v.load(direction, at, _WIDTH)
            v.store(direction, at, beta * old - g)
            p = v.load(direction, at, _WIDTH)
            v.store(x, at, v.load(x, at, _WIDTH) + put_off * old + step * p)
            pg += p * g
            gg += g * g
        slope += v.total(pg)
        square += v.total(gg)
    return slope, square


@kernel
def _move(start: int, stop: int, state: _State, step: float) -> float:
    x, direction = state[0], state[1]
    for at in range(start, stop, _WIDTH):
        v.store(x, at, v.load(x, at, _WIDTH) + step * v.load(direction, at, _WIDTH))
    return 0.0
