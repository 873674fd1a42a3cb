"""When the scores are close enough to those of the optimum."""

import math

import numpy as np

from dca_core.types.arrays import Floats

DEFAULT_TOLERANCE = 0.01
TIGHT_TOLERANCE = 0.0003
"""The largest error of a score, as a share of the top score."""

_ERROR_PER_MOVE, _ERROR_PER_SLOPE = 0.95, 1.25
_WARM_CAUTION = 0.58
"""A warm fit knows its curvature from the start. With this it ends as close as a cold one."""
_NO_RIDGE = 1e-3
"""Stands in for a ridge of 0, under which only the data can give an optimum its curvature."""
_LEAST_TOP = 1e-4
_ROUNDING = 1e-6
"""A pair's gradient below this is single precision's noise."""


class Stopping:
    """Estimates the largest error of a score as the sum of two terms.

    One is how far any score moved in the last step, times the root of the condition number. The
    other is the gradient of the average pair over the least curvature, which is the ridge's.
    Their weights are empirical: `tests.benchmarks.convergence` checks them against tight fits.
    """

    def __init__(self, tolerance: float, ridge: float, is_warm: bool) -> None:
        self._caution = _WARM_CAUTION if is_warm else 1
        self._tolerance, self._ridge = tolerance, ridge
        self._last: Floats | None = None
        self.fraction = 0.0
        """An estimate of how much of the way is done."""

    def reached(self, scores: Floats, squared_gradient: float, curvature: float) -> bool:
        """Call it after each step, with (kinds, ...) scores and the typical `curvature`."""
        scores = scores.reshape(len(scores), -1)
        tops = np.maximum(scores.max(axis=1), _LEAST_TOP)
        slope = math.sqrt(squared_gradient / scores.shape[1])
        move = 1 if self._last is None else (np.abs(scores - self._last).max(axis=1) / tops).max()
        self._last = scores
        if self._ridge > 0 and slope < _ROUNDING * min(100 * self._ridge, 1):
            return True
        least = 2 * (self._ridge or _NO_RIDGE)
        error = _ERROR_PER_MOVE * move * math.sqrt(curvature / least)
        error += _ERROR_PER_SLOPE * slope / least / tops.min()
        error *= self._caution
        self.fraction = max(self.fraction, min(math.log(error + 1e-12, self._tolerance), 1))
        return bool(error <= self._tolerance)
