"""The page Compare: two runs side by side, sweeps, and the list of kept runs."""

import streamlit as st

from dca_core.dashboard.session import current_workspace
from dca_core.dashboard.views.kept_runs import kept_runs
from dca_core.dashboard.views.side_by_side import side_by_side
from dca_core.dashboard.views.sweep_view import sweep_view
from dca_core.dashboard.widgets.controls import kept
from dca_core.dashboard.widgets.empty_state import stop_without_runs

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
