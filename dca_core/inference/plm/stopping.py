"""When the scores are close enough to those of the optimum."""

import math
from collections import deque

import numpy as np

from dca_core.types.arrays import Floats

DEFAULT_TOLERANCE = 0.01
TIGHT_TOLERANCE = 0.0003
"""The largest error of a score, as a share of the top score."""

_LEAST_TOP = 1e-4
_ROUNDING = 1e-6
"""A pair's gradient below this is single precision's noise."""


class Stopping:
    """Estimates the error of the scores in two ways, and believes the larger.

    One is how far any score has moved in the last steps. The other is the gradient of the average
    pair. Convergence slows as 1/√ridge, and both estimates allow for that. Their constants are
    empirical: `tests.benchmarks.convergence` checks them against tight fits.
    """

    def __init__(self, tolerance: float, ridge: float) -> None:
        self._tolerance, self._ridge = tolerance, ridge
        self._slowness = math.sqrt(0.01 / max(ridge, 1e-5))
        # Under a very weak penalty, the same gradient hides a larger error still.
        hidden = min(max(self._slowness / math.sqrt(2), 1), 3) if ridge else 1
        self._error_per_slope = 50 * self._slowness * hidden
        self._earlier: deque[Floats] = deque(maxlen=2)
        self._steps = 0
        self.fraction = 0.0
        """An estimate of how much of the way is done."""

    def reached(self, scores: Floats, squared_gradient: float) -> bool:
        """Call it at the start and after each step, with (kinds, ...) scores."""
        scores = scores.reshape(len(scores), -1)
        tops = np.maximum(scores.max(axis=1), _LEAST_TOP)
        slope = math.sqrt(squared_gradient / scores.shape[1])
        moves = [(np.abs(scores - old).max(axis=1) / tops).max() for old in self._earlier]
        if self._steps % max(round(self._slowness), 1) == 0:
            self._earlier.append(scores)
        self._steps += 1
        if self._ridge > 0 and slope < _ROUNDING * min(100 * self._ridge, 1):
            return True
        error = max(1.5 * max(moves, default=1), self._error_per_slope * slope / tops.min())
        self.fraction = max(self.fraction, min(math.log(error + 1e-12, self._tolerance), 1))
        return bool(error <= self._tolerance)
