"""The signs of each cause of a false positive.

Each function looks at one pair of 0-based columns i < j. None of them asks whether the pair is
true, save those that are defined by its being false, so that true pairs are a fair control.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dca_core.analysis.diagnosis.case import Case
from dca_core.scoring.gauge import zero_sum_blocks
from dca_core.scoring.information import mutual_information
from dca_core.types.alphabet import GAP

NEAR_MISS_MARGIN = 1.5
"""Å past the cutoff: about the length of one bond."""
GAP_EXCESS = 4
"""How many times the mean square of the gap's couplings must be that of the others."""
GAP_INFORMATION_SHARE = 0.5
BIASED_SHARE = 0.9


@dataclass(frozen=True)
class Finding:
    present: bool | None
    """None where the sign cannot be judged."""
    evidence: str
    """A plain-text sentence with the numbers, or with the reason why there are none."""


@dataclass(frozen=True)
class Cause:
    name: str
    meaning: str
    look: Callable[[Case, int, int], Finding]
    by_distance: bool = False
    """Being close all but decides the sign, so its control is other pairs that are not contacts."""


_NO_DISTANCE = Finding(None, "The pair's distance is unknown.")
_IS_CONTACT = Finding(None, "The pair is a contact, so this cannot apply.")


def _unless_false(case: Case, i: int, j: int) -> Finding | None:
    distance = case.ranking.distance_matrix[i, j]
    if np.isnan(distance):
        return _NO_DISTANCE
    return _IS_CONTACT if distance < case.cutoff else None


def _elsewhere(case: Case, distance: float, where: str) -> Finding:
    touch = bool(distance < case.cutoff)
    verb = "touch" if touch else "stay apart"
    return Finding(touch, f"The residues {verb} {where}: {distance:.1f} Å at the closest.")


def between_copies(case: Case, i: int, j: int) -> Finding:
    if case.copy_distances is None or np.isnan(case.ranking.distance_matrix[i, j]):
        return _NO_DISTANCE
    chains = case.run.alignment.column_chains
    if chains[i] != chains[j]:
        return Finding(None, "A pair between two chains is already judged on the closest copies.")
    if np.isnan(case.copy_distances[i, j]):
        return Finding(None, "The structure has no second copy of the chain with these residues.")
    return _elsewhere(case, case.copy_distances[i, j], "between two copies of the chain")


def in_another_model(case: Case, i: int, j: int) -> Finding:
    if case.model_distances is None:
        return _NO_DISTANCE
    if np.isnan(case.model_distances[i, j]):
        return Finding(None, "The structure has no other model with these residues.")
    distance = case.model_distances[i, j]
    return _unless_false(case, i, j) or _elsewhere(case, distance, "in the file's other models")


def in_a_second_structure(case: Case, i: int, j: int) -> Finding:
    if not case.others:
        return Finding(None, "No second structure is loaded.")
    if case.ranking.distance_matrix[i, j] < case.cutoff:
        return _IS_CONTACT
    distances = case.other_distances[:, i, j]
    if np.isnan(distances).all():
        return Finding(None, "The second structure lacks one of the residues.")
    best = int(np.nanargmin(distances))
    return _elsewhere(case, distances[best], f"in {case.others[best].structure.name}")


def just_past_the_cutoff(case: Case, i: int, j: int) -> Finding:
    distance = case.ranking.distance_matrix[i, j]
    excess = distance - case.cutoff
    return _unless_false(case, i, j) or Finding(
        bool(excess <= NEAR_MISS_MARGIN),
        f"At {distance:.1f} Å the pair is {excess:.1f} Å past the cutoff; "
        f"up to {NEAR_MISS_MARGIN:g} Å is a near miss.",
    )


def next_to_a_contact(case: Case, i: int, j: int) -> Finding:
    distances = case.ranking.distance_matrix
    known = [pair for pair in case.pairs_beside(i, j) if not np.isnan(distances[pair])]
    if np.isnan(distances[i, j]) or not known:
        return _NO_DISTANCE
    a, b = min(known, key=lambda pair: distances[pair])
    if distances[a, b] < case.cutoff:
        return Finding(
            True, f"One column away, ({a + 1}, {b + 1}) is a contact at {distances[a, b]:.1f} Å."
        )
    return Finding(
        False, f"No pair one column away is a contact: the closest is at {distances[a, b]:.1f} Å."
    )


def driven_by_gaps(case: Case, i: int, j: int) -> Finding:
    model = case.run.model
    if model is None:
        return _gaps_in_the_counts(case, i, j)
    squares = zero_sum_blocks(model.coupling(i, j).astype(np.float64)) ** 2
    total, residues = squares.sum(), squares[1:, 1:].sum()
    share = 1 - residues / total if total else 0.0
    gap_cells, other_cells = 2 * model.q - 1, (model.q - 1) ** 2
    limit = GAP_EXCESS * gap_cells / (GAP_EXCESS * gap_cells + other_cells)
    gaps = case.run.score_book.frequencies[[i, j], GAP]
    return Finding(
        bool(share >= limit and gaps.any()),
        f"The gap state carries {share:.0%} of the coupling's squared norm; the sign starts at "
        f"{limit:.0%}. The columns are {gaps[0]:.0%} and {gaps[1]:.0%} gaps.",
    )


