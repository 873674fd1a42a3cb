"""The effects of mutations: all single substitutions, and effect against measurement."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from dca_core.analysis.mutant_names import mutant_name
from dca_core.analysis.mutations import agreement, substitution_effects
from dca_core.analysis.run import Run
from dca_core.figures import style
from dca_core.figures.density import density
from dca_core.figures.states import state_order
from dca_core.figures.style import Trace
from dca_core.types.arrays import Floats

MAX_POINTS = 10_000
"""More mutants than this are drawn as shading, which a browser can still move."""


def substitution_map(run: Run) -> go.Figure:
    """A heat map of all single substitutions, with a dot on the reference's own letters."""
    alignment = run.alignment
    columns = np.flatnonzero(alignment.reference_numbers).tolist()
    states = state_order(alignment.alphabet, gap=False)
    letters = list(alignment.alphabet.decode(states))
    effects = substitution_effects(run)[np.ix_(np.array(columns, dtype=int), states)].T
    sites = [mutant_name(alignment, column) for column in columns]
    places = [f"column {column + 1}" for column in range(alignment.n_columns)]
    if run.mapping:
        labels = (style.escape(label or "none") for label in run.mapping.labels)
        places = [f"{a} · structure {b}" for a, b in zip(places, labels, strict=True)]
    # A few extreme effects would wash out all the others.
    reach = float(np.nanpercentile(np.abs(effects), 98)) if effects.size else 1.0
    heat = {
        "type": "heatmap",
        "name": "effects",
        "x": sites,
        "y": letters,
        "z": effects.astype(np.float32),
        "text": [
            [f"<b>{mutant_name(alignment, c, letter)}</b> · {places[c]}" for c in columns]
            for letter in letters
        ],
        "hovertemplate": "%{text}<br>effect %{z:.2f}<extra></extra>",
        "zmin": -reach,
        "zmax": reach,
        "colorscale": style.DIVERGING,
        "colorbar": {"title": {"text": "effect"}, "thickness": 10, "outlinewidth": 0},
    }
    wild_type = {
        "type": "scatter",
        "mode": "markers",
        "name": "wild type",
        "x": sites,
        "y": [alignment.reference_sequence[column] for column in columns],
        "marker": {"color": style.INK, "size": 3},
        "hoverinfo": "skip",
    }
    axis = {"type": "category", "showgrid": False}
    chains = alignment.column_chains[columns]
    return style.figure(
        [heat, wild_type],
        x_title="residue of the reference (• wild type)",
        xaxis=axis | {"range": [-0.5, len(sites) - 0.5], "nticks": 16, "tickangle": 0},
        yaxis=axis | {"range": [len(letters) - 0.5, -0.5], "dtick": 1, "fixedrange": True},
        shapes=[style.vertical_line(at + 0.5) for at in np.flatnonzero(np.diff(chains))],
        showlegend=False,
        margin={"t": 8},
    )


def effect_scatter(
    mutants: Sequence[str], effects: Floats, measured: Floats, name: str = "measured"
) -> go.Figure:
    """Each mutant's measurement, called `name`, against its effect, with Spearman's ρ."""
    both = np.flatnonzero(np.isfinite(effects) & np.isfinite(measured))
    x, y, found = effects[both], measured[both], agreement(effects, measured)
    names = np.asarray(mutants, dtype=object)[both]
    rho = "undefined" if np.isnan(found.spearman) else f"= {found.spearman:.2f}"
    note = {
        "text": f"Spearman's ρ {rho} over {found.count:,} mutants",
        "xref": "paper",
        "yref": "paper",
        "x": 0,
        "y": 1,
        "yanchor": "bottom",
        "showarrow": False,
    }
    return style.figure(
        [density(x, y) if len(both) > MAX_POINTS else _points(list(names), x, y)],
        x_title="effect in the model (higher is fitter)",
        y_title=style.escape(name),
        annotations=[note],
        showlegend=False,
    )


def _points(names: list[str], x: Floats, y: Floats) -> Trace:
    crowded = len(names) > 300
    return {
        "type": "scatter",
        "mode": "markers",
        "name": "mutants",
        "x": x,
        "y": y,
        "text": [style.escape(name) for name in names],
        "hovertemplate": "<b>%{text}</b><br>effect %{x:.2f}<br>measured %{y:.3g}<extra></extra>",
        "marker": {
            "color": style.TRUE,
            "size": 4 if crowded else 7,
            "opacity": 0.35 if crowded else 0.85,
        },
    }
