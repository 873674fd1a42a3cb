"""The list of all runs, with the way to remove one."""

import streamlit as st

from dca_core.analysis.run import Run
from dca_core.dashboard.state.family import Family
from dca_core.dashboard.state.workspace import Workspace
from dca_core.dashboard.widgets.text import literal


def kept_runs(workspace: Workspace, _: Family) -> None:
    for number, (name, family) in enumerate(workspace.named_families().items()):
        with st.container(border=True):
            with _row():
                st.markdown(f"**{literal(name)}**", width="stretch")
                st.button(
                    "Remove with its runs",
                    key=f"close-{id(family)}",
                    type="tertiary",
                    on_click=workspace.close,
                    args=(family,),
                )
            for label, run in family.runs.items():
                with _row():
                    st.markdown(literal(label), width=300)
                    st.caption(literal(_facts(run)))
                    st.button(
                        "Remove",
                        key=f"remove-{number}-{id(run)}",
                        on_click=family.remove,
                        args=(label,),
                    )
            if not family.runs:
                st.caption("No runs yet.")
    held, quota = workspace.nbytes / 2**20, workspace.host.quota
    limit = f" of the {quota / 2**20:,.0f} MiB that this server allows" if quota else ""
    st.caption(
        f"This tab holds {held:,.0f} MiB{limit}. Runs last until the server stops: "
        "to keep one for longer, use **Save** on the page Explore."
    )


def _row() -> "st.delta_generator.DeltaGenerator":
    return st.container(horizontal=True, vertical_alignment="center", wrap=False)


def _facts(run: Run) -> str:
    if run.imported:
        facts = [f"imported from {run.imported.format}"]
    else:
        facts = [f"B_eff {run.b_eff:,.0f}", f"{sum(run.seconds.values()):.1f} s"]
        facts += [] if run.converged else ["not converged"]
    if run.mapping:
        ranking, n = run.ranking(), run.alignment.n_columns
        facts.insert(
            0, f"TP rate {ranking.tp_rate(n):.3f} for the top {n} by {ranking.score_label}"
        )
    return " · ".join(facts)
