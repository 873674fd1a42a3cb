"""The bar at the foot of every page: messages, and the progress of background work."""

import streamlit as st

from dca_core.dashboard.state.jobs import Job
from dca_core.dashboard.state.workspace import Workspace
from dca_core.dashboard.widgets.text import literal

POLL_SECONDS = 0.4
_STAGES = {"read": "reading", "weights": "weighting", "fit": "fitting", "score": "scoring"}


def status_bar(workspace: Workspace, *, live: bool) -> None:
    """While jobs run, it redraws the page when they change it; if `live`, at every interim too."""

    def state() -> tuple[int, int]:
        return workspace.version, workspace.live_version if live else 0

    # In this order: a job that ends in between leaves its result in the page being drawn.
    busy, drawn = bool(workspace.jobs), state()
    first_call = True

    @st.fragment(run_every=POLL_SECONDS)
    def watch() -> None:
        nonlocal first_call
        if not first_call and (state() != drawn or not workspace.jobs):
            st.rerun()
        first_call = False
        jobs = workspace.jobs
        for lane in dict.fromkeys(job.lane for job in jobs):
            _lane(workspace, [job for job in jobs if job.lane == lane])

    if not (busy or workspace.notices):
        return
    with st.bottom:
        if workspace.notices:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.error("\n\n".join(map(literal, workspace.notices)), icon=":material/error:")
                st.button("Dismiss", on_click=workspace.dismiss)
        if busy:
            with st.container(key="jobs"):
                watch()


def _lane(workspace: Workspace, jobs: list[Job]) -> None:
    job = jobs[0]
    words = [job.title, _doing(workspace, job)]
    if len(jobs) > 1:
        words.append(f"{len(jobs) - 1} more to come")
    fraction = (job.progress and job.progress.fraction) or 0.0
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.progress(min(max(fraction, 0.0), 1.0), literal(" · ".join(filter(None, words))))
        st.button("Cancel", key=f"cancel-{job.lane}", on_click=workspace.cancel, args=(job.lane,))


def _doing(workspace: Workspace, job: Job) -> str:
    if job.cancelled:
        return "stopping"
    if not job.running:
        return f"in the queue, {workspace.host.scheduler.ahead_of(job)} ahead"
    if job.progress is None:
        return ""
    return ", ".join(filter(None, [_STAGES.get(job.progress.stage), job.progress.detail]))
