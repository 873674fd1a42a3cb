"""The page False positives: why is this prediction false?"""

from weakref import WeakKeyDictionary

import pandas as pd
import streamlit as st

from dca_core.analysis.diagnosis import STANDS_OUT, UNEXPLAINED, Diagnosis, diagnose
from dca_core.analysis.diagnosis.signs import CAUSES
from dca_core.dashboard.session import current_workspace
from dca_core.dashboard.state.family import Family
from dca_core.dashboard.state.loading import load_second_structure
from dca_core.dashboard.views.pair_inspector import (
    pair_causes,
    pair_figures,
    pair_ranks_table,
    prepare_ranks,
)
from dca_core.dashboard.widgets.chart import chart
from dca_core.dashboard.widgets.controls import kept
from dca_core.dashboard.widgets.file_input import upload
from dca_core.dashboard.widgets.pair_table import pair_table
from dca_core.dashboard.widgets.text import literal
from dca_core.dashboard.widgets.view import View, require_view
from dca_core.figures.diagnosis import cause_summary
from dca_core.io.tables import csv_text

TALL = "clamp(330px, 100vh - 290px, 620px)"
SHORT = 215

_LATEST: WeakKeyDictionary[Family, tuple[object, Diagnosis]] = WeakKeyDictionary()
"""So that a click, which changes nothing but the selection, diagnoses nothing again."""


def false_positives() -> None:
    view = require_view()
    if not len(view.ranking):
        st.info("No pair is ranked. Lower the least separation under **Contacts**.")
        return
    diagnosis, pair = _diagnosis(view), view.family.selected
    left, right = st.columns([53.5, 46.5])
    with left:
        _list(view, diagnosis, SHORT if pair else TALL)
    with right, st.container(key="inspector"):
        if pair:
            pair_causes(view, diagnosis, pair)
        else:
            _summary(diagnosis)
    runs = prepare_ranks(view)
    if pair:
        pair_figures(view, pair)
        pair_ranks_table(view, runs, pair)
    _guide(diagnosis)
    _more(view, diagnosis)


def _diagnosis(view: View) -> Diagnosis:
    family, ranking = view.family, view.ranking
    others = [family.second_mapping] if family.second_mapping else []
    # The diagnosis holds the matrix, so its id cannot come to mean another.
    key = (view.run, id(ranking.score_matrix), view.rule, view.top, len(ranking), others)
    if family not in _LATEST or _LATEST[family][0] != key:
        _LATEST[family] = key, diagnose(view.run, ranking, top=view.top, others=others)
    return _LATEST[family][1]


def _list(view: View, diagnosis: Diagnosis, height: int | str) -> None:
    top, table = diagnosis.predictions, diagnosis.table()
    for name in ("reference", "structure"):
        first, second = (table[f"{name}_{end}"].replace("", "–") for end in "ij")
        table[name] = first + " " + second
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if top.mapping is None:
            st.markdown(f"**The top {len(top):,} and their warning signs**", width="stretch")
            shown = table[["rank", "i", "j", "reference", "signs"]]
        else:
            st.markdown(
                f"**{top.false.sum():,} of the top {len(top):,} are false**", width="stretch"
            )
            every = kept(st.toggle, "All pairs", key="diagnose-all", value=False)
            table.loc[top.true, "cause"] = "(a contact)"
            table.loc[top.unknown, "cause"] = "(distance unknown)"
            columns = ["rank", "i", "j", "distance", "cause", "reference", "structure"]
            shown = table.loc[top.false | every, columns]
    names = {"distance": "Å", "cause": "main cause"}
    pair_table(shown.rename(columns=names), key="false-positives", height=height)


def _summary(diagnosis: Diagnosis) -> None:
    top = diagnosis.predictions
    if top.mapping is None:
        title = "How common each sign is"
        words = (
            "Without a structure no pair is known to be false, and a sign is only a warning: "
            "true pairs show these too. Load a structure under **Start** to see the rest."
        )
    else:
        title = "Causes, and how common their signs are"
        words = _conclusion(diagnosis.summary()) if top.false.any() else "No pair is false."
    chart(cause_summary(diagnosis), key="causes", height=TALL, title=title)
    st.caption(f"{words} Click a pair to inspect it.")


def _conclusion(summary: pd.DataFrame) -> str:
    telling = summary.loc[summary["reading"].str.startswith(STANDS_OUT), "cause"]
    if telling.empty:
        return "No sign is clearly more common among the false pairs, so take each as a hint."
    return (
        "A sign in bold is clearly more common among false pairs than among true ones (than □, "
        "where that is shown). The others are hints at most."
    )


def _guide(diagnosis: Diagnosis) -> None:
    summary = diagnosis.summary().set_index("cause").drop(UNEXPLAINED)
    rows = ["| Cause | Meaning | Its sign among the false pairs is |", "|---|---|---|"]
    rows += [
        f"| {cause.name} | {cause.meaning} | {summary['reading'][cause.name]} |" for cause in CAUSES
    ]
    with st.expander("What the causes mean"):
        st.markdown("\n".join(rows))
        st.caption(
            "A pair's main cause is the first in this list whose sign it shows. Nearly every "
            "true pair is next to a contact and none is past the cutoff, so signs like these "
            "are compared with non-contacts from further down the ranking."
        )


def _more(view: View, diagnosis: Diagnosis) -> None:
    second = view.family.second_mapping
    if view.ranking.mapping:
        name = f": {literal(second.structure.name)}" if second else ""
        with st.expander(f"A second structure{name}"):
            st.caption("Another conformation, or a homologue, may hold contacts that this lacks.")
            workspace = current_workspace()
            upload(workspace, "A second structure", load_second_structure, key="upload-second")
    st.download_button(
        "Download the causes (CSV)",
        data=lambda: csv_text(diagnosis.table()),
        file_name="causes.csv",
        mime="text/csv",
        on_click="ignore",
    )
