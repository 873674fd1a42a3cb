"""The paper's figures across families. A method has the same colour and dash in all of them."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from dca_core.analysis.study import Study
from dca_core.analysis.study.family import FamilyResult
from dca_core.analysis.study.plan import Scan, Variant
from dca_core.figures import style
from dca_core.figures.density import density
from dca_core.figures.distance_histograms import separation_histograms
from dca_core.figures.small_multiples import Cell, small_multiples
from dca_core.figures.style import Trace
from dca_core.types.arrays import Floats

_P = "number of predicted contacts p"
_PARAMETERS = {"pseudocount": "pseudocount λ / B<sub>eff</sub>", "lambda_j": "λ<sub>J</sub>"}
_NAME_LENGTH = 18
_PATTERNS = ("/", ".", "\\", "", "x", "-", "+")


def mean_tp_rates(study: Study) -> go.Figure:
    """Each method's TP rate against p, averaged over the families."""
    reach = 2 * int(np.median([family.n_columns for family in study.families]))
    traces = [
        _curve(variant, line, study.mean_tp_rates(variant.settings, max(reach, 200)))
        for variant, line in _methods(study)
    ]
    return style.figure(traces, x_title=_P, y_title="mean TP rate", hovermode="x unified")


def family_tp_rates(study: Study, families: Sequence[FamilyResult]) -> go.Figure:
    """The TP rates of each of these families, up to p = 3N."""
    cells, named = [], set()
    for family in families:
        traces = []
        for variant, line in _methods(study):
            if outcome := family.outcomes.get(variant.settings):
                rates = outcome.tp_rates(min(3 * family.n_columns, len(outcome.hits)))
                traces.append(_curve(variant, line, rates) | {"showlegend": variant not in named})
                named.add(variant)
        title = f"<b>{_short_name(family)}</b> · B<sub>eff</sub> {family.b_eff:,.0f}"
        cells.append(Cell(title, traces, yaxis={"range": [0, 1.04]}, mark=family.n_columns))
    height = 150 if len(cells) > 4 else 260
    return small_multiples(cells, across=4, height=height, x_title=_P, y_title="TP rate")


def perfect_accuracy(study: Study) -> go.Figure:
    """For each method, a histogram over families of the largest p whose TP rate is 1."""
    counts = {
        variant: [outcome.perfect for _, outcome in study.outcomes(variant.settings)]
        for variant, _ in _methods(study)
    }
    largest = max(map(max, counts.values()))
    step = next((s for s in (1, 2, 5, 10, 20, 25, 50, 100) if largest < 8 * s), 250)
    edges = np.arange(0, largest + step + 1, step)
    bins = [f"{low}–{low + step - 1}" if step > 1 else f"{low}" for low in edges[:-1]]
    traces = [
        {
            "type": "bar",
            "name": style.label(variant.label),
            "x": bins,
            "y": np.histogram(counts[variant], edges)[0],
            "marker": {"color": line["color"], "pattern": _pattern(k)},
        }
        for k, (variant, line) in enumerate(_methods(study))
    ]
    return style.figure(
        traces,
        x_title="contacts before the first false pair",
        y_title="families",
        xaxis={"type": "category"},
        yaxis={"dtick": max(1, len(study.families) // 8)},
        hovermode="x unified",
    )


def regularisation_scan(study: Study) -> go.Figure:
    """The TP rate at p = N against each method's regularisation: every family, and the mean."""
    lines = dict(_methods(study))
    cells = []
    for index, scan in enumerate(study.plan.scans):
        rates = scan_rates(study, scan)
        points = {"type": "scatter", "x": scan.values, "showlegend": False}
        traces: list[Trace] = [
            points
            | {
                "y": own,
                "mode": "lines",
                "line": {"color": style.NATIVE_CLOSE, "width": 1},
                "hovertemplate": f"{style.escape(family.name)}: %{{y:.3f}}<extra></extra>",
            }
            for family, own in zip(study.families, rates.T, strict=True)
        ]
        mean = {"y": rates.mean(axis=1), "line": lines[scan.base] | {"width": 3}}
        traces.append(points | mean | {"hovertemplate": "mean at %{x}: %{y:.3f}<extra></extra>"})
        xaxis = {
            "type": "log",
            "tickvals": scan.values[:: 2 if len(scan.values) > 6 else 1],
            "tickformat": "~g",
            "title": {"text": _PARAMETERS[scan.parameter]},
        }
        yaxis = {"matches": "y"} if index else {}
        usual = getattr(scan.base.settings, scan.parameter)
        cells.append(Cell(f"<b>{scan.base.label}</b>", traces, xaxis, yaxis, usual))
    return small_multiples(cells, across=3, height=300, x_title="", y_title="TP rate at p = N")


def scan_rates(study: Study, scan: Scan) -> Floats:
    """(values, families) the TP rate at p = N."""
    return np.array([study.tp_rates_at_n(settings) for settings in scan.settings])


def pooled_distances(study: Study) -> go.Figure:
    """The distances of all families' pairs, at the paper's three separations."""
    distances = np.concatenate([family.distances for family in study.families])
    separations = np.concatenate([family.separations for family in study.families])
    return separation_histograms(distances, separations, study.plan.rule.cutoff)


def pooled_score_distance(study: Study) -> go.Figure:
    """For each method, the score against the distance of all families' pairs."""
    cells = []
    for variant, _ in _methods(study):
        found = study.outcomes(variant.settings)
        distances = np.concatenate([family.distances for family, _ in found])
        scores = np.concatenate([np.asarray(outcome.scores) for _, outcome in found])
        title = f"<b>{style.label(variant.label)}</b>"
        cells.append(Cell(title, [density(distances, scores)], mark=study.plan.rule.cutoff))
    across = 3 if len(cells) in (5, 6) else 4
    return small_multiples(
        cells, across=across, height=240, x_title="distance (Å)", y_title="score"
    )


def _methods(study: Study) -> Iterator[tuple[Variant, dict[str, Any]]]:
    """Each method that some family gave, with its line. plmDCA, the fourth, gets the solid one."""
    for index, variant in enumerate(study.plan.variants):
        if study.outcomes(variant.settings):
            yield variant, style.series_line(3 - index if index < 4 else index)


def _curve(variant: Variant, line: dict[str, Any], rates: Floats) -> Trace:
    label = style.label(variant.label)
    return {
        "type": "scatter",
        "mode": "lines",
        "name": label,
        "legendgroup": label,
        "x0": 1,
        "y": rates.astype(np.float32),
        "line": line,
        "hovertemplate": f"{label}: %{{y:.3f}} at p = %{{x}}<extra></extra>",
    }


def _pattern(index: int) -> dict[str, Any]:
    shape = _PATTERNS[index % len(_PATTERNS)]
    return {"shape": shape, "fillmode": "overlay", "fgcolor": style.PAPER, "size": 6}


def _short_name(family: FamilyResult) -> str:
    name = family.name
    return style.escape(name if len(name) <= _NAME_LENGTH else name[: _NAME_LENGTH - 1] + "…")
