"""Where a plmDCA fit starts, given the fits before it."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dca_core.analysis.run import Run
from dca_core.inference.plm.symmetric import Optimum
from dca_core.types.model import PottsModel
from dca_core.types.settings import Settings

_MAX_FACTOR = 5
"""After a greater change of λ_J, the old couplings are no better a start than none."""
_LEAST_CHANGE = 0.1
"""A smaller change of λ_J makes a gradient no larger than the one that the last fit left."""


class History:
    """The last two converged plmDCA fits of one alignment."""

    def __init__(self) -> None:
        self._runs: deque[Run] = deque(maxlen=2)
        self._optimum: Optimum | None = None

    @property
    def nbytes(self) -> int:
        return sum(run.require_model().couplings.nbytes for run in self._runs)

    def add(self, run: Run, optimum: Optimum | None) -> None:
        self._runs.append(run)
        self._optimum = optimum

    def start(
        self, settings: Settings, lambda_j: float
    ) -> tuple[PottsModel | None, Optimum | None]:
        """The starting model, and its optimum if the new gradient follows from the penalties."""
        model = starting_model(self._runs, settings, lambda_j)
        if model is None:
            return None, None
        last = self._runs[-1]
        same_loss = model is last.model and settings.x == last.settings.x
        changed = abs(lambda_j - last.lambda_j) > _LEAST_CHANGE * last.lambda_j
        return model, self._optimum if same_loss and changed else None


def starting_model(
    earlier: Sequence[Run], settings: Settings, lambda_j: float
) -> PottsModel | None:
    """The last fit's model or, along a scan of λ_J, the line through the last two in log λ_J."""
    if not earlier:
        return None
    *before, last = earlier
    if not last.lambda_j / _MAX_FACTOR <= lambda_j <= last.lambda_j * _MAX_FACTOR:
        return None
    model = last.require_model()
    if not before or min(lambda_j, before[-1].lambda_j) == 0:
        return model
    keys = {
        replace(each, lambda_j=1).fit_key()
        for each in (before[-1].settings, last.settings, settings)
    }
    span = math.log(last.lambda_j / before[-1].lambda_j)
    onward = math.log(lambda_j / last.lambda_j)
    if len(keys) > 1 or not 0 < abs(onward) <= 2 * abs(span):
        return model
    other, share = before[-1].require_model(), np.float32(-onward / span)
    couplings = other.couplings - model.couplings
    couplings *= share
    couplings += model.couplings
    return PottsModel(model.fields + share * (other.fields - model.fields), couplings)
