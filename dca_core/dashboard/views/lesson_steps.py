"""The lesson's script: for each step its words, its control, and what that control shows."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import plotly.graph_objects as go

from dca_core.analysis import lesson
from dca_core.analysis.lesson import Lesson, chain_scores
from dca_core.analysis.ranking import Ranking
from dca_core.figures.contact_map import contact_map
from dca_core.figures.lesson import chain_bars, score_map
from dca_core.figures.score_distance import score_distance
from dca_core.figures.tp_rates import tp_rates
from dca_core.io.alignments import read_alignment
from dca_core.io.examples import EXAMPLES
from dca_core.io.structures import read_structure
from dca_core.structure.mapping import map_structure
from dca_core.types.alignment import ReadOptions

RESIDUES = (37, 105)
"""About the adenosine-binding subdomain of DHFR: compact, and short enough to fit at once."""
_FAMILY = f"{RESIDUES[1] - RESIDUES[0] + 1} columns of DHFR"


@dataclass(frozen=True)
class Scene:
    figure: go.Figure
    result: str
    """What the figure shows, in numbers, as Markdown."""


@dataclass(frozen=True, kw_only=True)
class Step:
    name: str
    heading: str
    words: str
    equation: str
    control: str
    values: tuple[Any, ...]
    start: Any
    caption: str
    """The figure's title."""
    scene: Callable[[Any], Scene]


@cache
def family_lesson() -> Lesson:
    example = EXAMPLES["dhfr"]
    alignment = read_alignment(example.alignment, ReadOptions(column_range=RESIDUES))
    return Lesson(alignment, map_structure(alignment, read_structure(example.structure)))


def _contacts(ranking: Ranking) -> str:
    n = ranking.alignment.n_columns
    return f"**{ranking[:n].true.sum()} of the top {n}** are contacts."


def _chain(strength: float) -> Scene:
    scores = chain_scores(strength)
    result = (
        f"Between A and C, **MI is {scores.mutual[2]:.2f}** and **DI is {scores.direct[2]:.2f}**."
    )
    return Scene(chain_bars(scores), result)


def _depth(sequences: int) -> Scene:
    ranking = family_lesson().depth(sequences).ranking
    chance = ranking.true.sum() / (~ranking.unknown).sum() * ranking.alignment.n_columns
    return Scene(contact_map(ranking), f"{_contacts(ranking)} Guessing would find {chance:.0f}.")


def _reweighting(x: float) -> Scene:
    found = family_lesson().reweighting(x)
    count = f"The {found.sequences:,} sequences count as {found.b_eff:,.0f}."
    return Scene(contact_map(found.ranking), f"{_contacts(found.ranking)} {count}")


def _regularisation(lambda_j: float) -> Scene:
    ranking = family_lesson().regularisation(lambda_j).ranking
    best = f"The best score is {ranking.scores[0]:.2g}."
    return Scene(score_distance(ranking), f"{_contacts(ranking)} {best}")


def _correction(share: float) -> Scene:
    ranking = family_lesson().correction(share)
    return Scene(score_map(ranking), _contacts(ranking))


def _methods(last: str) -> Scene:
    names = list(lesson.METHODS)[: list(lesson.METHODS).index(last) + 1]
    rankings = [family_lesson().method(name) for name in names]
    figure = tp_rates(rankings, top=rankings[0].alignment.n_columns, names=names)
    return Scene(figure, _contacts(rankings[-1]))


