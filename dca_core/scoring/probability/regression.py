"""The trained coefficients, and the probability that they give."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from scipy.special import expit

from dca_core.scoring.probability.features import (
    MIN_SEPARATION,
    Evidence,
    Features,
    first_features,
    second_features,
    separations,
    third_features,
)
from dca_core.types.arrays import Floats

COEFFICIENTS = Path(__file__).with_name("coefficients.json")


@dataclass(frozen=True)
class Regression:
    """Coefficients by feature name, for the fits of one preset."""

    first: dict[str, float]
    second: dict[str, float]
    """These two give the odds of a close contact, which ranks pairs better than a loose one."""
    third: dict[str, float]
    """This one turns them into the odds of a contact as the paper defines it."""
    neighbours: list[float]
    """The share of contacts at each separation from 1 to below `MIN_SEPARATION`."""

    def probabilities(self, evidence: Evidence) -> Floats:
        """(N, N) probabilities that the closest heavy atoms are under 8.5 Å apart."""
        first = log_odds(first_features(evidence), self.first)
        second = log_odds(second_features(first), self.second)
        p = expit(log_odds(third_features(second, evidence), self.third).astype(np.float64))
        apart = separations(len(p)).astype(int)
        near = apart < MIN_SEPARATION
        p[near] = np.array([0, *self.neighbours])[apart[near]]
        upper = np.triu(p)  # Window sums round differently in the two triangles.
        return upper + upper.T


def log_odds(features: Features, coefficients: dict[str, float]) -> Floats:
    return np.asarray(sum(coefficients[name] * values for name, values in features), np.float32)


@cache
def trained() -> dict[str, Regression]:
    """The regression for each preset."""
    stored = json.loads(COEFFICIENTS.read_text(encoding="utf-8"))
    return {preset: Regression(**values) for preset, values in stored.items()}
