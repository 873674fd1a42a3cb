"""Scores by 1-based model column: CSV, Ekeberg's list, CCMpred's matrix and CASP RR."""

import re
import textwrap
from collections.abc import Iterator

import numpy as np

from dca_core.analysis.ranking import Ranking
from dca_core.analysis.run import Run
from dca_core.io.tables import csv_text
from dca_core.types.settings import SCORE_LABELS
from dca_core.version import __version__

_RR_LINE_LETTERS = 50


def scored_pairs(ranking: Ranking) -> Iterator[tuple[int, int, float]]:
    """Each pair of 0-based columns i < j that has a score, ranked or not, in the order of i, j."""
    i, j = np.nonzero(np.triu(~np.isnan(ranking.score_matrix), 1))
    return zip(i.tolist(), j.tolist(), ranking.score_matrix[i, j].tolist(), strict=True)


def table(_: Run, ranking: Ranking) -> str:
    return csv_text(ranking.table())


def ekeberg(_: Run, ranking: Ranking) -> str:
    return "".join(f"{i + 1},{j + 1},{score:.8g}\n" for i, j, score in scored_pairs(ranking))


def ccmpred(_: Run, ranking: Ranking) -> str:
    """Shifted so that the least score is 0, which the diagonal and unscored pairs get too."""
    matrix = ranking.score_matrix.copy()
    np.fill_diagonal(matrix, np.nan)
    shifted = np.nan_to_num(matrix - np.fmin.reduce(matrix, axis=None))
    return "".join("".join(f"{score:.8e}\t" for score in row) + "\n" for row in shifted.tolist())


def casp_rr(run: Run, ranking: Ranking) -> str:
    """The sequence has a letter for each column, X where the reference has a gap."""
    scores = ranking.scores
    is_probability = ranking.score_label == SCORE_LABELS["probability"]
    if not is_probability and len(scores):
        everything = ranking.score_matrix[np.triu_indices(run.alignment.n_columns, 1)]
        least, most = np.nanmin(everything), np.nanmax(everything)
        scores = (scores - least) / ((most - least) or 1)
    sequence = run.alignment.reference_sequence.replace("-", "X")
    lines = [
        "PFRMAT RR",
        f"TARGET {_plain(run.alignment.name).split('.')[0].replace(' ', '_') or 'target'}",
        f"AUTHOR DCA-Explorer-{__version__}",
        f"METHOD {_plain(ranking.run_label)}, {_plain(ranking.score_label)}",
        *["METHOD Scores are scaled to run from 0 to 1, and are no probabilities"]
        * (not is_probability),
        "MODEL 1",
        *textwrap.wrap(sequence, _RR_LINE_LETTERS),
        *(
            f"{i + 1} {j + 1} 0 8 {p:.8f}"
            for i, j, p in zip(ranking.i, ranking.j, scores, strict=True)
        ),
        "END",
    ]
    return "\n".join(lines) + "\n"


def _plain(text: str) -> str:
    """One line of printable ASCII, as the format asks."""
    return re.sub(r"[^ -~]", "_", text.replace("λ", "lambda"))
