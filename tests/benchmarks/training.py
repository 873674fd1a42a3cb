"""Fitting the three regressions of the score `probability`."""

from dataclasses import dataclass

import numpy as np
from sklearn.linear_model import LogisticRegression

from dca_core.scoring.probability.features import (
    LOCAL,
    MIN_SEPARATION,
    Evidence,
    first_features,
    second_features,
    separations,
    third_features,
)
from dca_core.scoring.probability.regression import Regression, log_odds

_SAMPLED = 0.12


@dataclass(frozen=True)
class Example:
    evidence: Evidence
    contacts: np.ndarray
    """(N, N): whether the closest heavy atoms are under 8.5 Å apart."""
    cb_contacts: np.ndarray
    """(N, N): whether the Cβ atoms are under 8 Å apart."""

    @property
    def close_contacts(self):
        """By Cβ, but for the pairs that a helix brings together."""
        return np.where(separations(len(self.contacts)) <= LOCAL, self.contacts, self.cb_contacts)


def train(examples):
    evidence = [example.evidence for example in examples]
    close = [example.close_contacts for example in examples]
    first = _regress(close, [each.cn for each in evidence], map(first_features, evidence))
    maps = [log_odds(first_features(each), first) for each in evidence]
    second = _regress(close, maps, map(second_features, maps))
    maps = [log_odds(second_features(each), second) for each in maps]
    contacts = [example.contacts for example in examples]
    third = _regress(contacts, maps, map(third_features, maps, evidence))
    neighbours = [
        round(np.concatenate([example.contacts.diagonal(k) for example in examples]).mean(), 4)
        for k in range(1, MIN_SEPARATION)
    ]
    return Regression(first, second, third, neighbours)


def _regress(labels, scores, features):
    """All of each map's best 4N pairs and a sample of the rest, weighted to stand for them."""
    rng, inputs, outcomes, weights = np.random.default_rng(0), [], [], []
    for label, score, named in zip(labels, scores, map(dict, features), strict=True):
        n = len(score)
        i, j = np.triu_indices(n, MIN_SEPARATION)
        best = score[i, j] >= np.sort(score[i, j])[-4 * n]
        kept = best | (rng.random(len(i)) < _SAMPLED)
        pairs = i[kept], j[kept]
        inputs.append(np.stack([np.broadcast_to(v, (n, n))[pairs] for v in named.values()], axis=1))
        outcomes.append(label[pairs])
        weights.append(np.where(best[kept], 1, 1 / _SAMPLED) * 150 / n)
    model = LogisticRegression(solver="newton-cholesky", fit_intercept=False)
    model.fit(np.vstack(inputs).astype(float), np.concatenate(outcomes), np.concatenate(weights))
    return dict(zip(named, model.coef_[0].round(4).tolist(), strict=True))
