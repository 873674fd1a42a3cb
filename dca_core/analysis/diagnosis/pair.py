"""The data behind one pair: its coupling, its counts, and its place in every ranking."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import get_args

import numpy as np
import pandas as pd

from dca_core.analysis.diagnosis.case import rankable
from dca_core.analysis.run import Run
from dca_core.errors import UnavailableScoreError
from dca_core.scoring.gauge import zero_sum_blocks
from dca_core.types.alphabet import Alphabet
from dca_core.types.arrays import Bools, Floats
from dca_core.types.progress import OnProgress, Progress, ignore_progress
from dca_core.types.settings import SCORE_LABELS, ContactRule, Score

_SCORES: dict[str, tuple[Score, bool]] = {
    "CN": ("cn", True),
    "CN, no gap": ("cn", False),
    "CN + chemistry": ("cn-chem", True),
    "CN + chemistry, no gap": ("cn-chem", False),
    **{SCORE_LABELS[score]: (score, True) for score in get_args(Score)},
}


@dataclass(frozen=True, eq=False, kw_only=True)
class PairEvidence:
    """Two 0-based columns. In each (q, q) matrix the rows are the states of i."""

    i: int
    j: int
    alphabet: Alphabet
    observed: Floats
    """f_ij, weighted and without pseudocount."""
    coupling: Floats | None
    """J_ij in the zero-sum gauge; None for imported scores."""

    @property
    def compositions(self) -> tuple[Floats, Floats]:
        """f_i and f_j."""
        return self.observed.sum(axis=1), self.observed.sum(axis=0)

    @property
    def expected(self) -> Floats:
        """f_i·f_j: the pair frequencies if the columns were independent."""
        return np.outer(*self.compositions)


def pair_evidence(run: Run, i: int, j: int) -> PairEvidence:
    return PairEvidence(
        i=i,
        j=j,
        alphabet=run.alignment.alphabet,
        observed=run.score_book.pair_frequencies(i, j),
        coupling=zero_sum_blocks(run.model.coupling(i, j)) if run.model else None,
    )


def compute_scores(run: Run, progress: OnProgress = ignore_progress) -> None:
    """Do the slow part of `pair_ranks`: every score that this run can give."""
    for done, (label, (score, gap_score)) in enumerate(_SCORES.items()):
        progress(Progress("score", done / len(_SCORES), label))
        with suppress(UnavailableScoreError):
            run.scores(score, gap_score=gap_score)


def pair_ranks(runs: Sequence[Run], i: int, j: int, rule: ContactRule) -> pd.DataFrame:
    """The pair's 1-based rank, a row for each run and a column for each score.

    It never computes a score: one that `compute_scores` has not made ready is left missing, as
    is a pair that the rule or an imported file leaves out.
    """
    rows = []
    for run in runs:
        ready = {"imported": run.imported.matrix} if run.imported else {}
        for label, (score, gap_score) in _SCORES.items():
            if run.score_book.has(score, gap_score):
                ready[label] = run.scores(score, gap_score=gap_score)
        pairs = rankable(run.alignment, rule)
        rows.append({label: _rank(scores, pairs, i, j) for label, scores in ready.items()})
    table = pd.DataFrame(rows, index=[run.label for run in runs], dtype="Int64")
    return table[[label for label in ("imported", *_SCORES) if label in table]]


def _rank(scores: Floats, pairs: Bools, i: int, j: int) -> int | None:
    """As `Ranking.rank`, without sorting all pairs. Ties go to the earlier pair."""
    i, j = min(i, j), max(i, j)
    if not pairs[i, j] or np.isnan(scores[i, j]):
        return None
    tied = (pairs & (scores == scores[i, j])).ravel()[: i * len(scores) + j]
    return int((pairs & (scores > scores[i, j])).sum() + tied.sum()) + 1
