"""A fitted model with its inputs: the thing that is scored, drawn, saved and compared."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self, get_args

import numpy as np
import pandas as pd

from dca_core.analysis.ranking import Ranking
from dca_core.analysis.scores import ScoreBook
from dca_core.errors import UnavailableScoreError
from dca_core.structure.distances import column_distances
from dca_core.types.alignment import Alignment
from dca_core.types.arrays import Floats
from dca_core.types.mapping import Mapping
from dca_core.types.model import PottsModel
from dca_core.types.settings import SCORE_LABELS, Atoms, ContactRule, Score, Settings, check_choice

PAPER_RULE = ContactRule()


@dataclass(frozen=True, eq=False, kw_only=True)
class ImportedScores:
    """The result of another program, which comes without a model."""

    name: str
    """The file's name, without its folder."""
    format: str
    matrix: Floats
    """(N, N), symmetric; NaN for the pairs that the file leaves out."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Run:
    alignment: Alignment
    settings: Settings
    weights: Floats
    """(B,) the weight of each sequence."""
    model: PottsModel | None
    """None if the scores were imported."""
    imported: ImportedScores | None = None
    mapping: Mapping | None = None
    converged: bool = True
    fit_warnings: tuple[str, ...] = ()
    seconds: dict[str, float] = field(default_factory=dict)
    """The time that each stage took."""

    @property
    def b_eff(self) -> float:
        return float(self.weights.sum())

    @property
    def lambda_j(self) -> float:
        return self.settings.lambda_j_for(self.alignment.n_columns, self.b_eff)

    @property
    def label(self) -> str:
        """The run's name, made of its settings. An imported run has its file's name."""
        return self.imported.name if self.imported else self.settings.label

    @property
    def warnings(self) -> tuple[str, ...]:
        """All that a reader of the result should know, from reading to mapping."""
        found = self.alignment.report.warnings + self.fit_warnings
        if self.mapping:
            found += self.mapping.structure.warnings + self.mapping.warnings
        return found

    @cached_property
    def score_book(self) -> ScoreBook:
        return ScoreBook(self.alignment, self.settings, self.weights, self.model)

    def with_mapping(self, mapping: Mapping | None) -> Self:
        """The same fit, judged on another structure or on none. No score is computed again."""
        other = replace(self, mapping=mapping)
        vars(other)["score_book"] = self.score_book
        return other

    def scores(self, score: Score | None = None, *, gap_score: bool | None = None) -> Floats:
        """(N, N) symmetric scores, indexed from 0; by default those of the run's settings."""
        if score is not None:
            check_choice("The score", score, get_args(Score))
        if self.imported and score is None:
            return self.imported.matrix
        gaps = self.settings.gap_score if gap_score is None else gap_score
        return self.score_book.get(score or self.settings.score, gaps)

    def distances(self, atoms: Atoms = "heavy") -> Floats:
        """(N, N) distances in Å, indexed from 0; NaN where unknown, or without a mapping."""
        check_choice("The distance definition", atoms, get_args(Atoms))
        if self.mapping is None:
            return np.full((self.alignment.n_columns,) * 2, np.nan)
        return column_distances(self.mapping, atoms)

    def ranking(
        self,
        score: Score | None = None,
        *,
        gap_score: bool | None = None,
        rule: ContactRule = PAPER_RULE,
    ) -> Ranking:
        """The pairs that pass the rule's separation filter, best first."""
        own = "score" if self.imported else SCORE_LABELS[self.settings.score]
        matrix = self.scores(score, gap_score=gap_score)
        return Ranking.of(
            matrix,
            self.distances(rule.atoms),
            alignment=self.alignment,
            mapping=self.mapping,
            rule=rule,
            run_label=self.label,
            score_label=SCORE_LABELS[score] if score else own,
        )

    def pairs(
        self,
        score: Score | None = None,
        *,
        gap_score: bool | None = None,
        rule: ContactRule = PAPER_RULE,
    ) -> pd.DataFrame:
        """`ranking` as a table, with 1-based columns i and j."""
        return self.ranking(score, gap_score=gap_score, rule=rule).table()

    def require_model(self) -> PottsModel:
        if self.model is None:
            raise UnavailableScoreError(
                f"{self.label} holds imported scores and no couplings. Fit a model to get them."
            )
        return self.model

    def __repr__(self) -> str:
        return f"<Run {self.label} of {self.alignment.name!r}>"
