"""Sweeping one setting, with the curves arriving as their fits end."""

import re

import streamlit as st

from dca_core.analysis.ranking import Ranking
from dca_core.analysis.sweep import GRIDS, SYMBOLS, Parameter, Sweep, shared_top
from dca_core.dashboard.session import after_edits
from dca_core.dashboard.state.family import Family
from dca_core.dashboard.state.fitting import current_plan, start_fits, start_sweep
from dca_core.dashboard.state.workspace import Workspace
from dca_core.dashboard.widgets.chart import chart
from dca_core.dashboard.widgets.controls import kept
from dca_core.dashboard.widgets.file_input import act
from dca_core.dashboard.widgets.text import literal
from dca_core.dashboard.widgets.view import Display, choose_display, toolbar
from dca_core.errors import InputError
from dca_core.figures.sweep_summary import sweep_summary
from dca_core.figures.tp_rates import rate_curves
from dca_core.types.settings import METHOD_LABELS, SCORE_LABELS, Method

HEIGHT = "clamp(320px, 100vh - 340px, 650px)"
_CHOICES: dict[str, tuple[Parameter, Method]] = {
    "λ_J of plmDCA": ("lambda_j", "plm"),
    "λ of mfDCA": ("pseudocount", "mf"),
    "x of plmDCA": ("x", "plm"),
    "x of mfDCA": ("x", "mf"),
}


def sweep_view(workspace: Workspace, family: Family) -> None:
    with toolbar():
        choice = kept(
            st.selectbox,
            "Setting",
            key="swept",
            options=list(_CHOICES),
            value="λ_J of plmDCA",
            width=160,
        )
        parameter = _CHOICES[choice][0]
        kept(
            st.text_input,
            "Values",
            key=f"values-{parameter}",
            value=_grid(parameter),
            help="The paper's, unless you change them. All other settings are the sidebar's.",
        )
        st.button(
            "Sweep",
            type="primary",
            on_click=after_edits,
            args=(act, workspace, _start, family, choice),
        )
        display = choose_display(family.alignment)
    if family.sweep:
        _results(workspace, family, family.sweep, display)
    else:
        st.caption("Press **Sweep** to fit each value in turn. A curve appears as each fit ends.")


def _grid(parameter: Parameter) -> str:
    return " ".join(f"{value:g}" for value in GRIDS[parameter])


def parse_values(text: str) -> tuple[float, ...]:
    values = []
    for word in re.findall(r"[^\s;]+", re.sub(r",(\s|$|(?=\d*\.))", " ", text)):
        # A comma alone between digits is a decimal comma after 0, and else could be either.
        if re.fullmatch(r"0,\d+", word):
            word = word.replace(",", ".")
        try:
            values.append(float(word))
        except ValueError:
            raise InputError(
                f"{word!r} is not a number. Separate values with spaces, such as 0.01 0.02."
            ) from None
    return tuple(values)


def _start(workspace: Workspace, family: Family, choice: str) -> None:
    parameter, method = _CHOICES[choice]
    plan = current_plan(workspace)
    if method == "plm" and "plm" not in plan.methods and "plm-asym" in plan.methods:
        method = "plm-asym"
    values = parse_values(workspace.controls.get(f"values-{parameter}", _grid(parameter)))
    sweep = Sweep(plan.settings_of(method), parameter, values)
    family.pipeline.check(sweep.base)
    start_sweep(workspace, family, sweep)


def _results(workspace: Workspace, family: Family, sweep: Sweep, display: Display) -> None:
    rankings = _rankings(family, sweep, display)
    reach = max(3 * family.alignment.n_columns, display.top)
    if family.mapping:
        y_title, curves = "TP rate", [ranking.tp_rates()[:reach] for ranking in rankings]
    else:
        y_title = f"share of the top p also found at {sweep.name(sweep.points[0].value)}"
        curves = [shared_top(ranking, rankings[0], reach) for ranking in rankings]
    if not len(curves[0]):
        st.info("No pair is ranked. Lower the least separation under **Contacts**.")
        return
    values = [point.value for point in sweep.points]
    names = [
        sweep.name(p.value) + ("" if p.converged else " (not converged)") for p in sweep.points
    ]
    rates = [float(curve[: display.top][-1]) for curve in curves]
    method = f"{METHOD_LABELS[sweep.base.method]} · {SCORE_LABELS[sweep.base.score]}"
    revision = f"{id(family)} {sweep.parameter}"
    left, right = st.columns([3, 2])
    with left:
        figure = rate_curves(names, curves, top=display.top, y_title=y_title)
        chart(figure, key="sweep-curves", height=HEIGHT, title=method, revision=revision)
    with right:
        figure = sweep_summary(SYMBOLS[sweep.parameter], values, rates, y_title)
        chart(
            figure,
            key="sweep-summary",
            height=HEIGHT,
            title=f"At p = {display.top}",
            revision=revision,
        )
    if family.mapping:
        _offer_best(workspace, family, sweep, values[rates.index(max(rates))], max(rates))
    else:
        st.caption("Without a structure, the curves show how much the top of the list changes.")


def _rankings(family: Family, sweep: Sweep, display: Display) -> list[Ranking]:
    distances = family.distances(display.rule.atoms)
    rankings = [
        Ranking.of(
            point.scores,
            distances,
            alignment=family.alignment,
            mapping=family.mapping,
            rule=display.rule,
            run_label=sweep.name(point.value),
            score_label=SCORE_LABELS[sweep.base.score],
        )
        for point in sweep.points
    ]
    return list(map(display.narrow, rankings))


def _offer_best(
    workspace: Workspace, family: Family, sweep: Sweep, value: float, rate: float
) -> None:
    def keep() -> None:
        workspace.controls["plan"] = current_plan(workspace).with_value(sweep.parameter, value)
        start_fits(workspace, family, [sweep.settings(value)])

    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"Best on this structure: **{literal(sweep.name(value))}**, TP rate {rate:.3f}")
        st.button("Keep it as a run", on_click=keep)