STEPS = (
    Step(
        name="Chain",
        heading="Correlation is not contact",
        words=f"""\
Residues that touch evolve together, so their columns in an alignment are correlated. But if A
follows B and C follows B, then A and C agree too, though nothing joins them.

Here {lesson.CHAIN_SEQUENCES:,} sequences are drawn from a Potts model whose only couplings are A–B
and B–C. Mutual information (MI) takes one pair at a time, and links A to C. DCA fits all couplings
$J$ at once, so B accounts for that link and no direct information (DI) is left.""",
        equation=r"P(\sigma)=\frac1Z\exp\Big(\sum_i h_i(\sigma_i)"
        r"+\sum_{i<j}J_{ij}(\sigma_i,\sigma_j)\Big)",
        control="Strength of the couplings A–B and B–C",
        values=(0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0),
        start=2.5,
        caption="Three sites in a chain: A — B — C",
        scene=_chain,
    ),
    Step(
        name="Depth",
        heading="It takes many sequences",
        words="""\
From here on the data are real: part of the enzyme dihydrofolate reductase. Grey cells touch in its
crystal structure, which the fit never sees. Circles are right predictions and crosses wrong ones.

All that the fit knows is how often two letters occur together. A pair of columns has 441 such
frequencies, and their noise falls only as the root of the number of sequences $B$. With a few dozen
sequences most predictions are wrong. Raise $B$ to a thousand, and most are right.""",
        equation=r"f_{ij}(k,l)=\frac1B\sum_{b=1}^{B}"
        r"\delta(\sigma_i^{(b)},k)\,\delta(\sigma_j^{(b)},l)",
        control="Number of sequences $B$",
        values=(30, 100, 300, 1000, 3000),
        start=30,
        caption=f"Contact map of {_FAMILY}",
        scene=_depth,
    ),
    Step(
        name="Reweighting",
        heading="Close relatives are one witness",
        words=f"""\
Databases favour a few organisms. To mimic that, we add {2 * lesson.SPECIES * lesson.COPIES:,} near
copies of {lesson.SPECIES} species, in two strains each, to {lesson.SAMPLE_SEQUENCES:,} others.
Columns that differ between two strains now seem to vary together, and crosses appear.

A sequence with $m$ neighbours, at identity $x$ or more, gets the weight $1/m$. Lower $x$ to 0.9 and
most of those crosses go. Lower it to 0.3 and nearly all sequences are neighbours, so few count.""",
        equation=r"w_b=\frac1{m_b},\qquad B_\mathrm{eff}=\sum_b w_b",
        control="Identity threshold $x$",
        values=(0.3, 0.4, 0.6, 0.8, 0.9, 0.95, 1.0),
        start=1.0,
        caption=f"Contact map of {_FAMILY}",
        scene=_reweighting,
    ),
    Step(
        name="Regularisation",
        heading="A penalty keeps the fit from learning noise",
        words=f"""\
plmDCA learns to predict each letter from the rest of its sequence. Here it has a million couplings
to do that with, and only {lesson.SAMPLE_SEQUENCES:,} sequences, so it can fit their accidents too.

The penalty $\\lambda_J$ pulls every coupling towards zero: watch the scale of the scores. With too
little, distant pairs score high. With too much, the couplings are too weak to account for each
other, and merely copy the correlations. The best lies between.""",
        equation=r"\min_{h,J}\;-\Big\langle\sum_i\ln P(\sigma_i\mid\sigma_{\setminus i})\Big\rangle"
        r"+\lambda_h\|h\|^2+\lambda_J\|J\|^2",
        control="Penalty $\\lambda_J$",
        values=(0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0, 10.0),
        start=0.001,
        caption="Score against distance: left of the line is a contact",
        scene=_regularisation,
    ),
    Step(
        name="APC",
        heading="Take away each column's background",
        words="""\
The Frobenius norm (FN) turns a pair's 441 couplings into one score. But a variable column scores
high with everything and a conserved one low, which draws stripes across the map.

The average-product correction (APC) estimates that background from the mean scores of the two
columns, and subtracts it. As $a$ goes from 0 to 1 the stripes fade, and more of the top pairs are
contacts. The result is the corrected norm, CN.""",
        equation=r"S_{ij}=\mathrm{FN}_{ij}-a\,"
        r"\frac{\mathrm{FN}_{i\cdot}\,\mathrm{FN}_{\cdot j}}{\mathrm{FN}_{\cdot\cdot}}",
        control="Share $a$ of the correction",
        values=(0.0, 0.25, 0.5, 0.75, 1.0),
        start=0.0,
        caption=f"The score of every pair in {_FAMILY}",
        scene=_correction,
    ),
    Step(
        name="Methods",
        heading="From DI to CN to plmDCA",
        words="""\
Each curve is the share of contacts among the best $p$ pairs. MI has no model, and does worst.
Mean-field DCA gets its couplings by inverting the covariance matrix $C$, and ranks them by DI, the
MI that a pair's own coupling would give. Ranking them by CN is better. plmDCA replaces the
inversion by a fit of each letter given the others, and is better again.

Ekeberg and colleagues found the last three in this order, on average over many families.""",
        equation=r"J^\mathrm{mf}=-C^{-1}\qquad P(\sigma_i\mid\sigma_{\setminus i})"
        r"\propto e^{\,h_i(\sigma_i)+\sum_j J_{ij}(\sigma_i,\sigma_j)}",
        control="Method and score",
        values=tuple(lesson.METHODS),
        start="MI",
        caption=f"TP rate on {_FAMILY}",
        scene=_methods,
    ),
)
