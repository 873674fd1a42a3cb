"""The page Learn: a lesson in six steps, computed live."""

import threading

import streamlit as st

from dca_core.dashboard.files import page_file
from dca_core.dashboard.session import current_workspace
from dca_core.dashboard.views.lesson_steps import STEPS, Step
from dca_core.dashboard.widgets.chart import chart
from dca_core.dashboard.widgets.controls import kept

HEIGHT = "clamp(380px, 100vh - 175px, 800px)"
_STEP = "lesson-step"

_ONE_AT_A_TIME = threading.Lock()
"""A class asks for the same fit at the same moment: the first computes it for the rest."""


def learn() -> None:
    number = kept(
        st.segmented_control,
        "Step",
        key=_STEP,
        options=list(range(len(STEPS))),
        value=0,
        format_func=lambda k: f"{k + 1} · {STEPS[k].name}",
        label_visibility="collapsed",
        width="stretch",
    )
    step = STEPS[number]
    left, right = st.columns([47, 53], gap="large")
    with left:
        value = _explain(step)
        foot = st.container(horizontal=True, vertical_alignment="center", wrap=False)
    with right:
        with _ONE_AT_A_TIME:
            scene = step.scene(value)
        chart(scene.figure, key="lesson", height=HEIGHT, title=step.caption, revision=step.name)
    with foot:
        with st.container(key="lesson-result", width="stretch"):
            st.markdown(scene.result)
        _onward(number)


def _explain(step: Step) -> object:
    """The words and the equation, and the value of the step's control."""
    st.subheader(step.heading, anchor=False)
    with st.container(key="lesson-words"):
        st.markdown(step.words)
        st.latex(step.equation)
    return kept(
        st.segmented_control if isinstance(step.start, str) else st.select_slider,
        step.control,
        key=f"lesson-{step.name}",
        options=list(step.values),
        value=step.start,
        format_func=lambda value: value if isinstance(value, str) else f"{value:,g}",
    )


def _onward(number: int) -> None:
    if number + 1 == len(STEPS):
        st.page_link(page_file("start"), label="Try a family", icon=":material/arrow_forward:")
        return
    controls = current_workspace().controls
    st.button("Next", type="primary", on_click=controls.update, args=({_STEP: number + 1},))
