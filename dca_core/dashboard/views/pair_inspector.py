"""The selected pair up close: its likely causes, its data, and its rank under every score."""

import math
from functools import partial
from weakref import WeakKeyDictionary

import pandas as pd
import streamlit as st

from dca_core.analysis.diagnosis import Diagnosis
from dca_core.analysis.diagnosis.pair import compute_scores, pair_evidence, pair_ranks
from dca_core.analysis.diagnosis.signs import CAUSES, Cause, Finding
from dca_core.analysis.run import Run
from dca_core.analysis.scores import ScoreBook
from dca_core.dashboard.session import current_workspace
from dca_core.dashboard.state.workspace import Workspace
from dca_core.dashboard.widgets.chart import chart
from dca_core.dashboard.widgets.selection import selection_bar
from dca_core.dashboard.widgets.text import literal
from dca_core.dashboard.widgets.view import View
from dca_core.figures.marks import Pair
from dca_core.figures.pair_evidence import compositions, coupling_matrix, observed_expected
from dca_core.types.progress import OnProgress

HEIGHT = "clamp(270px, 100vh - 440px, 420px)"
MAX_RUNS = 6
_UNEXPLAINED = (
    "**Unexplained.** It shows none of the signs. If it ranks high, it may be a contact in a "
    "conformation or an oligomer that this structure does not show: try a second structure, below."
)
_SCORING = "Ranking by every score"

_COMPLETE: WeakKeyDictionary[ScoreBook, bool] = WeakKeyDictionary()
"""False from the start of a book's job, so that a cancelled one does not start again unasked."""


def pair_causes(view: View, diagnosis: Diagnosis, pair: Pair) -> None:
    selection_bar(view)
    findings = diagnosis.findings(*pair)
    shown = [cause for cause in CAUSES if findings[cause.name].present]
    distance = view.ranking.distance_matrix[pair]
    if math.isnan(distance):
        opening = "Its distance is unknown. " + ("Warning signs:" if shown else "It shows no sign.")
    elif distance < view.rule.cutoff:
        shown = [cause for cause in shown if not cause.by_distance]
        opening = "A contact, so there is nothing to explain." + " Yet it shows:" * bool(shown)
    else:
        opening = "" if shown else _UNEXPLAINED
    shares = diagnosis.summary().set_index("cause")
    lines = [_line(cause, findings[cause.name]) + _how_common(cause, shares) for cause in shown]
    with st.container(key="pair-causes"):
        st.markdown("\n".join([opening, *lines]))
    others = [_line(cause, findings[cause.name]) for cause in CAUSES if cause not in shown]
    with st.container(
        horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"
    ):
        with st.popover("The other signs", type="tertiary"):
            st.markdown("\n".join(others))
        st.button(
            "Summary of all causes",
            type="tertiary",
            icon=":material/bar_chart:",
            on_click=setattr,
            args=(current_workspace(), "selected", None),
        )


def _line(cause: Cause, finding: Finding) -> str:
    return f"- **{cause.name.capitalize()}.** {literal(finding.evidence)}"


def _how_common(cause: Cause, shares: pd.DataFrame) -> str:
    column, control = (
        ("background", "other non-contacts") if cause.by_distance else ("true", "true")
    )
    false, other = (shares[f"{kind}_share"][cause.name] for kind in ("false", column))
    if math.isnan(false) or math.isnan(other):
        return ""
    return f" :gray[Seen in {false:.0%} of false pairs, {other:.0%} of {control}.]"


def pair_figures(view: View, pair: Pair) -> None:
    evidence = pair_evidence(view.run, *pair)
    draw = partial(chart, height=HEIGHT, revision=f"{id(view.run)} {pair}")
    first, second, third = st.columns([36, 30, 34], gap="xsmall")
    with first:
        if evidence.coupling is None:
            st.info("Imported scores come without couplings. Fit a model to see them.")
        else:
            hint = "In the zero-sum gauge. Blue states favour each other, and - is the gap."
            draw(coupling_matrix(evidence), key="coupling", title="Coupling matrix", hint=hint)
    with second:
        hint = "A point for each pair of states, on square-root scales."
        draw(observed_expected(evidence), key="frequencies", title="Pair frequencies", hint=hint)
    with third:
        hint = "Weighted frequencies. - is the gap."
        draw(compositions(evidence), key="composition", title="Composition", hint=hint)


def prepare_ranks(view: View) -> list[Run]:
    """The runs to rank a pair by. A job computes their scores, so that no click waits for DI."""
    others = [run for run in reversed(view.family.runs.values()) if run is not view.run]
    runs = [view.run, *others][:MAX_RUNS]
    if any(run.score_book not in _COMPLETE for run in runs):
        _start_scoring(current_workspace(), runs)
    return runs


def pair_ranks_table(view: View, runs: list[Run], pair: Pair) -> None:
    workspace = current_workspace()
    waiting = any(job.title == _SCORING for job in workspace.jobs)
    ranks = pair_ranks(runs, *pair, view.rule)
    rows = [["Rank by", *ranks.columns], ["---", *["--:"] * len(ranks.columns)]]
    missing = "…" if waiting else "–"
    for label, values in ranks.iterrows():
        rows.append([literal(str(label)), *(_rank(rank, view.top, missing) for rank in values)])
    with st.container(key="pair-ranks", gap="xsmall"):
        st.markdown("\n".join(f"| {' | '.join(row)} |" for row in rows))
        one_method = len({run.settings.method for run in runs if run.model}) < 2
        advice = " Fit another method to see whether it agrees." * one_method
        st.caption(f"Its rank among all pairs; bold is in the top {view.top:,}.{advice}")
        if not (waiting or all(_COMPLETE[run.score_book] for run in runs)):
            st.button("Rank by the other scores", on_click=_start_scoring, args=(workspace, runs))


def _rank(rank: int, top: int, missing: str) -> str:
    if pd.isna(rank):
        return missing
    return f"**{rank:,}**" if rank <= top else f"{rank:,}"


def _start_scoring(workspace: Workspace, runs: list[Run]) -> None:
    def work(progress: OnProgress) -> None:
        for run in runs:
            compute_scores(run, progress)
            _COMPLETE[run.score_book] = True

    for run in runs:
        _COMPLETE.setdefault(run.score_book, False)
    workspace.submit(_SCORING, work)
