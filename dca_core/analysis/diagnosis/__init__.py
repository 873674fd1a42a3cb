"""Why is this prediction false? The likely causes of each false positive, and their tally."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral

import numpy as np
import pandas as pd
from scipy.stats import fisher_exact

from dca_core.analysis.diagnosis.case import Case
from dca_core.analysis.diagnosis.signs import CAUSES, Cause, Finding
from dca_core.analysis.ranking import Ranking
from dca_core.analysis.run import Run
from dca_core.errors import InputError
from dca_core.types.arrays import Floats
from dca_core.types.mapping import Mapping

UNEXPLAINED = "unexplained"
STANDS_OUT = "more common than in"
"""How the `reading` of a sign that sets false pairs apart begins."""
BACKGROUND_PAIRS = 300
SIGNIFICANCE = 0.05
FEWEST_PAIRS = 5
"""With fewer pairs on either side, a sign that does not stand out may still be a cause."""


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """The signs that the top pairs of a ranking show. Made by `diagnose`."""

    _case: Case

    @property
    def predictions(self) -> Ranking:
        return self._case.predictions

    def findings(self, i: int, j: int) -> dict[str, Finding]:
        """What speaks for each cause, for any two 0-based columns, predicted or not."""
        n = self._case.run.alignment.n_columns
        if not 0 <= min(i, j) < max(i, j) < n:
            raise InputError(f"({i}, {j}) is not a pair of columns from 0 to {n - 1}.")
        return {cause.name: cause.look(self._case, min(i, j), max(i, j)) for cause in CAUSES}

    def table(self) -> pd.DataFrame:
        """The top pairs as in `Run.pairs`, with their `rank`, `signs` and `evidence`.

        `cause` is the main cause of a false pair, or `unexplained`; it is empty for other pairs.
        """
        shown = [
            {name: found.evidence for name, found in findings.items() if found.present}
            for findings in self._findings
        ]
        table = self.predictions.table()
        table.insert(0, "rank", np.arange(1, len(table) + 1))
        return table.assign(
            cause=pd.array(self._causes, dtype="str"),
            signs=pd.array(["; ".join(signs) for signs in shown], dtype="str"),
            evidence=pd.array([" ".join(signs.values()) for signs in shown], dtype="str"),
        )

    def false_positives(self) -> pd.DataFrame:
        """The rows of `table` that are not contacts; none without a structure."""
        return self.table()[self.predictions.false].reset_index(drop=True)

    def summary(self) -> pd.DataFrame:
        """One row a cause, and a last one for the pairs that show no sign.

        `main` counts the false pairs whose main cause it is. `false`, `true` and `unknown` count
        the top pairs of each kind that show the sign. Each `_share` is taken among the pairs
        where the sign can be judged, and is NaN if there is none. `background_share` is that of
        non-contacts below the top, and `reading` says whether the sign sets false pairs apart.
        """
        return self._summary.copy()

    @cached_property
    def _summary(self) -> pd.DataFrame:
        top, signs = self.predictions, _signs(self._findings)
        rows = [self._tally(cause, signs[:, k]) for k, cause in enumerate(CAUSES)]
        no_sign = np.nansum(signs, axis=1) == 0
        # Nearly every true pair is next to a contact, so their share would mean nothing here.
        rows.append(self._counts(UNEXPLAINED, np.where(top.true, np.nan, no_sign)))
        return pd.DataFrame(rows).fillna({"reading": ""})

    @cached_property
    def _causes(self) -> list[str]:
        """The main cause of each top pair; empty unless it is false."""
        return [
            next((name for name, found in findings.items() if found.present), UNEXPLAINED) * false
            for findings, false in zip(self._findings, self.predictions.false.tolist(), strict=True)
        ]

    @cached_property
    def _findings(self) -> list[dict[str, Finding]]:
        pairs = zip(self.predictions.i.tolist(), self.predictions.j.tolist(), strict=True)
        return [self.findings(i, j) for i, j in pairs]

    @cached_property
    def _background(self) -> list[tuple[int, int]]:
        """Non-contacts spread evenly over the rest of the ranking."""
        rest = self._case.ranking[self._case.top :]
        rest = rest[rest.false]
        rest = rest[:: max(1, len(rest) // BACKGROUND_PAIRS)]
        return list(zip(rest.i.tolist(), rest.j.tolist(), strict=True))

    def _tally(self, cause: Cause, signs: Floats) -> dict[str, object]:
        row, top = self._counts(cause.name, signs), self.predictions
        control, others = signs[top.true], "true pairs"
        if cause.by_distance:
            found = [cause.look(self._case, *pair).present for pair in self._background]
            control, others = np.array(found, dtype=float), "other non-contacts"
            row["background_share"] = _share(control)
        return row | {"reading": _reading(signs[top.false], control, others)}

    def _counts(self, name: str, signs: Floats) -> dict[str, object]:
        top = self.predictions
        row: dict[str, object] = {"cause": name, "main": self._causes.count(name)}
        for kind, chosen in (("false", top.false), ("true", top.true), ("unknown", top.unknown)):
            row |= {kind: int(np.nansum(signs[chosen])), f"{kind}_share": _share(signs[chosen])}
        return row | {"background_share": np.nan}

    def __repr__(self) -> str:
        top = self.predictions
        return f"<Diagnosis of the top {len(top)} by {top.label}: {top.false.sum()} false>"


def diagnose(
    run: Run,
    ranking: Ranking | None = None,
    *,
    top: int | None = None,
    others: Sequence[Mapping] = (),
) -> Diagnosis:
    """Look for the signs of each cause in the best `top` pairs (N by default) of a run.

    `ranking` is one of the run's rankings, by default its own. `others` are further structures
    mapped on the same alignment. Signs that need a structure or couplings are left unjudged
    without them.
    """
    n = run.alignment.n_columns
    if top is not None and not (isinstance(top, Integral) and top >= 0):
        raise InputError(f"top is {top}, but must be a whole number of pairs.")
    ranking = run.ranking() if ranking is None else ranking
    if any(size != n for size in [len(ranking.score_matrix), *(len(o.labels) for o in others)]):
        raise InputError(
            f"The ranking and the other structures must be those of the run's {n} columns."
        )
    return Diagnosis(Case(run, ranking, n if top is None else int(top), tuple(others)))


def _signs(findings: list[dict[str, Finding]]) -> Floats:
    """(pairs, causes): 1 where a sign is present, 0 where absent, NaN where not judged."""
    rows = [[found.present for found in pair.values()] for pair in findings]
    return np.array(rows, dtype=float).reshape(len(findings), len(CAUSES))


def _share(signs: Floats) -> float:
    judged = signs[~np.isnan(signs)]
    return float(judged.mean()) if len(judged) else np.nan


def _reading(false: Floats, control: Floats, others: str) -> str:
    """Whether false pairs show a sign more often than the control, by Fisher's exact test."""
    counts = [[int((signs == value).sum()) for value in (1, 0)] for signs in (false, control)]
    if not sum(counts[0]):
        return "not judged"
    if not counts[0][0]:
        return "not seen"
    if fisher_exact(counts, alternative="greater").pvalue < SIGNIFICANCE:
        return f"{STANDS_OUT} {others}"
    if min(map(sum, counts)) < FEWEST_PAIRS:
        return "too few pairs to tell"
    return f"not clearly more common than in {others}"
