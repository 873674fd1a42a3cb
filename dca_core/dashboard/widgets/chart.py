"""A Plotly figure that keeps its zoom, follows the theme, reports clicks and can be saved."""

from pathlib import PurePosixPath

import plotly
import plotly.graph_objects as go
import streamlit as st

from dca_core.dashboard.widgets.component import Height, OnClick, mount, select_pair
from dca_core.figures.style import DARK

PLOTLY_JS = f"dcax/plotly-{plotly.__version__}.js"
"""Where this server offers the plotly.js of the installed package."""


def chart(
    figure: go.Figure,
    *,
    key: str,
    height: Height = 400,
    title: str = "",
    hint: str = "",
    selects: bool = False,
    on_click: OnClick | None = None,
    revision: str = "",
) -> None:
    """Draw a figure under a plain-text `title`, whose tooltip is `hint`.

    The zoom stays until `revision` changes. With `selects`, a click selects the pair under it;
    `on_click` gets the point's `customdata` instead. `key` also names the saved image.
    """
    mount(
        "chart",
        key=key,
        height=height,
        on_click=select_pair if selects else on_click,
        figure=figure.to_json(),
        title=title,
        hint=hint,
        clickable=selects or on_click is not None,
        revision=revision,
        dark=DARK,
        plotly=str(PurePosixPath("/", st.get_option("server.baseUrlPath"), PLOTLY_JS)),
    )
