"""Mounting the small scripts in assets/ that draw figures and tables in the browser."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from dca_core.dashboard.files import asset
from dca_core.dashboard.session import current_workspace

OnClick = Callable[[Any], object]
Height = int | str
"""Pixels, or any CSS length."""


def mount(name: str, *, key: str, height: Height, on_click: OnClick | None, **data: Any) -> None:
    def clicked() -> None:
        value = st.session_state[key].get("clicked")
        if on_click and value is not None:
            on_click(value)

    # Plotly keeps its style sheet in the document's head, which a shadow root would shut out.
    render = st.components.v2.component(name, js=asset(f"{name}.js"), isolate_styles=False)
    data |= {"key": key, "height": f"{height}px" if isinstance(height, int) else height}
    render(key=key, data=data, on_clicked_change=clicked)


def select_pair(columns: Any) -> None:
    current_workspace().selected = columns
