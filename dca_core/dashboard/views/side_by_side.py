"""Any two runs, in the paper's figures for a single family."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from dca_core.analysis.ranking import Ranking
from dca_core.analysis.run import Run
from dca_core.analysis.sweep import shared_top
from dca_core.dashboard.state.family import Family
from dca_core.dashboard.state.workspace import Workspace
from dca_core.dashboard.widgets.chart import chart
from dca_core.dashboard.widgets.controls import kept
from dca_core.dashboard.widgets.empty_state import stop_without_runs
from dca_core.dashboard.widgets.text import literal
from dca_core.dashboard.widgets.view import choose_display, choose_score, toolbar
from dca_core.figures.circle_plot import circle_plot, native_circle_plot
from dca_core.figures.contact_map import contact_map
from dca_core.figures.coupling_scatter import coupling_scatter
from dca_core.figures.distance_histograms import distance_histograms
from dca_core.figures.score_distance import score_distance
from dca_core.figures.score_scatter import score_scatter
from dca_core.figures.tp_rates import rate_curves, tp_rates

HEIGHT = "clamp(340px, min(100vh - 255px, 40vw), 760px)"
_OTHER_COLUMNS = "This figure needs two runs on the same columns."
_NO_STRUCTURE = "This figure needs a structure. Load one on the page Start."


@dataclass(frozen=True)
class Side:
    letter: str
    name: str
    family: Family
    run: Run
    ranking: Ranking


def side_by_side(workspace: Workspace, family: Family) -> None:
    runs = workspace.named_runs()
    if not runs:
        stop_without_runs()
    chosen = []
    with toolbar():
        for letter, default in zip("AB", _in_front(runs, family), strict=False):
            # The key holds the default, so that a new fit comes to the front here too.
            key = f"side-{letter}-{abs(hash(default))}"
            name = kept(st.selectbox, f"Run {letter}", key=key, options=list(runs), value=default)
            chosen.append((letter, name, choose_score(f"score-{letter}")))
        display = choose_display(family.alignment)
    sides = []
    for letter, name, score in chosen:
        ranking, note = display.rank(runs[name][1], score)
        sides.append(
            Side(letter, f"{letter}: {name} · {ranking.score_label}", *runs[name], ranking)
        )
        if note:
            st.info(literal(f"{note} Showing {ranking.score_label} instead."))
    figures = kept(
        st.pills,
        "Figures",
        key="compare-figures",
        options=list(_FIGURES),
        value=next(iter(_FIGURES)),
        required=True,
        label_visibility="collapsed",
    )
    _FIGURES[figures](*sides, display.top)


def _in_front(runs: dict[str, tuple[Family, Run]], family: Family) -> list[str]:
    """At least two names: the runs that Explore shows, then the latest."""
    names = {run.label: name for name, (owner, run) in runs.items() if owner is family}
    shown = [names[label] for label in (family.shown, family.against) if label in names]
    return 2 * list(dict.fromkeys([*shown, *reversed(runs)]))


def _same_columns(a: Side, b: Side) -> bool:
    first, second = a.run.alignment, b.run.alignment
    return first.q == second.q and np.array_equal(first.source_columns, second.source_columns)


def _draw(figure: go.Figure, key: str, title: str, *sides: Side, selects: bool = False) -> None:
    """A figure of these sides. A click selects the pair in each side's own family."""

    def select(columns: object) -> None:
        for side in sides:
            side.family.select(columns)

    revision = " ".join(side.name for side in sides)
    chart(
        figure,
        key=key,
        height=HEIGHT,
        title=title,
        revision=revision,
        on_click=select if selects else None,
    )


def _accuracy(a: Side, b: Side, top: int) -> None:
    left, right = st.columns(2)
    with left:
        if judged := [side for side in (a, b) if side.ranking.mapping]:
            names = [side.name for side in judged]
            figure = tp_rates([side.ranking for side in judged], top=top, names=names)
            rates = ", ".join(f"{side.letter} {side.ranking.tp_rate(top):.3f}" for side in judged)
            _draw(figure, "compare-tp-rates", f"TP rate · at p = {top}: {rates}", a, b)
        elif _same_columns(a, b):
            shared = shared_top(a.ranking, b.ranking, 3 * top)
            figure = rate_curves(
                ["in both A and B"], [shared], top=top, y_title="share of the top p"
            )
            _draw(figure, "compare-agreement", "Agreement", a, b)
        else:
            st.info(_NO_STRUCTURE)
    with right:
        if _same_columns(a, b):
            figure = score_scatter(a.ranking, b.ranking, top=top, selected=a.family.selected)
            _draw(figure, "score-scatter", "Score against score", a, b, selects=True)
        else:
            st.info(_OTHER_COLUMNS)


def _one(draw: Callable[..., go.Figure], side: Side, top: int) -> None:
    family = side.family
    if draw is score_distance and not side.ranking.mapping:
        st.info(_NO_STRUCTURE)
        return
    figure = draw(side.ranking, top=top, selected=family.selected, base_pairs=family.base_pairs)
    key = f"{draw.__name__.replace('_', '-')}-{side.letter}"
    _draw(figure, key, side.name, side, selects=True)


def _both(draw: Callable[..., go.Figure], a: Side, b: Side, top: int) -> None:
    native = draw is circle_plot and a.ranking.mapping is not None
    *first, left, right = st.columns(2 + native)
    if native:
        with first[0]:
            _draw(native_circle_plot(a.ranking), "native-circle-plot", "In the structure", a)
    for column, side in ((left, a), (right, b)):
        with column:
            _one(draw, side, top)


def _couplings(a: Side, b: Side, _: int) -> None:
    if not (a.run.model and b.run.model):
        st.info("Imported scores come without couplings. Choose two fitted runs.")
    elif not _same_columns(a, b):
        st.info(_OTHER_COLUMNS)
    else:
        with st.spinner("Going through all couplings"):
            figure = coupling_scatter(a.run, b.run)
        _draw(figure, "coupling-scatter", "Coupling against coupling, zero-sum gauge", a, b)


def _distances(a: Side, b: Side, _: int) -> None:
    if side := next((side for side in (a, b) if side.ranking.mapping), None):
        figure = distance_histograms(side.ranking)
        _draw(figure, "distance-histograms", "Distances in the structure, and the cutoff", side)
    else:
        st.info(_NO_STRUCTURE)


_FIGURES: dict[str, Callable[..., None]] = {
    "Accuracy": _accuracy,
    "Contact maps": partial(_both, contact_map),
    "Circle plots": partial(_both, circle_plot),
    "Score and distance": partial(_both, score_distance),
    "Couplings": _couplings,
    "Distances": _distances,
}
