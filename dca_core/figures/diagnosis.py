"""The tally of causes: how many false positives each explains, and how common its sign is."""

from typing import Any

import pandas as pd
import plotly.graph_objects as go

from dca_core.analysis.diagnosis import STANDS_OUT, UNEXPLAINED, Diagnosis
from dca_core.figures import style
from dca_core.figures.marks import CONTACT, NO_CONTACT, PREDICTED, Kind
from dca_core.figures.style import Trace

_BACKGROUND = Kind("other non-contacts", style.MUTED, "square-open")
_SHARE_AXIS = {
    "range": [-0.04, 1.05],
    "tickformat": ".0%",
    "dtick": 0.25,
    "tickangle": 0,
    "fixedrange": True,
}


def cause_summary(diagnosis: Diagnosis) -> go.Figure:
    """A row for each sign that could be judged. Those that set false pairs apart are bold.

    Bars count the main causes, and marks give the share of false and of true pairs that show the
    sign. Without a structure there is only the share of all predictions.
    """
    summary = diagnosis.summary()
    if diagnosis.predictions.mapping is None:
        return _without_structure(summary)
    rows = summary[summary["false_share"].notna() | summary["true_share"].notna()]
    signs = rows[rows["cause"] != UNEXPLAINED]
    only_false = signs[signs["true_share"].isna() & signs["background_share"].notna()]
    traces = [
        _main_causes(rows),
        _shares(signs, "background", _BACKGROUND),
        _shares(signs, "true", CONTACT),
        _shares(signs, "false", NO_CONTACT),
    ]
    return style.figure(
        traces,
        xaxis=_SHARE_AXIS | {"domain": [0.24, 1], "title": {"text": "pairs that show the sign"}},
        xaxis2={
            "domain": [0, 0.2],
            "range": [0, 1.6 * max([1, *rows["main"]])],
            "title": {"text": "main cause"},
            "showticklabels": False,
            "showgrid": False,
            "ticks": "",
            "fixedrange": True,
        },
        yaxis=_cause_axis(rows) | {"anchor": "x2"},
        annotations=[_cannot_apply(row) for _, row in only_false.iterrows()],
        legend={"x": 1, "xanchor": "right", "traceorder": "reversed"},
    )


def _without_structure(summary: pd.DataFrame) -> go.Figure:
    rows = summary[summary["unknown_share"].notna()].replace({"cause": {UNEXPLAINED: "no sign"}})
    return style.figure(
        [_shares(rows, "unknown", PREDICTED)],
        x_title="predicted pairs that show the sign",
        xaxis=_SHARE_AXIS,
        yaxis=_cause_axis(rows),
    )


def _cause_axis(rows: pd.DataFrame) -> dict[str, Any]:
    names = [
        f"<b>{cause}</b>" if reading.startswith(STANDS_OUT) else cause
        for cause, reading in zip(rows["cause"], rows["reading"], strict=True)
    ]
    return {
        "type": "category",
        "categoryarray": list(rows["cause"]),
        "tickvals": list(rows["cause"]),
        "ticktext": names,
        "range": [len(rows) - 0.5, -0.5],
        "fixedrange": True,
    }


def _main_causes(rows: pd.DataFrame) -> Trace:
    return {
        "type": "bar",
        "orientation": "h",
        "name": "main cause",
        "showlegend": False,
        "xaxis": "x2",
        "x": list(rows["main"]),
        "y": list(rows["cause"]),
        "texttemplate": "%{x}",
        "textposition": "outside",
        "marker": {"color": style.FALSE},
        "width": 0.55,
        "hovertemplate": "%{y}: %{x} of the false positives<extra></extra>",
    }


def _shares(rows: pd.DataFrame, column: str, kind: Kind) -> Trace:
    rows = rows[rows[f"{column}_share"].notna()]
    hovers = []
    for _, row in rows.iterrows():
        count = f" ({row[column]})" if column in row else ""
        reading = f"<br>{row['reading']}" if column == "false" else ""
        share = row[f"{column}_share"]
        hovers.append(f"<b>{row['cause']}</b><br>{kind.name}: {share:.0%}{count}{reading}")
    return {
        "type": "scatter",
        "mode": "markers",
        "name": kind.name,
        "x": list(rows[f"{column}_share"]),
        "y": list(rows["cause"]),
        "hovertext": hovers,
        "hoverinfo": "text",
        "marker": {"color": kind.colour, "symbol": kind.symbol, "size": 11},
    }


def _cannot_apply(row: pd.Series) -> dict[str, Any]:
    """Written under the row's marks."""
    return {
        "text": "cannot apply to a true pair",
        "x": 0.94,
        "xanchor": "right",
        "y": row["cause"],
        "showarrow": False,
        "yshift": -8,
        "font": {"color": style.MUTED, "size": 11},
    }
