"""The toolbar that turns a run into a ranking. Nothing here ever refits."""

from dataclasses import dataclass
from typing import get_args

import streamlit as st

from dca_core.analysis.ranking import Ranking
from dca_core.analysis.run import Run
from dca_core.dashboard.session import current_workspace
from dca_core.dashboard.state.family import Family
from dca_core.dashboard.widgets.controls import bound, kept
from dca_core.dashboard.widgets.empty_state import stop_without_runs
from dca_core.dashboard.widgets.text import literal
from dca_core.errors import UnavailableScoreError
from dca_core.figures.marks import Pair
from dca_core.types.alignment import Alignment
from dca_core.types.settings import SCORE_LABELS, ContactRule, Score

MAX_TOP = 3000
NOTHING = "nothing"
_OWN = "own"
_SCORES = {_OWN: "The run's own"} | SCORE_LABELS | {"probability": "probability (learned)"}
_SCORE_HELP = """\
- **FN** is the size of a pair's couplings, and **CN** is FN less the columns' background (APC).
- **CN + chemistry** also favours couplings between aliphatic residues and between opposite charges.
- **DI** is the direct information, **DI (true)** uses frequencies without the pseudocount, and
  **CDI** is DI less its background.
- **MI** is the mutual information. It needs no model, and so includes indirect effects.
- **probability** is no DCA score, but a refinement learned from known structures."""
_ATOMS = {"heavy": "Closest heavy atoms", "cb": "Cβ"}
_GAP_SCORES = {"As fitted": None, "Counted": True, "Left out": False}
_SCOPES = ("All", "Between chains", "Within chains")


@dataclass(frozen=True)
class Display:
    """How any run is ranked and judged."""

    top: int
    rule: ContactRule
    gap_score: bool | None
    scope: str

    def narrow(self, ranking: Ranking) -> Ranking:
        """Keep the pairs between chains, or within them, if only those are asked for."""
        if self.scope == "All" or len(ranking.alignment.chain_lengths) == 1:
            return ranking
        return ranking[ranking.between_chains == (self.scope == "Between chains")]

    def rank(self, run: Run, score: Score | None) -> tuple[Ranking, str]:
        """The ranking; or that by the run's own score, with the reason why."""
        try:
            ranking, reason = run.ranking(score, gap_score=self.gap_score, rule=self.rule), ""
        except UnavailableScoreError as error:
            ranking, reason = run.ranking(rule=self.rule), str(error)
        if score == "probability" and not reason and self.scope == "Between chains":
            reason = "The probability was not trained on pairs between chains."
            ranking = run.ranking(rule=self.rule)
        return self.narrow(ranking), reason


@dataclass(frozen=True)
class View:
    family: Family
    run: Run
    ranking: Ranking
    other: Ranking | None
    """That of the run to compare with, on pages that offer one."""
    top: int
    notes: tuple[str, ...]
    """Why a score that was asked for is not the one shown."""

    @property
    def live(self) -> bool:
        """Whether the run is a state of a fit that had not ended."""
        finished = self.family.runs.get(self.run.label)
        return finished is None or finished.model is not self.run.model

    @property
    def rule(self) -> ContactRule:
        return self.ranking.rule

    @property
    def base_pairs(self) -> frozenset[Pair] | None:
        return self.family.base_pairs


def require_view() -> View:
    """Draw the toolbar for a finished run. Without one, say how to get it and end the page."""
    family = current_workspace().family
    runs = family.runs if family else {}
    if not (family and runs):
        stop_without_runs()
    with toolbar():
        view = choose_view(family, runs)
    for note in view.notes:
        st.info(literal(note), icon=":material/info:")
    return view


def toolbar() -> "st.delta_generator.DeltaGenerator":
    return st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall")


def choose_view(family: Family, runs: dict[str, Run], *, against: bool = False) -> View:
    """The toolbar's widgets, for a choice among `runs`."""
    shown = choose_run(family, runs)
    other = _choose_other(family, runs, shown) if against else None
    score = choose_score("score")
    display = choose_display(family.alignment)
    ranking, note = display.rank(runs[shown], score)
    other_ranking = display.rank(other, score)[0] if other else None
    notes = (f"{note} Showing {ranking.score_label} instead.",) if note else ()
    return View(family, runs[shown], ranking, other_ranking, min(display.top, len(ranking)), notes)


def choose_run(family: Family, runs: dict[str, Run]) -> str:
    """The label of the run in front."""
    shown = next(label for label in (family.shown, *reversed(runs)) if label in runs)
    bound(
        st.selectbox,
        "Run",
        key="run",
        options=list(runs),
        value=shown,
        change=lambda label: _show(family, label),
    )
    return shown


def _show(family: Family, label: str) -> None:
    if label == family.against:
        family.against = family.shown
    family.shown = label


def _choose_other(family: Family, runs: dict[str, Run], shown: str) -> Run | None:
    others = [label for label in runs if label != shown]
    chosen = family.against if family.against in others else NOTHING
    bound(
        st.selectbox,
        "Against",
        key="against",
        options=[NOTHING, *others],
        value=chosen,
        change=lambda label: setattr(family, "against", label),
        disabled=not others,
        help="The run below the diagonal of the contact map.",
    )
    return runs.get(chosen)


def choose_score(key: str) -> Score | None:
    options = [_OWN, *get_args(Score)]
    score = kept(
        st.selectbox,
        "Score",
        key=key,
        options=options,
        value=_OWN,
        format_func=_SCORES.get,
        help=_SCORE_HELP,
        width=140,
    )
    return None if score == _OWN else score


def choose_display(alignment: Alignment) -> Display:
    n = alignment.n_columns
    top = kept(
        st.number_input,
        "Top pairs",
        key=f"top-of-{n}",
        value=min(n, MAX_TOP),
        min_value=1,
        max_value=MAX_TOP,
        step=10,
        width=85,
    )
    scope = "All"
    if len(alignment.chain_lengths) > 1:
        scope = kept(st.selectbox, "Pairs", key="scope", options=_SCOPES, value=scope, width=150)
    with st.popover("Contacts", help="What counts as a contact, and which pairs are ranked"):
        rule = _choose_rule()
        gaps = kept(
            st.segmented_control,
            "The gap state in FN and CN",
            key="gap-in-view",
            options=list(_GAP_SCORES),
            value="As fitted",
        )
    return Display(top, rule, _GAP_SCORES[gaps], scope)


def _choose_rule() -> ContactRule:
    paper = ContactRule()
    cutoff = kept(
        st.number_input,
        "Cutoff (Å)",
        key="cutoff",
        value=paper.cutoff,
        min_value=1.0,
        max_value=100.0,
        step=0.5,
        format="%g",
    )
    atoms = kept(
        st.segmented_control,
        "Distance between",
        key="atoms",
        options=list(_ATOMS),
        value=paper.atoms,
        format_func=_ATOMS.get,
    )
    separation = kept(
        st.number_input,
        "Least separation j − i",
        key="separation",
        value=paper.min_separation,
        min_value=1,
        max_value=1000,
        help="Neighbours in a chain always touch, so they are not ranked.",
    )
    return ContactRule(cutoff=cutoff, atoms=atoms, min_separation=separation)
