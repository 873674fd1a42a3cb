"""A sortable table of pairs that scrolls to the selected one, which `st.dataframe` cannot."""

import json

import pandas as pd

from dca_core.dashboard.session import current_workspace
from dca_core.dashboard.widgets.component import Height, mount, select_pair


def pair_table(frame: pd.DataFrame, *, key: str, height: Height = 360) -> None:
    """Show all of `frame` as plain text. Its columns `i` and `j` count from 1."""
    frame = frame.round({name: 2 for name in frame.columns if "Å" in name})
    mount(
        "pair_table",
        key=key,
        height=height,
        on_click=select_pair,
        table=frame.to_json(orient="split", index=False),
        selected=json.dumps(current_workspace().selected),
    )
