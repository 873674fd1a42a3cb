"""The selected pair in words."""

import math

import streamlit as st

from dca_core.analysis.ranking import Ranking
from dca_core.dashboard.session import current_workspace, go_to
from dca_core.dashboard.widgets.text import literal
from dca_core.dashboard.widgets.view import View
from dca_core.figures.marks import Pair, column_text


def selection_bar(view: View, *, link: bool = False) -> None:
    """With `link`, it also offers the way to the page that explains the pair."""
    workspace, pair = current_workspace(), view.family.selected
    with st.container(
        key="selection", horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall"
    ):
        if pair is None:
            st.markdown(":gray[Click a pair in any view, and it lights up in all of them.]")
            return
        columns = [literal(column_text(view.ranking, column)) for column in pair]
        st.markdown("  \n".join([_verdict(view.ranking, pair), *columns]), width="stretch")
        if link:
            false = view.ranking.distance_matrix[pair] >= view.rule.cutoff
            if st.button("Why false?" if false else "Inspect"):
                go_to("false_positives")
                st.rerun()
        st.button(
            ":material/close:",
            key="unselect",
            type="tertiary",
            help="Clear the selection",
            on_click=setattr,
            args=(workspace, "selected", None),
        )


def _verdict(ranking: Ranking, pair: Pair) -> str:
    rank, score = ranking.rank(*pair), ranking.score_matrix[pair]
    distance = ranking.distance_matrix[pair]
    words = [f"Rank {rank:,}" if rank else "Not ranked"]
    if not math.isnan(score):
        words.append(f"{literal(ranking.score_label)} {score:.3g}")
    if not math.isnan(distance):
        words.append(f"{distance:.1f} Å, {'a' if distance < ranking.rule.cutoff else 'no'} contact")
    return f"**{' · '.join(words)}**"
