"""The effects of mutations, as the fitted model sees them.

The effect of a mutant σ' of the reference σ is log P(σ') − log P(σ). It is the same in every
gauge, and higher means fitter.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from dca_core.analysis.mutant_names import Substitutions, mutant_name, parse_mutants
from dca_core.analysis.run import Run
from dca_core.types.alignment import Alignment
from dca_core.types.alphabet import GAP
from dca_core.types.arrays import Floats, Ints
from dca_core.types.model import PottsModel


@dataclass(frozen=True)
class Agreement:
    """How well effects follow measurements."""

    spearman: float
    """NaN with fewer than three mutants, or if either side is constant."""
    count: int
    """The mutants that have both an effect and a measurement."""


def check_mutants(alignment: Alignment, mutants: Sequence[str]) -> None:
    """Raise now, before a fit, the `InputError` that `mutant_effects` would raise after it."""
    parse_mutants(alignment, mutants)


def substitution_effects(run: Run) -> Floats:
    """(N, q) the effect of each state in each 0-based column of the reference.

    NaN for the gap state and in columns where the reference has a gap.
    """
    model, reference = run.require_model(), _reference_states(run)
    i, j = np.triu_indices(model.n_columns, 1)
    pairs = np.arange(len(i))
    local_fields = model.fields.astype(np.float64)
    np.add.at(local_fields, i, model.couplings[pairs, :, reference[j]].astype(np.float64))
    np.add.at(local_fields, j, model.couplings[pairs, reference[i], :].astype(np.float64))
    return _relative_to(reference, local_fields)


def substitution_table(run: Run) -> pd.DataFrame:
    """Every single mutant of the reference: `mutant`, its 1-based `column` and its `effect`."""
    alignment, effects = run.alignment, substitution_effects(run)
    changed = np.arange(alignment.q) != _reference_states(run)[:, None]
    columns, states = np.nonzero(changed & ~np.isnan(effects))
    letters = alignment.alphabet.decode(states)
    names = [
        mutant_name(alignment, *change) for change in zip(columns.tolist(), letters, strict=True)
    ]
    return pd.DataFrame(
        {"mutant": names, "column": columns + 1, "effect": effects[columns, states]}
    )


def mutant_effects(run: Run, mutants: Sequence[str]) -> Floats:
    """(M,) the effects of mutants such as `A42G` or `A42G:T50S`, in the reference's numbering.

    NaN for a stop, a deletion, and a mutant with a site outside the model. `A42G@2` names the
    second of two chains. A wrong wild-type letter raises `InputError`.
    """
    parsed = parse_mutants(run.alignment, mutants)
    model, reference = run.require_model(), _reference_states(run)
    epistasis = [_epistasis(model, reference, changes or {}) for changes in parsed]
    return _summed(substitution_effects(run), parsed) + epistasis


def independent_effects(run: Run, mutants: Sequence[str]) -> Floats:
    """(M,) `mutant_effects` without couplings: the baseline that conservation alone gives.

    The fields are the logs of the weighted counts, each raised by one.
    """
    fields = np.log(run.score_book.frequencies * run.b_eff + 1)
    singles = _relative_to(_reference_states(run), fields)
    return _summed(singles, parse_mutants(run.alignment, mutants))


def agreement(effects: Floats, measured: Floats) -> Agreement:
    both = np.isfinite(effects) & np.isfinite(measured)
    x, y = effects[both], measured[both]
    defined = len(x) >= 3 and np.ptp(x) > 0 and np.ptp(y) > 0
    if not defined:
        return Agreement(np.nan, len(x))
    # Ranked by pandas, because importing scipy.stats takes most of a second.
    return Agreement(float(pd.Series(x).rank().corr(pd.Series(y).rank())), len(x))


def _reference_states(run: Run) -> Ints:
    return run.alignment.states[run.alignment.reference].astype(np.intp)


def _relative_to(reference: Ints, fields: Floats) -> Floats:
    effects = fields - np.take_along_axis(fields, reference[:, None], axis=1)
    effects[:, GAP] = np.nan
    effects[reference == GAP] = np.nan
    return effects


def _summed(singles: Floats, parsed: list[Substitutions | None]) -> Floats:
    sums = [
        np.nan if changes is None else sum(singles[change] for change in changes.items())
        for changes in parsed
    ]
    return np.array(sums, dtype=np.float64)


def _epistasis(model: PottsModel, reference: Ints, changes: Substitutions) -> float:
    """What the couplings between the changed columns add to the sum of the single effects."""
    total = 0.0
    for (i, new_i), (j, new_j) in combinations(changes.items(), 2):
        block, old_i, old_j = model.coupling(i, j), reference[i], reference[j]
        both = block[new_i, new_j] + block[old_i, old_j]
        total += float(both - block[new_i, old_j] - block[old_i, new_j])
    return total
