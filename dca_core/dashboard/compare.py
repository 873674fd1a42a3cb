"""The page Compare: two runs side by side, sweeps, and the list of kept runs."""

import streamlit as st

from dca_core.dashboard.controls import kept
from dca_core.dashboard.empty_state import stop_without_runs
from dca_core.dashboard.kept_runs import kept_runs
from dca_core.dashboard.session import current_workspace
from dca_core.dashboard.side_by_side import side_by_side
from dca_core.dashboard.sweep_view import sweep_view

_PARTS = {"Side by side": side_by_side, "Sweep a setting": sweep_view, "Kept runs": kept_runs}


def compare() -> None:
    workspace = current_workspace()
    if workspace.family is None:
        stop_without_runs()
    part = kept(
        st.segmented_control,
        "Compare",
        key="compare-part",
        options=list(_PARTS),
        value="Side by side",
        label_visibility="collapsed",
    )
    _PARTS[part](workspace, workspace.family)
