"""The sidebar: which alignment, which settings, what a fit will cost, and the button."""

from dataclasses import replace
from typing import Any, get_args

import streamlit as st

from dca_core.dashboard.session import after_edits, go_to
from dca_core.dashboard.state.family import Family
from dca_core.dashboard.state.fit_plan import FitPlan
from dca_core.dashboard.state.fitting import current_plan, finished_run, start_fits
from dca_core.dashboard.state.workspace import Workspace
from dca_core.dashboard.widgets.controls import Widget, bound
from dca_core.dashboard.widgets.text import literal
from dca_core.errors import InputError
from dca_core.types.settings import Preset, Settings

_METHODS = {"plm": "plmDCA", "mf": "mfDCA", "plm-asym": "asym."}
_NUMBERS = {
    "x": ("Reweighting $x$", 0.01, 1.0, 0.05),
    "pseudocount": ("Pseudocount $λ$", 0.001, 1000.0, 0.1),
    "lambda_j": ("Couplings $λ_J$", 0.0, 1000.0, 0.005),
    "lambda_h": ("Fields $λ_h$", 0.0, 1000.0, 0.005),
}
"""Label, least, greatest and step."""
_SWITCHES = {
    "gap_score": "Count the gap in the norm",
    "gaps_missing": "Treat gaps as missing data",
    "tight": "Converge tightly",
}
_HELP = {
    "x": "Sequences that are at least this identical share one vote. 1 turns reweighting off.",
    "pseudocount": "mfDCA's regularisation, in units of B_eff. 1 suits DI, and 2.3 suits CN.",
    "lambda_j": "plmDCA's penalty on couplings: too small fits noise, too large blurs the signal.",
    "lambda_h": "plmDCA's penalty on single-column fields. It matters little.",
    "gap_score": "Off, the scores FN and CN ignore couplings to the gap state.",
    "gaps_missing": "plmDCA then fits a gap as an unseen residue, and not as a state of its own.",
    "tight": "plmDCA stops within 0.03% of the top score instead of 1%, and takes longer.",
}


def fit_panel(workspace: Workspace, family: Family, *, on_start_page: bool) -> None:
    _choose_family(workspace, family)
    plan = current_plan(workspace)
    _choose_methods_and_preset(workspace, plan)
    for row in (("x", "pseudocount"), ("lambda_j", "lambda_h")):
        for column, name in zip(st.columns(2, gap="xsmall"), row, strict=True):
            with column:
                _number(workspace, plan, name)
    with st.popover("More settings", width="stretch"):
        _more_settings(workspace, plan)
    possible, cost = _cost(family, plan.settings)
    st.button(
        "Fit",
        type="primary",
        width="stretch",
        disabled=not possible,
        on_click=_fit,
        args=(workspace, family, on_start_page),
    )
    if possible or not plan.methods:
        st.caption(literal(cost))
    else:
        st.error(literal(cost))


def _fit(workspace: Workspace, family: Family, on_start_page: bool) -> None:
    if on_start_page:
        go_to("explore")
    workspace.dismiss()
    after_edits(lambda: start_fits(workspace, family, current_plan(workspace).settings))


def _choose_family(workspace: Workspace, family: Family) -> None:
    named = workspace.named_families()
    bound(
        st.selectbox,
        "Alignment",
        key="family",
        options=list(named),
        value=next((name for name, other in named.items() if other is family), None),
        change=lambda name: setattr(workspace, "family", named[name]),
    )
    alignment, x = family.alignment, current_plan(workspace).plm.x
    size = f"$N$ = {alignment.n_columns:,} · $B$ = {alignment.n_sequences:,}"
    st.caption(
        size + (f" · $B_\\text{{eff}}$ = {family.b_eff[x]:,.0f}" if x in family.b_eff else "")
    )


def _choose_methods_and_preset(workspace: Workspace, plan: FitPlan) -> None:
    def set_methods(methods: list[Any]) -> None:
        workspace.controls["plan"] = replace(current_plan(workspace), methods=tuple(methods))

    def set_preset(preset: Preset) -> None:
        workspace.controls["plan"] = FitPlan.from_preset(preset, current_plan(workspace).methods)

    bound(
        st.pills,
        "Methods",
        key="methods",
        options=list(_METHODS),
        value=list(plan.methods),
        change=set_methods,
        selection_mode="multi",
        format_func=_METHODS.get,
        help="**plmDCA** maximises the pseudolikelihood, and is the more accurate. **mfDCA** "
        "inverts the covariance matrix, and is the quicker. **asym.** is plmDCA with each column "
        "fitted alone, which needs less memory.",
    )
    bound(
        st.segmented_control,
        "Preset",
        key="preset",
        options=get_args(Preset),
        value=plan.preset,
        change=set_preset,
        width="stretch",
        help="**paper** has the settings of Ekeberg et al. (2013). **accurate** has those that "
        "found the most contacts on the PSICOV benchmark.",
    )


def _set(workspace: Workspace, name: str, value: Any) -> None:
    workspace.controls["plan"] = current_plan(workspace).with_value(name, value)


def _setting(
    workspace: Workspace, plan: FitPlan, widget: Widget, label: str, name: str, **options: Any
) -> None:
    def change(value: Any) -> None:
        # Steps of 0.005 leave rounding errors, which would make equal settings differ.
        if value is not None:
            _set(workspace, name, float(f"{value:.6g}") if isinstance(value, float) else value)

    bound(
        widget, label, key=name, value=plan.value(name), change=change, help=_HELP[name], **options
    )


def _number(workspace: Workspace, plan: FitPlan, name: str) -> None:
    label, least, greatest, step = _NUMBERS[name]
    bounds = {"min_value": least, "max_value": greatest, "step": step}
    _setting(
        workspace, plan, st.number_input, label, name, format="%g", placeholder="scaled", **bounds
    )


def _more_settings(workspace: Workspace, plan: FitPlan) -> None:
    bound(
        st.toggle,
        "Scale $λ_J$ by length and depth",
        key="scaled",
        value=plan.plm.lambda_j is None,
        change=lambda scaled: _set(workspace, "lambda_j", None if scaled else Settings.lambda_j),
        help="Longer and shallower alignments get a stronger penalty, as in the preset accurate.",
    )
    for name, label in _SWITCHES.items():
        _setting(workspace, plan, st.toggle, label, name)


def _cost(family: Family, plan: list[Settings]) -> tuple[bool, str]:
    """Whether the plan can be fitted, and a sentence on its cost or on why not."""
    if not plan:
        return False, "Choose a method."
    needed = [settings for settings in plan if not finished_run(family, settings)]
    if not needed:
        return True, "These settings are fitted. Change one to get another run."
    try:
        for settings in needed:
            family.pipeline.check(settings)
    except InputError as error:
        return False, str(error)
    estimates = [family.pipeline.estimate(settings) for settings in needed]
    largest = max(estimates, key=lambda estimate: estimate.bytes)
    total = replace(largest, seconds=sum(estimate.seconds for estimate in estimates))
    return True, f"This takes {total}."
