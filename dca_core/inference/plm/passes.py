"""The kernels of `Descent`. Each goes once over a stretch of the couplings.

Moving the variables through memory is most of what they cost. So directions and gradients, which
need only relative precision, are bfloat16.
"""

from dca_core.accelerate import vectors as v
from dca_core.accelerate.jit import kernel
from dca_core.types.arrays import Floats, Ints

State = tuple[Floats, Ints, Ints, Ints]
"""x, the direction p, the gradient g at the best point, and the gradient t at the trial point."""

_WIDTH = 8
_RUN = 2048
"""Variables that are summed in single precision before the sum joins a double."""


@kernel
def measure(
    start: int, stop: int, state: State, first: Floats, second: Floats, ridge: float, copy: Floats
) -> tuple[float, float, float, float]:
    """Complete t from its two parts, and copy it. Returns x·x, p·t, t·t and g·t."""
    x, direction, gradient, trial = state
    squares = slope = square = overlap = 0.0
    for run in range(start, stop, _RUN):
        xx, pt, tt, gt = v.zeros(_WIDTH), v.zeros(_WIDTH), v.zeros(_WIDTH), v.zeros(_WIDTH)
        for at in range(run, min(run + _RUN, stop), _WIDTH):
            value = v.load(x, at, _WIDTH)
            t = v.load(first, at, _WIDTH) + v.load(second, at, _WIDTH) + 2 * ridge * value
            v.store(trial, at, t)
            v.store(copy, at - start, t)
            xx += value * value
            pt += t * v.load(direction, at, _WIDTH)
            tt += t * t
            gt += t * v.load(gradient, at, _WIDTH)
        squares += v.total(xx)
        slope += v.total(pt)
        square += v.total(tt)
        overlap += v.total(gt)
    return squares, slope, square, overlap


@kernel
def turn(
    start: int,
    stop: int,
    state: State,
    correction: Floats,
    rest: float,
    mix: float,
    beta: float,
    step: float,
) -> tuple[float, float]:
    """Interpolate g, and set p = β·p − g − correction.

    x moves by `rest` along the old p and by `step` along the new. Returns p·g and g·g.
    """
    x, direction, gradient, trial = state
    slope = square = 0.0
    for run in range(start, stop, _RUN):
        pg, gg = v.zeros(_WIDTH), v.zeros(_WIDTH)
        for at in range(run, min(run + _RUN, stop), _WIDTH):
            g = (1 - mix) * v.load(gradient, at, _WIDTH) + mix * v.load(trial, at, _WIDTH)
            v.store(gradient, at, g)
            old = v.load(direction, at, _WIDTH)
            v.store(direction, at, beta * old - g - v.load(correction, at - start, _WIDTH))
            p = v.load(direction, at, _WIDTH)
            v.store(x, at, v.load(x, at, _WIDTH) + rest * old + step * p)
            pg += p * g
            gg += g * g
        slope += v.total(pg)
        square += v.total(gg)
    return slope, square


@kernel
def move(start: int, stop: int, state: State, step: float) -> None:
    x, direction = state[0], state[1]
    for at in range(start, stop, _WIDTH):
        v.store(x, at, v.load(x, at, _WIDTH) + step * v.load(direction, at, _WIDTH))
