"""When the scores are close enough to those of the optimum."""

import math
from collections import deque

import numpy as np

from dca_core.types.arrays import Floats

DEFAULT_TOLERANCE = 0.01
TIGHT_TOLERANCE = 0.0003
MAX_EVALUATIONS = 500


class Stopping:
    """Watches the scores of successive steps."""

    def __init__(self, tolerance: float) -> None:
        self._tolerance = tolerance
        self._recent: deque[Floats] = deque()
        self._steps = 0
        self.fraction = 0.0
        """An estimate of how much of the way is done."""

    def reached(self, scores: Floats) -> bool:
        self._steps += 1
        self._recent.append(scores.astype(np.float32))
        if len(self._recent) <= max(3, self._steps // 4):
            return False
        moved = float(np.abs(scores - self._recent.popleft()).max())
        error = 1.5 * moved / max(float(scores.max()), 1e-6)
        done = math.log(max(error, 1e-9)) / math.log(self._tolerance)
        self.fraction = min(max(self.fraction, done), 1.0)
        return error <= self._tolerance
