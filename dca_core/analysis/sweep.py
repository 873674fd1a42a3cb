"""One setting varied over a grid, with all others held."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

import numpy as np

from dca_core.analysis.pipeline import Pipeline
from dca_core.analysis.ranking import Ranking
from dca_core.errors import InputError
from dca_core.types.arrays import Floats
from dca_core.types.progress import OnProgress, Progress, ignore_progress
from dca_core.types.settings import Settings

Parameter = Literal["lambda_j", "pseudocount", "x"]

SYMBOLS: dict[Parameter, str] = {"lambda_j": "λ_J", "pseudocount": "λ", "x": "x"}
GRIDS: dict[Parameter, tuple[float, ...]] = {
    "lambda_j": (0, 0.005, 0.01, 0.015, 0.02, 0.025, 0.03),
    "pseudocount": (0.11, 0.25, 0.43, 0.67, 1, 1.5, 2.3, 4, 9),
    "x": (0.7, 0.75, 0.8, 0.85, 0.9, 1),
}
"""The paper's scans. x = 1 is no reweighting."""
MAX_VALUES = 20


@dataclass(frozen=True, eq=False)
class SweepPoint:
    value: float
    scores: Floats
    """(N, N). The model is let go: it is several hundred times larger."""
    converged: bool


@dataclass(frozen=True, eq=False)
class Sweep:
    base: Settings
    parameter: Parameter
    values: tuple[float, ...]
    points: tuple[SweepPoint, ...] = ()
    """Those that are finished, in the order of their fits."""

    def __post_init__(self) -> None:
        if not 0 < len(self.values) <= MAX_VALUES:
            raise InputError(f"A sweep takes 1 to {MAX_VALUES} values, not {len(self.values)}.")
        if len({self.settings(value).fit_key() for value in self.values}) < len(set(self.values)):
            raise InputError(
                f"{SYMBOLS[self.parameter]} does not change a fit by {self.base.method}. "
                "Sweep it with the other method."
            )

    def settings(self, value: float) -> Settings:
        change: dict[str, Any] = {self.parameter: value}
        return replace(self.base, **change)

    def name(self, value: float) -> str:
        return f"{SYMBOLS[self.parameter]} = {value:g}"

    def run(self, pipeline: Pipeline, progress: OnProgress = ignore_progress) -> Iterator[Self]:
        """Fit each value, and give the sweep so far after each.

        The largest goes first: each fit starts from the last, and λ_J = 0 is slow and a bad start.
        """
        values = sorted(set(self.values), reverse=True)
        points: list[SweepPoint] = []

        def report(step: Progress) -> None:
            done = len(points) + ((step.fraction or 0) if step.stage == "fit" else 0)
            detail = f"{self.name(values[len(points)])}, {len(points) + 1} of {len(values)}"
            progress(Progress("fit", done / len(values), detail))

        for value in values:
            run = pipeline.fit(self.settings(value), progress=report)
            points.append(SweepPoint(value, run.scores(), run.converged))
            yield replace(self, points=tuple(points))


def shared_top(ranking: Ranking, other: Ranking, reach: int) -> Floats:
    """Element p − 1 is the share of the best p pairs that both rankings have, up to p = `reach`."""
    reach = min(reach, len(ranking), len(other))
    places = np.full(ranking.score_matrix.shape, reach)
    places[other.i[:reach], other.j[:reach]] = np.arange(reach)
    joins_at = np.maximum(np.arange(reach), places[ranking.i[:reach], ranking.j[:reach]])
    return np.cumsum(np.bincount(joins_at, minlength=reach)[:reach]) / np.arange(1, reach + 1)
