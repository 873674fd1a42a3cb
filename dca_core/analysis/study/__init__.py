"""Methods and settings compared across families."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from dca_core.analysis.study.family import FailedFamily, FamilyResult, Outcome
from dca_core.analysis.study.plan import StudyPlan
from dca_core.types.arrays import Floats
from dca_core.types.settings import Settings

_TABLE = {
    "name": "string",
    "columns": "Int64",
    "sequences": "Int64",
    "b_eff": "float64",
    "mapped_columns": "Int64",
    "variant": "string",
    "tp_rate_half_n": "float64",
    "tp_rate_n": "float64",
    "tp_rate_2n": "float64",
    "perfect": "Int64",
    "method": "string",
    "score": "string",
    "gap_score": "boolean",
    "x": "float64",
    "lambda_h": "float64",
    "lambda_j": "float64",
    "pseudocount": "float64",
    "gaps_missing": "boolean",
    "tight": "boolean",
    "converged": "boolean",
    "error": "string",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Study:
    name: str
    plan: StudyPlan
    results: tuple[FamilyResult | FailedFamily, ...]
    """One for each family, in the manifest's order."""

    @cached_property
    def families(self) -> tuple[FamilyResult, ...]:
        """The families that gave results, by ascending B_eff."""
        done = (result for result in self.results if isinstance(result, FamilyResult))
        return tuple(sorted(done, key=lambda family: family.b_eff))

    @property
    def failures(self) -> tuple[FailedFamily, ...]:
        return tuple(result for result in self.results if isinstance(result, FailedFamily))

    @property
    def nbytes(self) -> int:
        """The memory that its arrays hold."""
        outcomes = [outcome for family in self.families for outcome in family.outcomes.values()]
        arrays = [
            *(array for f in self.families for array in (f.distances, f.separations)),
            *(array for outcome in outcomes for array in (outcome.hits, outcome.scores)),
        ]
        return sum(array.nbytes for array in arrays if array is not None)

    def outcomes(self, settings: Settings) -> list[tuple[FamilyResult, Outcome]]:
        """Each family that gave this score, with how it did."""
        return [(f, f.outcomes[settings]) for f in self.families if settings in f.outcomes]

    def tp_rates_at_n(self, settings: Settings) -> Floats:
        """(families,) the TP rate of each family's top N pairs."""
        return np.array([found.tp_rate(f.n_columns) for f, found in self.outcomes(settings)])

    def mean_tp_rates(self, settings: Settings, count: int) -> Floats:
        """(count,) the mean over families of the TP rate at p = 1, 2, ..."""
        return np.mean([found.tp_rates(count) for _, found in self.outcomes(settings)], axis=0)

    def table(self) -> pd.DataFrame:
        """One row for each family and settings, scans included. A failed family has one row."""
        rows: list[dict[str, Any]] = []
        for result in self.results:
            if isinstance(result, FailedFamily):
                rows.append(asdict(result))
                continue
            for settings, label in self.plan.labels.items():
                if settings in result.outcomes:
                    rows.append(_row(result, settings) | {"variant": label})
        return pd.DataFrame(rows, columns=list(_TABLE)).astype(_TABLE)

    def summary(self) -> pd.DataFrame:
        """One row for each compared method: its means over the families."""
        table = self.table()
        compared = table[table["variant"].isin([variant.label for variant in self.plan.variants])]
        groups = compared.groupby("variant", sort=False)
        means = groups[["tp_rate_half_n", "tp_rate_n", "tp_rate_2n", "perfect"]].mean()
        return means.assign(families=groups.size()).reset_index()

    def __repr__(self) -> str:
        return f"<Study {self.name!r}: {len(self.families)} families, {len(self.failures)} failed>"


def _row(family: FamilyResult, settings: Settings) -> dict[str, Any]:
    outcome, n = family.outcomes[settings], family.n_columns
    used = asdict(settings) | {"lambda_j": settings.lambda_j_for(n, outcome.b_eff)}
    if settings.method == "mf":
        used |= {"lambda_h": None, "lambda_j": None}
    return used | {
        "name": family.name,
        "columns": n,
        "sequences": family.n_sequences,
        "b_eff": outcome.b_eff,
        "mapped_columns": family.mapped_columns,
        "tp_rate_half_n": outcome.tp_rate(n // 2),
        "tp_rate_n": outcome.tp_rate(n),
        "tp_rate_2n": outcome.tp_rate(2 * n),
        "perfect": outcome.perfect,
        "converged": outcome.converged,
    }
