"""What a page shows before there is a run: the next step."""

from typing import NoReturn

import streamlit as st

from dca_core.dashboard.files import page_file
from dca_core.dashboard.session import current_workspace, go_to
from dca_core.dashboard.state.loading import run_example
from dca_core.dashboard.state.workspace import Workspace
from dca_core.io.examples import EXAMPLES, Example


def stop_without_runs() -> NoReturn:
    workspace = current_workspace()
    st.space("large")
    with st.container(horizontal_alignment="center"):
        if workspace.jobs:
            _say("Working on it", "The figures appear here as soon as the fit has a first result.")
        elif workspace.family:
            _say("No model yet", "Press **Fit** in the sidebar.")
        else:
            _say("Nothing loaded yet", "Try the example, or bring an alignment of your own.")
            with st.container(horizontal=True, horizontal_alignment="center"):
                example_button(workspace)
                st.page_link(page_file("start"), label="Load your data", icon=":material/upload:")
    st.stop()


def example_button(workspace: Workspace, then: str | None = None) -> None:
    st.button(
        "Run the example",
        type="primary",
        icon=":material/play_arrow:",
        on_click=start_example,
        args=(workspace, EXAMPLES["dhfr"], then),
    )


def start_example(workspace: Workspace, example: Example, then: str | None) -> None:
    if then:
        go_to(then)
    workspace.dismiss()
    run_example(workspace, example)


def _say(heading: str, sentence: str) -> None:
    st.subheader(heading, anchor=False, text_alignment="center")
    st.markdown(sentence, text_alignment="center")
