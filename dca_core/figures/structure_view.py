"""The structure in 3D: a smooth backbone, with the predicted pairs drawn across it."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
import plotly.graph_objects as go
from scipy.interpolate import CubicSpline
from scipy.spatial.distance import cdist

from dca_core.analysis.ranking import Ranking
from dca_core.errors import InputError
from dca_core.figures import style
from dca_core.figures.marks import NO_CONTACT, Kind, Pair, kinds, pair_hovers, top_pairs
from dca_core.figures.style import Trace
from dca_core.types.arrays import Floats, Ints
from dca_core.types.mapping import Mapping
from dca_core.types.structure import Chain

_LONGEST_STEP = {"protein": 4.5, "rna": 9.0}
"""Å between the anchors of bonded residues; any further is a break in the chain."""
_LONGEST_BOND = 1.9


def structure_view(
    ranking: Ranking,
    *,
    top: int | None = None,
    selected: Pair | None = None,
    base_pairs: Collection[Pair] | None = None,
) -> go.Figure:
    """The `top` pairs (N by default) as lines between Cα or C4′, and the selected pair's atoms."""
    mapping = ranking.mapping
    if mapping is None:
        raise InputError("The 3D view needs a structure. Map one to the alignment first.")
    shown = top_pairs(ranking, top)
    hovers = np.array(pair_hovers(shown), dtype=object)
    anchors, traces = [], []
    for index, part in enumerate(mapping.parts):
        points = _anchors(part.chain)
        anchors.append(np.where(part.residues[:, None] >= 0, points[part.residues], np.nan))
        mapped = part.residues[part.residues >= 0]
        span = points[mapped.min() : mapped.max() + 1]
        traces.append(_backbone(span, part.chain, (style.FAINT, style.AMBER)[index % 2]))
    columns = np.concatenate(anchors)
    for kind, chosen in kinds(shown, base_pairs):
        drawn = chosen & ~shown.unknown
        if drawn.any():
            traces += _pairs(kind, shown.i[drawn], shown.j[drawn], columns, hovers[drawn])
    if selected:
        traces += _selection(mapping, selected, columns)
    return style.figure(
        traces,
        scene=_scene(columns),
        legend={"x": 0.5, "xanchor": "center", "itemsizing": "constant"},
        margin={"l": 0, "r": 0, "b": 0},
    )


def _anchors(chain: Chain) -> Floats:
    """(L, 3): each residue's Cα or C4′, or its first atom if it lacks that."""
    first = np.searchsorted(chain.atom_residues, np.arange(len(chain.sequence)))
    points = chain.coordinates[first]
    named = np.isin(chain.atom_names, ("CA", "C4'"))
    points[chain.atom_residues[named]] = chain.coordinates[named]
    return points


def _scatter(points: Floats, **options: Any) -> Trace:
    x, y, z = points.reshape(-1, 3).T.astype(np.float32)
    quiet = {"mode": "lines", "hoverinfo": "skip", "showlegend": False}
    return {"type": "scatter3d", "x": x, "y": y, "z": z} | quiet | options


def _segments(starts: Floats, ends: Floats) -> Floats:
    return np.stack([starts, ends, np.full_like(starts, np.nan)], axis=1)


def _backbone(points: Floats, chain: Chain, colour: str) -> Trace:
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
    curve = []
    for piece in np.split(points, np.flatnonzero(steps > _LONGEST_STEP[chain.alphabet.name]) + 1):
        if len(piece) > 1:
            spline = CubicSpline(np.arange(len(piece)), piece, bc_type="natural")
            curve.append(spline(np.linspace(0, len(piece) - 1, 5 * len(piece))))
        curve.append(np.full((1, 3), np.nan))
    return _scatter(np.concatenate(curve), name="backbone", line={"color": colour, "width": 10})


def _pairs(kind: Kind, i: Ints, j: Ints, columns: Floats, hovers: Any) -> list[Trace]:
    line = {"color": kind.colour, "width": 5 if kind is NO_CONTACT else 2}
    # In 3D, Plotly's "x" is several times the size of its other symbols.
    symbol, size = ("cross", 9) if kind is NO_CONTACT else (kind.symbol, 3.5)
    return [
        _scatter(_segments(columns[i], columns[j]), line=line, legendgroup=kind.name),
        _scatter(
            (columns[i] + columns[j]) / 2,
            mode="markers",
            name=kind.name,
            legendgroup=kind.name,
            showlegend=True,
            marker={"color": kind.colour, "symbol": symbol, "size": size},
            customdata=np.column_stack([i, j]),
            hovertext=hovers,
            hoverinfo="text",
        ),
    ]


def _residues(mapping: Mapping, pair: Pair) -> Iterator[tuple[Floats, list[str]]]:
    """The coordinates and escaped labels of the atoms of each of the pair's mapped residues."""
    residues = [(part.chain, residue) for part in mapping.parts for residue in part.residues]
    for chain, residue in (residues[column] for column in pair):
        if residue >= 0:
            atoms = chain.atom_residues == residue
            name = f"{chain.sequence[residue]} {chain.label(residue)}"
            labels = [style.escape(f"{name} {atom}") for atom in chain.atom_names[atoms]]
            yield chain.coordinates[atoms], labels


def _selection(mapping: Mapping, pair: Pair, columns: Floats) -> list[Trace]:
    residues = list(_residues(mapping, pair))
    if not residues:
        return []
    atoms = np.concatenate([points for points, _ in residues])
    a, b = np.nonzero(np.triu(cdist(atoms, atoms) < _LONGEST_BOND, 1))
    starts, ends = np.vstack([atoms[a], columns[pair[0]]]), np.vstack([atoms[b], columns[pair[1]]])
    return [
        _scatter(_segments(starts, ends), line={"color": style.SELECTED, "width": 7}),
        _scatter(
            atoms,
            mode="markers",
            name="selected",
            marker={"color": style.HALO, "size": 6, "line": {"color": style.INK, "width": 1}},
            hovertext=[label for _, labels in residues for label in labels],
            hoverinfo="text",
        ),
    ]


def _scene(columns: Floats) -> dict[str, Any]:
    """A fixed cube around the molecule, so that selecting a pair does not move it."""
    centre = (np.nanmax(columns, axis=0) + np.nanmin(columns, axis=0)) / 2
    reach = np.nanmax(np.linalg.norm(columns - centre, axis=1)) + 12
    axes = {
        f"{axis}axis": {"visible": False, "showspikes": False, "range": [at - reach, at + reach]}
        for axis, at in zip("xyz", centre, strict=True)
    }
    # Look along the direction in which the molecule is thinnest, from where it fills the view.
    known = columns[~np.isnan(columns[:, 0])] - centre
    _, _, (_, middle, thinnest) = np.linalg.svd(known.T @ known)
    camera = {
        "eye": dict(zip("xyz", thinnest * 1.15 * (reach - 10) / reach, strict=True)),
        "up": dict(zip("xyz", middle, strict=True)),
    }
    return axes | {"aspectmode": "cube", "dragmode": "orbit", "camera": camera}
