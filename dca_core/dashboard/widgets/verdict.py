"""How good a ranking is, in a line or two: measured on the structure, or else expected."""

import numpy as np
import streamlit as st

from dca_core.analysis.ranking import Ranking
from dca_core.dashboard.widgets.text import literal
from dca_core.dashboard.widgets.view import View
from dca_core.errors import UnavailableScoreError
from dca_core.reports.facts import rule_text
from dca_core.types.arrays import Floats
from dca_core.types.settings import ContactRule

_PAPER = ContactRule()
CALIBRATION = rule_text(_PAPER)


def expected_rates(view: View) -> Floats:
    """Element p − 1 is the expected precision of the best p pairs: their mean probability."""
    if view.live:
        raise UnavailableScoreError("The expected precision follows when the fit has ended.")
    matrix = view.run.scores("probability")
    if view.rule != _PAPER:
        raise UnavailableScoreError(f"The expected precision is known only for {CALIBRATION}.")
    best = view.ranking[: max(3 * view.ranking.alignment.n_columns, view.top)]
    if best.between_chains.any():
        raise UnavailableScoreError("The probability was not trained on pairs between chains.")
    return np.cumsum(matrix[best.i, best.j]) / np.arange(1, len(best) + 1)


def verdict(view: View) -> None:
    if view.ranking.mapping is None:
        lines = [_expected(view)]
    elif view.other is None:
        lines = [_measured(view.ranking, view.top)]
    else:
        lines = [f"◥ {_measured(view.ranking, view.top)}", f"◣ {_measured(view.other, view.top)}"]
    between = view.ranking[view.ranking.between_chains]
    if view.ranking.mapping and 0 < len(between) < len(view.ranking):
        lines.append(f"Between chains: {_hits(between, 10)}")
    if view.base_pairs is not None:
        best = view.ranking[: view.top]
        pairs = set(zip(best.i.tolist(), best.j.tolist(), strict=True))
        lines.append(f"**{len(pairs & view.base_pairs)}** of the top {view.top} are base pairs")
    if view.live:
        lines[0] += " :blue-badge[fitting]"
    with st.container(key="verdict", horizontal=True, vertical_alignment="center"):
        st.markdown("  \n".join(lines), width="stretch")


def _measured(ranking: Ranking, top: int) -> str:
    method = ranking.run_label.split(" x=")[0]
    return f"{literal(method)} · {literal(ranking.score_label)}: {_hits(ranking, top)}"


def _hits(ranking: Ranking, top: int) -> str:
    best = ranking[:top]
    true, unknown = int(best.true.sum()), int(best.unknown.sum())
    text = f"**{true} of the top {len(best)}** are contacts"
    return text + (f", {unknown} unknown" if unknown else "")


def _expected(view: View) -> str:
    try:
        rates = expected_rates(view)
    except UnavailableScoreError as error:
        return f"No structure to judge by. {literal(str(error))}"
    return (
        f"About **{rates[view.top - 1]:.0%} of the top {view.top}** should be contacts.  \n"
        f":gray[A learned estimate, for {CALIBRATION}.]"
    )