def _gaps_in_the_counts(case: Case, i: int, j: int) -> Finding:
    """Without couplings: how much of the MI is left when all residues count as one state."""
    joint = case.run.score_book.pair_frequencies(i, j)
    merged = np.add.reduceat(np.add.reduceat(joint, [0, 1], axis=0), [0, 1], axis=1)
    total = float(mutual_information(joint))
    share = max(float(mutual_information(merged)), 0) / total if total > 1e-12 else 0.0
    return Finding(
        share >= GAP_INFORMATION_SHARE,
        f"Where the gaps are explains {share:.0%} of the columns' mutual information; "
        f"the sign starts at {GAP_INFORMATION_SHARE:.0%}.",
    )


def hub(case: Case, i: int, j: int) -> Finding:
    column = max(i, j, key=lambda k: case.suspects_per_column[k])
    # Leaving the pair itself out is what makes true and false pairs comparable.
    others = int(case.suspects_per_column[column] - case.suspects[i, j])
    kind = "false" if case.ranking.mapping else "predicted"
    return Finding(
        others >= case.hub_size,
        f"{_capital(case.column_name(column))} is in {others} other {kind} "
        f"pair{'s' * (others != 1)} of the top {len(case.predictions)}; "
        f"a hub is in {case.hub_size} or more.",
    )


def biased_column(case: Case, i: int, j: int) -> Finding:
    frequencies = case.run.score_book.frequencies
    column = max(i, j, key=lambda k: frequencies[k].max())
    state = int(frequencies[column].argmax())
    letter = "gaps" if state == GAP else case.run.alignment.alphabet.letters[state]
    return Finding(
        bool(frequencies[column, state] >= BIASED_SHARE),
        f"{_capital(case.column_name(column))} is {frequencies[column, state]:.0%} {letter}; "
        f"from {BIASED_SHARE:.0%} on, a coupling rests on few sequences.",
    )


def indirect(case: Case, i: int, j: int) -> Finding:
    scores, distances = case.ranking.score_matrix, case.ranking.distance_matrix
    if np.isnan(scores[i, j]):
        return Finding(None, "The pair has no score.")
    placed = not np.isnan(distances[i, j])
    weaker_link = np.minimum(scores[i], scores[j])
    bridges = (weaker_link > scores[i, j]) & (weaker_link >= case.least_score)
    if placed:
        bridges &= np.maximum(distances[i], distances[j]) < case.cutoff
    bridges[[i, j]] = False
    if not bridges.any():
        touches = "touches both and " * placed
        return Finding(False, f"No third column {touches}is predicted more strongly with each.")
    k = int(np.where(bridges, weaker_link, -np.inf).argmax())
    touches = f"touches both ({distances[i, k]:.1f} and {distances[j, k]:.1f} Å) and " * placed
    return Finding(
        True,
        f"{_capital(case.column_name(k))} {touches}scores higher with each ({scores[i, k]:.3g} "
        f"and {scores[j, k]:.3g}) than they do together ({scores[i, j]:.3g}).",
    )


def within_the_noise(case: Case, i: int, j: int) -> Finding:
    chains, score = case.run.alignment.column_chains, case.ranking.score_matrix[i, j]
    ceiling = case.noise_ceilings[bool(chains[i] != chains[j])]
    if ceiling is None or np.isnan(score):
        return Finding(None, "Too few pairs have a score to tell the noise.")
    noisy = bool(score <= ceiling)
    return Finding(
        noisy,
        f"Its score, {score:.3g}, is {'within' if noisy else 'above'} the noise, "
        f"which reaches about {ceiling:.3g} among this many pairs.",
    )


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]


CAUSES = (
    Cause(
        "contact between copies",
        "The residues touch across an oligomer's interface, or between copies in the crystal.",
        between_copies,
        by_distance=True,
    ),
    Cause(
        "contact in another model",
        "The residues touch in another model of the file, such as an NMR ensemble's.",
        in_another_model,
        by_distance=True,
    ),
    Cause(
        "contact in a second structure",
        "The residues touch in another conformation or in a homologue.",
        in_a_second_structure,
        by_distance=True,
    ),
    Cause(
        "just past the cutoff",
        "A near miss: a longer side chain in a homologue would close the distance.",
        just_past_the_cutoff,
        by_distance=True,
    ),
    Cause(
        "driven by gaps",
        "Gaps come in stretches, which a pair model can only describe by coupling their columns.",
        driven_by_gaps,
    ),
    Cause(
        "hub",
        "One column collects many such pairs, so the fault may lie with that column.",
        hub,
    ),
    Cause(
        "indirect",
        "A third residue is coupled to both, and the fit left some of that chain in this pair.",
        indirect,
    ),
    Cause(
        "next to a contact",
        "A near miss: the alignment may be off by one column in part of the family.",
        next_to_a_contact,
        by_distance=True,
    ),
    Cause(
        "within the noise",
        "Among so many pairs, some reach this score by chance.",
        within_the_noise,
    ),
    Cause(
        "biased column",
        "A column is nearly constant, so a few sequences decide its couplings.",
        biased_column,
    ),
)
"""From the most specific to the least. A pair's main cause is the first whose sign it shows."""
