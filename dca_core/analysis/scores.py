"""Every score of one fit, each computed when it is first asked for."""

from functools import cached_property

import numpy as np

from dca_core.accelerate.workers import Workers
from dca_core.analysis.probability import contact_probabilities, regression_for
from dca_core.errors import UnavailableScoreError
from dca_core.inference.frequencies import pair_frequencies, site_frequencies, with_pseudocount
from dca_core.scoring.apc import apc
from dca_core.scoring.chemistry import chemical_norms
from dca_core.scoring.information import direct_information, mutual_information
from dca_core.scoring.norms import frobenius_norms
from dca_core.scoring.probability.features import Evidence
from dca_core.types.alignment import Alignment
from dca_core.types.arrays import Floats
from dca_core.types.model import PottsModel, pair_matrix
from dca_core.types.settings import NORM_SCORES, SCORE_LABELS, Score, Settings


class ScoreBook:
    """Safe to share between threads: at worst, two of them compute the same score."""

    def __init__(
        self, alignment: Alignment, settings: Settings, weights: Floats, model: PottsModel | None
    ) -> None:
        self._alignment, self._settings = alignment, settings
        self._weights, self._model = weights, model
        self._known: dict[tuple[Score, bool], Floats] = {}
        self.threads: int | None = None

    @cached_property
    def frequencies(self) -> Floats:
        """f_i, (N, q), weighted and without pseudocount."""
        return site_frequencies(self._alignment.states, self._weights, self._alignment.q)

    def pair_frequencies(self, i: int, j: int) -> Floats:
        """f_ij, (q, q), weighted and without pseudocount. Rows are the states of column i."""
        states = np.ascontiguousarray(self._alignment.states[:, [i, j]])
        return pair_frequencies(states, self._weights, self._alignment.q, 0)[0]

    def has(self, score: Score, gap_score: bool) -> bool:
        """Whether `get` would answer without computing."""
        return _key(score, gap_score) in self._known

    def get(self, score: Score, gap_score: bool) -> Floats:
        """(N, N), symmetric and read-only."""
        key = _key(score, gap_score)
        if key not in self._known:
            with Workers(self.threads) as workers:
                matrix = self._compute(score, gap_score, workers)
            matrix.setflags(write=False)
            self._known[key] = matrix
        return self._known[key]

    def _compute(self, score: Score, gap_score: bool, workers: Workers) -> Floats:
        if score == "mi":
            return self._mutual_information(workers)
        if self._model is None:
            raise UnavailableScoreError(
                f"Imported scores come without couplings, which {SCORE_LABELS[score]} needs. "
                "Fit a model to get it."
            )
        match score:
            case "fn":
                return frobenius_norms(self._model, gap_score, workers)
            case "cn":
                return apc(self.get("fn", gap_score))
            case "cn-chem":
                norms = self.get("fn", gap_score)
                return chemical_norms(self._model, self._alignment.alphabet, norms)
            case "di":
                w, q = self._settings.pseudocount, self._alignment.q
                marginals = with_pseudocount(self.frequencies, w, q)
                return direct_information(self._model, marginals, workers)
            case "di-true":
                return direct_information(self._model, self.frequencies, workers)
            case "cdi":
                return apc(self.get("di", gap_score))
            case "probability":
                regression = regression_for(self._alignment, self._settings)
                return contact_probabilities(self._alignment, regression, self.evidence())

    def evidence(self) -> Evidence:
        """What the score `probability` is computed from."""
        cn, mi = self.get("cn-chem", gap_score=False), self.get("mi", gap_score=True)
        return Evidence(cn, mi, self.frequencies, float(self._weights.sum()))

    def _mutual_information(self, workers: Workers) -> Floats:
        states, q, n = self._alignment.states, self._alignment.q, self._alignment.n_columns
        rows = workers.map(
            lambda i: mutual_information(pair_frequencies(states, self._weights, q, i)), n
        )
        return pair_matrix(np.concatenate(rows), n)


def _key(score: Score, gap_score: bool) -> tuple[Score, bool]:
    return score, gap_score or score not in NORM_SCORES
