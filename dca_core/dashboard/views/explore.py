"""The page Explore: one ranking in linked views."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from dca_core.dashboard.session import current_workspace
from dca_core.dashboard.state.family import Family
from dca_core.dashboard.views.export_menu import export_menu
from dca_core.dashboard.widgets.chart import chart
from dca_core.dashboard.widgets.component import Height
from dca_core.dashboard.widgets.empty_state import stop_without_runs
from dca_core.dashboard.widgets.pair_table import pair_table
from dca_core.dashboard.widgets.selection import selection_bar
from dca_core.dashboard.widgets.text import literal
from dca_core.dashboard.widgets.verdict import CALIBRATION, expected_rates, verdict
from dca_core.dashboard.widgets.view import View, choose_view, toolbar
from dca_core.errors import UnavailableScoreError
from dca_core.figures.circle_plot import circle_plot
from dca_core.figures.contact_map import contact_map
from dca_core.figures.marks import kinds
from dca_core.figures.score_distance import score_distance
from dca_core.figures.score_rank import score_rank
from dca_core.figures.structure_view import structure_view
from dca_core.figures.tp_rates import rate_curves, tp_rates

TALL = "clamp(360px, min(100vh - 262px, 40vw), 760px)"
SHORT = 350

_LINKED: dict[str, tuple[Callable[..., go.Figure], str, str]] = {
    "contact-map": (
        contact_map,
        "Contact map",
        "Grey cells touch in the structure, dark ones under 5 Å.",
    ),
    "structure": (
        structure_view,
        "Structure",
        "Drag to turn it, and click a mark to see its atoms.",
    ),
    "circle-plot": (circle_plot, "Circle plot", "Columns run clockwise, and each chord is a pair."),
    "score-distance": (score_distance, "Score and distance", "Grey shading is all other pairs."),
    "score-rank": (score_rank, "Score and rank", "Trust the pairs that stand above the plateau."),
}
"""The function, title and hint of each figure in which a pair can be selected."""


def explore() -> None:
    family = current_workspace().family
    if not (family and family.visible_runs):
        stop_without_runs()
    _views(family)


@st.fragment
def _views(family: Family) -> None:
    """A fragment, so that a click redraws the figures and not the sidebar."""
    if not (runs := family.visible_runs):
        st.rerun()
    with toolbar():
        view = choose_view(family, runs, against=True)
        export_menu(view)
    with st.container(key="readouts", horizontal=True, wrap=False):
        verdict(view)
        selection_bar(view, link=True)
    with st.container(key="figures"):
        _notes(view)
        if not len(view.ranking):
            st.info("No pair is ranked. Lower the least separation under **Contacts**.")
        elif view.ranking.mapping:
            _with_structure(view)
        else:
            _without_structure(view)


def _notes(view: View) -> None:
    """One element, present even if empty, so that the figures below keep their place and zoom."""
    notes = [literal(note) for note in view.notes]
    if view.ranking.score_label == "probability":
        notes.append(
            f"The probability is a learned refinement of DCA, calibrated for {CALIBRATION}."
        )
        if len(view.run.alignment.chain_lengths) > 1:
            notes.append("It was not trained on pairs between chains, so they are left out.")
    if not view.live:
        notes += map(literal, view.run.fit_warnings)
    slot = st.empty()
    if notes:
        slot.info("  \n".join(notes), icon=":material/info:")


def _with_structure(view: View) -> None:
    _row(view, ("contact-map", "structure"), TALL)
    left, middle, right = st.columns(3)
    with left:
        _linked(view, "circle-plot", SHORT)
    with middle:
        _linked(view, "score-distance", SHORT)
    with right:
        rankings = [view.ranking] if view.other is None else [view.ranking, view.other]
        figure = tp_rates(rankings, top=view.top)
        hint = "The share of contacts among the best p pairs."
        chart(figure, key="tp-rates", height=SHORT, title="TP rate", hint=hint)
    pair_table(_table(view), key="pairs")


def _without_structure(view: View) -> None:
    _row(view, ("contact-map", "circle-plot"), TALL)
    rates = None
    with suppress(UnavailableScoreError):
        rates = expected_rates(view)
    columns = st.columns(1 if rates is None else 2)
    with columns[0]:
        _linked(view, "score-rank", SHORT)
    if rates is not None:
        figure = rate_curves(
            [view.ranking.label], [rates], top=view.top, y_title="mean probability"
        )
        with columns[1]:
            chart(figure, key="expected-precision", height=SHORT, title="Expected precision")
    pair_table(_table(view), key="pairs")


def _row(view: View, keys: tuple[str, ...], height: Height) -> None:
    for column, key in zip(st.columns(len(keys)), keys, strict=True):
        with column:
            _linked(view, key, height)


def _linked(view: View, key: str, height: Height) -> None:
    draw, title, hint = _LINKED[key]
    options: dict[str, Any] = {"other": view.other} if draw is contact_map else {}
    figure = draw(
        view.ranking,
        top=view.top,
        selected=view.family.selected,
        base_pairs=view.base_pairs,
        **options,
    )
    # A zoom means nothing on another alignment, or on the axis of another score.
    revision = f"{id(view.family)}"
    if key.startswith("score"):
        revision += view.ranking.score_label
    chart(figure, key=key, height=height, title=title, hint=hint, selects=True, revision=revision)


def _table(view: View) -> pd.DataFrame:
    best = view.ranking[: view.top]
    table = best.table().drop(columns="contact")
    table.insert(0, "rank", table.index + 1)
    table["kind"] = ""
    for kind, chosen in kinds(best, view.base_pairs):
        table.loc[chosen, "kind"] = kind.name
    if best.mapping is None:
        table = table.drop(columns=["structure_i", "structure_j", "distance"])
    names = {"score": best.score_label, "distance": "distance (Å)"}
    return table.rename(columns=lambda name: names.get(name, name.replace("_", " ")))
