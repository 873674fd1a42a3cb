"""Align a chain's sequence to a profile of an alignment's columns. Scores are in bits."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from dca_core.types.alphabet import GAP, PROTEIN, Alphabet
from dca_core.types.arrays import Bools, Floats, Ints, States
from dca_core.types.structure import Chain

_PSEUDO_ROWS = 4.0
_OPEN, _EXTEND = 7.0, 0.5
_END_BONUS = 5.0
"""For reaching an end of the chain or of the columns, where a poor match beats none."""
_RNA_CONSERVATION = 0.75
_LINKS = {"protein": (("CA", 4.3),), "rna": (("P", 8.0), ("C4'", 8.0))}


@dataclass(frozen=True)
class Profile:
    match: Floats
    """(n, q) log-odds of each state in each column; 0 for the gap, which stands for X."""
    open_skip: Floats
    """(n,) the cost of leaving a column without a residue, after one that has one."""
    extend_skip: Floats
    """(n,) the same after one that has none."""


def build_profile(states: States, weights: Floats, alphabet: Alphabet) -> Profile:
    """The profile of (B, n) rows, whose weights sum to the number of rows that they are worth."""
    n, q = states.shape[1], alphabet.q
    cells = (np.arange(n) * q + states).ravel()
    counts = np.bincount(cells, np.repeat(weights, n), n * q).reshape(n, q)[:, 1:]
    seen = counts.sum(axis=1, keepdims=True)
    background, substitutions = _substitutions(alphabet)
    expected = np.where(seen > 0, counts @ substitutions / np.maximum(seen, 1e-12), background)
    shares = (counts + _PSEUDO_ROWS * expected) / (seen + _PSEUDO_ROWS)
    match = np.zeros((n, q))
    match[:, 1:] = np.log2(shares / background)

    # Gaps at the ends of a row are a fragment's, and say nothing about deletions.
    present = states != GAP
    inside = np.maximum.accumulate(present, 1) & np.maximum.accumulate(present[:, ::-1], 1)[:, ::-1]
    skipped = inside & ~present
    after_residue, after_skip = np.roll(present, 1, axis=1) & inside, np.roll(skipped, 1, axis=1)

    def cost(before: Bools, usual: float) -> Floats:
        return -np.log2((weights @ (before & skipped) + 2**-usual) / (weights @ before + 1))

    opening = np.minimum(cost(after_residue, _OPEN), _OPEN + 2)
    return Profile(match, opening, np.minimum(cost(after_skip, _EXTEND), 2 * _EXTEND))


def chain_states(chain: Chain) -> Ints:
    """(L,) the state of each residue; the gap for an unknown one."""
    return np.array([max(chain.alphabet.letters.find(letter), GAP) for letter in chain.sequence])


def chain_breaks(chain: Chain) -> Bools:
    """(L + 1,) whether unobserved residues may lie before each residue."""
    breaks = np.zeros(len(chain.sequence) + 1, dtype=bool)
    for name, most in _LINKS[chain.alphabet.name]:
        steps = np.linalg.norm(np.diff(chain.atom(name), axis=0), axis=1)
        # Some numbering schemes skip numbers, so a jump counts only if the ends lie apart.
        breaks[1:-1] |= (steps > most) | (np.isnan(steps) & (np.diff(chain.numbers) > 1))
    return breaks


def align(profile: Profile, sequence: Ints, breaks: Bools) -> tuple[Ints, float]:
    """The best local alignment: each column's 0-based residue or -1, and its score.

    Gotoh's recurrences, one column at a time. Skipping columns at a break is nearly free.
    """
    n, length = len(profile.match), len(sequence)
    ramp = _EXTEND * np.arange(length + 1)
    gap_scale = np.where(breaks, 0.05, 1.0)
    # best[i, j]: of alignments that have used i columns and j residues.
    best = np.zeros((n + 1, length + 1), dtype=np.float32)
    best[0], best[:, 0] = _END_BONUS, _END_BONUS
    matched, skipped = np.full((2, n + 1, length + 1), -np.inf, dtype=np.float32)
    for i in range(n):
        matched[i + 1, 1:] = best[i, :-1] + profile.match[i, sequence]
        skipped[i + 1] = np.maximum(
            matched[i] - profile.open_skip[i] * gap_scale,
            skipped[i] - profile.extend_skip[i] * gap_scale,
        )
        here = np.maximum(matched[i + 1], skipped[i + 1])
        inserted = np.maximum.accumulate(here + ramp)[:-1] - ramp[:-1] - _OPEN
        best[i + 1, 1:] = np.maximum(np.maximum(here[1:], inserted), 0)
    ends = matched.copy()
    ends[-1, :-1] += _END_BONUS
    ends[:, -1] += _END_BONUS
    i, j = (int(place) for place in np.unravel_index(ends.argmax(), ends.shape))
    score = float(ends[i, j]) - 2 * _END_BONUS

    residues = np.full(n, -1)
    is_match = True
    while i > 0 and j > 0:
        if not is_match:
            i -= 1
            opened = matched[i, j] - profile.open_skip[i] * gap_scale[j]
            is_match = opened >= skipped[i, j] - profile.extend_skip[i] * gap_scale[j]
            continue
        i, j = i - 1, j - 1
        residues[i] = j
        if best[i, j] <= 0 or not (i and j):
            break
        here = np.maximum(matched[i, : j + 1], skipped[i, : j + 1])
        if here[j] < best[i, j]:
            j = int((here[:j] + ramp[:j]).argmax())
        is_match = matched[i, j] >= skipped[i, j]
    return residues, score


@cache
def _substitutions(alphabet: Alphabet) -> tuple[Floats, Floats]:
    """Background shares of the residues, (q − 1,), and P(b | a) between homologues."""
    size = alphabet.q - 1
    if alphabet != PROTEIN:
        changed = (1 - _RNA_CONSERVATION) / (size - 1)
        return np.full(size, 1 / size), np.where(np.eye(size), _RNA_CONSERVATION, changed)
    from Bio.Align import substitution_matrices

    blosum = substitution_matrices.load("BLOSUM62")
    letters = alphabet.letters[1:]
    odds = 2 ** (np.array([[blosum[a][b] for b in letters] for a in letters]) / 2)
    # The background that a matrix of odds implies makes each of its rows average to 1.
    background = np.linalg.solve(odds, np.ones(size))
    background /= background.sum()
    joint = odds * background
    return background, joint / joint.sum(axis=1, keepdims=True)
