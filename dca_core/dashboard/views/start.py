"""The page Start: what the tool does, the examples, and the user's own files."""

import streamlit as st

from dca_core.dashboard.files import ASSETS, page_file
from dca_core.dashboard.session import current_workspace
from dca_core.dashboard.state import loading
from dca_core.dashboard.state.workspace import Workspace
from dca_core.dashboard.views.alignment_card import alignment_card
from dca_core.dashboard.views.structure_card import structure_card
from dca_core.dashboard.widgets.empty_state import example_button, start_example
from dca_core.dashboard.widgets.file_input import upload
from dca_core.dashboard.widgets.text import literal
from dca_core.io.examples import EXAMPLES


def start() -> None:
    workspace = current_workspace()
    with st.container():
        if workspace.family is None:
            _welcome(workspace)
        else:
            _next_step(workspace)
    left, right = st.columns(2, border=True)
    with left:
        alignment_card(workspace)
    with right:
        structure_card(workspace)
    left, right = st.columns(2, border=True)
    with left:
        st.markdown("**A saved run** :gray[· a .dcax file from this dashboard or from `dcax run`]")
        upload(workspace, "Saved run", loading.open_run, key="upload-run")
    with right:
        st.markdown("**Scores** :gray[· from plmc, EVcouplings, CCMpred, Ekeberg or CASP RR]")
        no_alignment = workspace.family is None
        upload(workspace, "Scores", loading.open_scores, key="upload-scores", disabled=no_alignment)
        if no_alignment:
            st.caption("Load their alignment first.")


def _welcome(workspace: Workspace) -> None:
    words, picture = st.columns([6, 5], vertical_alignment="center", gap="large")
    with words:
        st.title("Which residues touch? Ask evolution.", anchor=False)
        st.markdown(
            "Residues that touch in a folded protein or RNA tend to change together. "
            "**Direct-coupling analysis** finds them in an alignment of related sequences. "
            "Fit it here in seconds, check it against a structure, and find out why a "
            "prediction is false."
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            example_button(workspace, then="explore")
            _example_menu(workspace, "More examples")
            st.page_link(page_file("learn"), label="How does it work?", icon=":material/school:")
    picture.image(ASSETS / "welcome.svg", width="stretch")


def _next_step(workspace: Workspace) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if workspace.family and workspace.family.runs:
            st.page_link(
                page_file("explore"), label="**See the results**", icon=":material/scatter_plot:"
            )
            st.space("stretch")
        else:
            st.markdown("Check what was read, then press **Fit** in the sidebar.", width="stretch")
        _example_menu(workspace, "Examples")


def _example_menu(workspace: Workspace, label: str) -> None:
    with st.popover(label):
        for example in EXAMPLES.values():
            arguments = workspace, example, "explore"
            st.button(literal(example.title), on_click=start_example, args=arguments)
            st.caption(literal(f"{example.description} {example.credit}"), width=460)
