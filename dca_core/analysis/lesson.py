"""The small experiments of the lesson. Each is seeded, and quick enough to follow a slider."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from dca_core.analysis.pipeline import Pipeline
from dca_core.analysis.ranking import Ranking
from dca_core.analysis.run import PAPER_RULE, Run
from dca_core.types.alignment import Alignment
from dca_core.types.alphabet import Alphabet
from dca_core.types.arrays import Floats, States
from dca_core.types.mapping import Mapping
from dca_core.types.settings import Score, Settings

CHAIN_SEQUENCES = 20_000
CHAIN_PAIRS = {"A–B": (0, 1), "B–C": (1, 2), "A–C": (0, 2)}
_FREE_SITES = 12
"""Further sites of the toy sequences, which are coupled to nothing."""
_CHAIN_ALPHABET = Alphabet("toy", "1234")

SAMPLE_SEQUENCES = 1000
SPECIES = 8
COPIES = 100
"""Of each of a species' two strains."""
_STRAIN_CHANGES = 4

METHODS: dict[str, tuple[Settings, Score]] = {
    "MI": (Settings.from_preset(method="mf"), "mi"),
    "mfDCA, DI": (Settings.from_preset(method="mf"), "di"),
    "mfDCA, CN": (Settings.from_preset(method="mf", score="cn"), "cn"),
    "plmDCA, CN": (Settings(), "cn"),
}


@dataclass(frozen=True)
class ChainScores:
    """In nats, in the order of `CHAIN_PAIRS`."""

    mutual: Floats
    direct: Floats


@dataclass(frozen=True)
class Outcome:
    ranking: Ranking
    sequences: int
    b_eff: float


def chain_scores(strength: float) -> ChainScores:
    """MI and plmDCA's DI on a sample of three sites, where A and C are each coupled to B alone.

    The true coupling is `strength` between equal states and 0 between others.
    """
    every = np.array(list(product(range(_CHAIN_ALPHABET.q), repeat=3)))
    odds = np.exp(strength * (every[:, 1:] == every[:, :-1]).sum(axis=1))
    rng = np.random.default_rng(0)
    chain = rng.choice(every, CHAIN_SEQUENCES, p=odds / odds.sum())
    # Three sites allow few sequences, and reweighting would count each of them once.
    sample = np.hstack([chain, rng.integers(0, _CHAIN_ALPHABET.q, (len(chain), _FREE_SITES))])
    settings = Settings(x=1, lambda_j=1e-4, score="di-true")
    run = Pipeline(Alignment.from_states(sample, _CHAIN_ALPHABET), threads=1).fit(settings)
    i, j = np.transpose(list(CHAIN_PAIRS.values()))
    return ChainScores(run.scores("mi")[i, j], run.scores()[i, j])


class Lesson:
    """Experiments on one small family with its structure. Their results are kept."""

    def __init__(self, alignment: Alignment, mapping: Mapping) -> None:
        self.alignment, self.mapping = alignment, mapping
        self._outcomes: dict[tuple[int, Settings], Outcome] = {}
        self._runs: dict[Settings, Run] = {}

    def depth(self, sequences: int) -> Outcome:
        """plmDCA on a random part of the family. A larger part holds every smaller one."""
        return self._outcome(self._shuffled[:sequences], Settings())

    def reweighting(self, x: float) -> Outcome:
        """plmDCA on a part of the family in which a few species are sequenced many times."""
        return self._outcome(self._oversampled, Settings(x=x))

    def regularisation(self, lambda_j: float) -> Outcome:
        """plmDCA on a part of the family with far fewer letters than the model has couplings."""
        return self._outcome(self._shuffled[:SAMPLE_SEQUENCES], Settings(lambda_j=lambda_j))

    def correction(self, share: float) -> Ranking:
        """plmDCA's FN less a `share` of the APC term: FN at 0, and CN at 1."""
        run = self._whole(Settings())
        return Ranking.of(
            (1 - share) * run.scores("fn") + share * run.scores("cn"),
            run.distances(),
            alignment=self.alignment,
            mapping=self.mapping,
            rule=PAPER_RULE,
            run_label=run.label,
            score_label={0.0: "FN", 1.0: "CN"}.get(share, "score"),
        )

    def method(self, name: str) -> Ranking:
        """One of `METHODS` on the whole family."""
        settings, score = METHODS[name]
        return self._whole(settings).ranking(score)

    def _whole(self, settings: Settings) -> Run:
        if settings not in self._runs:
            self._runs[settings] = Pipeline(self.alignment).fit(settings, mapping=self.mapping)
        return self._runs[settings]

    def _outcome(self, rows: States, settings: Settings) -> Outcome:
        key = hash(rows.tobytes()), settings
        if key not in self._outcomes:
            names = tuple(f"seq{row + 1}" for row in range(len(rows)))
            part = replace(self.alignment, states=rows, names=names, reference=0)
            # A new pipeline, so that a result does not depend on the one asked for before it.
            run = Pipeline(part).fit(settings, mapping=self.mapping)
            self._outcomes[key] = Outcome(run.ranking(), len(rows), run.b_eff)
        return self._outcomes[key]

    @cached_property
    def _shuffled(self) -> States:
        """The family in random order, but with the reference first."""
        states, reference = self.alignment.states, self.alignment.reference
        rest = np.random.default_rng(0).permutation(np.delete(states, reference, axis=0))
        return np.vstack([states[reference], rest])

    @cached_property
    def _oversampled(self) -> States:
        """Two strains of a species differ in a few columns, and each copy in one of its own."""
        rng, family = np.random.default_rng(0), self._shuffled
        n = self.alignment.n_columns

        def mutated(row: States, changes: int) -> States:
            columns, row = rng.choice(n, changes, replace=False), row.copy()
            row[columns] = rng.integers(1, self.alignment.q, changes)
            return row

        species = family[1 : 1 + SPECIES]
        strains = [*species, *(mutated(row, _STRAIN_CHANGES) for row in species)]
        copies = [mutated(row, 1) for row in strains for _ in range(COPIES)]
        return np.vstack([family[:SAMPLE_SEQUENCES], copies])
