"""Fitting the two regressions of the score `probability`."""

from dataclasses import dataclass

import numpy as np
from sklearn.linear_model import LogisticRegression

from dca_core.scoring.probability.features import (
    MIN_SEPARATION,
    Evidence,
    first_features,
    second_features,
)
from dca_core.scoring.probability.regression import Regression, log_odds

_SAMPLED = 0.12


@dataclass(frozen=True)
class Example:
    evidence: Evidence
    contacts: np.ndarray
    """(N, N): whether the closest heavy atoms are under 8.5 Å apart."""


def train(examples):
    maps = [example.evidence.cn for example in examples]
    first = _regress(examples, maps, (first_features(example.evidence) for example in examples))
    maps = [log_odds(first_features(example.evidence), first) for example in examples]
    second = _regress(examples, maps, map(second_features, maps))
    neighbours = [
        round(np.concatenate([example.contacts.diagonal(k) for example in examples]).mean(), 4)
        for k in range(1, MIN_SEPARATION)
    ]
    return Regression(first, second, neighbours)


def _regress(examples, scores, features):
    """All of each map's best 4N pairs and a sample of the rest, weighted to stand for them."""
    rng, inputs, outcomes, weights = np.random.default_rng(0), [], [], []
    for example, score, named in zip(examples, scores, map(dict, features), strict=True):
        n = len(score)
        i, j = np.triu_indices(n, MIN_SEPARATION)
        best = score[i, j] >= np.sort(score[i, j])[-4 * n]
        kept = best | (rng.random(len(i)) < _SAMPLED)
        pairs = i[kept], j[kept]
        inputs.append(np.stack([np.broadcast_to(v, (n, n))[pairs] for v in named.values()], axis=1))
        outcomes.append(example.contacts[pairs])
        weights.append(np.where(best[kept], 1, 1 / _SAMPLED) * 150 / n)
    model = LogisticRegression(solver="newton-cholesky", fit_intercept=False)
    model.fit(np.vstack(inputs).astype(float), np.concatenate(outcomes), np.concatenate(weights))
    return dict(zip(named, model.coef_[0].round(4).tolist(), strict=True))
