"""One family's share of a study: every fit of the plan, reduced to what the figures need."""

from dataclasses import dataclass, replace

import numpy as np

from dca_core.analysis.pipeline import Pipeline
from dca_core.analysis.run import Run
from dca_core.analysis.study.plan import StudyPlan
from dca_core.errors import InputError, UnavailableScoreError
from dca_core.types.alignment import Alignment
from dca_core.types.arrays import Bools, Floats, Ints
from dca_core.types.mapping import Mapping
from dca_core.types.progress import OnProgress, Progress, ignore_progress
from dca_core.types.settings import Settings


@dataclass(frozen=True, eq=False, kw_only=True)
class Outcome:
    """How one method did on one family."""

    hits: Bools
    """Whether each ranked pair of known distance is a contact, best first. Never empty."""
    scores: Floats | None
    """(P,) beside `FamilyResult.distances`. The steps of a scan keep none."""
    b_eff: float
    converged: bool

    def tp_rates(self, count: int) -> Floats:
        """(count,) the TP rate at p = 1, 2, ...; past the last pair it stays as it was."""
        hits = self.hits[:count]
        rates = np.cumsum(hits) / np.arange(1, len(hits) + 1)
        return np.pad(rates, (0, count - len(rates)), mode="edge")

    def tp_rate(self, p: int) -> float:
        return float(self.hits[:p].mean())

    @property
    def perfect(self) -> int:
        """The largest p at which the TP rate is still 1."""
        return len(self.hits) if self.hits.all() else int(self.hits.argmin())


@dataclass(frozen=True, eq=False, kw_only=True)
class FamilyResult:
    name: str
    n_columns: int
    n_sequences: int
    b_eff: float
    """At the plan's x."""
    mapped_columns: int
    chains: tuple[str, ...]
    """The chains of the structure that the columns were mapped to."""
    distances: Floats
    """(P,) in Å, of all pairs i < j whose distance is known."""
    separations: Ints
    """(P,) j − i; between chains it is `BETWEEN_CHAINS`, which passes every filter."""
    outcomes: dict[Settings, Outcome]
    """A score that the family cannot give is missing here, and `warnings` says why."""
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class FailedFamily:
    name: str
    error: str


BETWEEN_CHAINS = np.iinfo(np.int32).max


def judge_family(
    name: str,
    alignment: Alignment,
    mapping: Mapping,
    plan: StudyPlan,
    *,
    threads: int | None = None,
    progress: OnProgress = ignore_progress,
) -> FamilyResult:
    """Make each fit that the plan needs once, and judge each of its scores on the structure."""
    fits: dict[Settings, list[Settings]] = {}
    for settings in plan.labels:
        fits.setdefault(replace(settings, score="cn"), []).append(settings)
    pipeline = Pipeline(alignment, threads=threads)
    for fit in fits:
        pipeline.check(fit)

    outcomes: dict[Settings, Outcome] = {}
    warnings: list[str] = []
    for done, (fit, scored) in enumerate(fits.items()):
        step = Progress("fit", done / len(fits), fit.label)
        progress(step)
        run = pipeline.fit(fit, mapping=mapping, progress=_repeat(step, progress))
        for settings in scored:
            progress(step)
            try:
                outcomes[settings] = _outcome(run, settings, plan)
            except UnavailableScoreError as error:
                warnings.append(f"{plan.labels[settings]} is left out. {error}")
        if not done:
            warnings += run.warnings
        elif not run.converged:
            warnings.append(f"{run.label} did not converge.")

    distances = run.distances(plan.rule.atoms)
    i, j = _known_pairs(distances)
    chains = alignment.column_chains
    return FamilyResult(
        name=name,
        n_columns=alignment.n_columns,
        n_sequences=alignment.n_sequences,
        b_eff=outcomes[plan.variants[0].settings].b_eff,
        mapped_columns=mapping.mapped_columns,
        chains=tuple(part.chain.name for part in mapping.parts),
        distances=distances[i, j].astype(np.float32),
        separations=np.where(chains[i] == chains[j], j - i, BETWEEN_CHAINS).astype(np.int32),
        outcomes=outcomes,
        warnings=tuple(warnings),
    )


def _outcome(run: Run, settings: Settings, plan: StudyPlan) -> Outcome:
    ranking = run.ranking(settings.score, rule=plan.rule)
    hits = ranking.true[~ranking.unknown]
    if not len(hits):
        raise InputError(
            f"No pair at least {plan.rule.min_separation} columns apart has a distance in the "
            "structure, so there is no TP rate. Use a structure that covers more of the family."
        )
    scores = None
    if any(settings == variant.settings for variant in plan.variants):
        scores = ranking.score_matrix[_known_pairs(ranking.distance_matrix)].astype(np.float32)
    return Outcome(hits=hits, scores=scores, b_eff=run.b_eff, converged=run.converged)


def _known_pairs(distances: Floats) -> tuple[Ints, ...]:
    return np.nonzero(np.triu(~np.isnan(distances), 1))


def _repeat(step: Progress, progress: OnProgress) -> OnProgress:
    """A fit's callback that reports the family's progress, and so lets the fit be cancelled."""
    return lambda _: progress(step)
