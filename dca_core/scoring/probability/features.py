"""The named inputs of the three regressions. Each is an (N, N) map, or broadcasts to one."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.ndimage import uniform_filter, uniform_filter1d
from scipy.special import expit

from dca_core.scoring.apc import apc
from dca_core.scoring.probability.columns import column_properties
from dca_core.types.arrays import Floats

Features = Iterator[tuple[str, Floats]]

MIN_SEPARATION = 5
"""The regressions speak of pairs at least this far apart."""
LOCAL = 8
"""Up to this separation, a contact depends most on whether the chain is a helix or a strand."""
_REACH = 4


@dataclass(frozen=True, eq=False)
class Evidence:
    """All that the probability knows of one protein chain. No part of it is a structure's."""

    cn: Floats
    """(N, N) CN with chemistry, with the gap left out of the norm."""
    mi: Floats
    frequencies: Floats
    """f_i, (N, q)."""
    b_eff: float

    @property
    def depth(self) -> Floats:
        """log(B_eff/N). Like log N, it is clipped to the range of the training families."""
        return np.clip(np.log([self.b_eff / len(self.cn)]) - 1.5, -3, 2)

    def of_columns(self, columns: slice) -> Self:
        both = columns, columns
        return type(self)(self.cn[both], self.mi[both], self.frequencies[columns], self.b_eff)


def separations(n: int) -> Floats:
    columns = np.arange(n, dtype=np.float32)
    return np.abs(columns[:, None] - columns)


def first_features(evidence: Evidence) -> Features:
    """Of the pair's own scores, those around it, its separation, and its columns."""
    n = len(evidence.cn)
    apart = separations(n)
    cn, mi = (_standard(values, apart) for values in (evidence.cn, apc(evidence.mi)))
    columns = column_properties(evidence.frequencies)
    strong = np.tanh(0.3 * np.maximum(cn - 0.5, 0) ** 2) * (apart >= MIN_SEPARATION)
    depth = evidence.depth
    shared = {
        "depth": depth,
        "log N": np.clip(np.log(n / 150), -1.2, 0.7),
        "CN above 1": np.maximum(cn - 1, 0),
        "MI": mi,
        **{f"CN, {k} × {k} mean": _window(strong, k) for k in (5, 13, 25)},
        **{name: _sum(columns[name]) for name in ("hydropathy", "size", "entropy")},
        "hydropathy of 5 columns": _sum(uniform_filter1d(columns["hydropathy"], 5)),
    }
    yield from _also_local(shared, apart)
    yield "constant", np.ones(1)
    yield "CN", cn
    yield "CN above 2", np.maximum(cn - 2, 0)
    yield "CN × its 5 × 5 mean", np.maximum(cn, 0) * shared["CN, 5 × 5 mean"]
    for name in ("CN above 1", "CN, 5 × 5 mean", "CN, 13 × 13 mean"):
        yield f"{name} × depth", shared[name] * depth
    yield from _around(strong)
    yield from _separation(apart)
    for name in ("gaps", "glycine", "proline"):
        yield name, _sum(columns[name])
    for name in ("hydropathy", "entropy", "charge"):
        yield f"{name}, product", np.outer(columns[name], columns[name])
    for name, values in _backbone_signs(cn, mi, columns):
        yield f"local: {name} from i to j", _mean_between(values, apart) * (apart <= LOCAL)
        yield f"separation 5 or 6: {name}", _mean_between(values, apart) * (apart <= 6)


def second_features(log_odds: Floats) -> Features:
    """Of the first regression's map: contacts come in patches, and close triangles."""
    apart = separations(len(log_odds))
    p = np.where(apart >= MIN_SEPARATION, expit(log_odds), 0).astype(np.float32)
    sure = p * p + ((apart == 1) | (apart == 2))
    paths = sure @ sure
    shared = {
        "constant": np.ones(1),
        "log odds": log_odds,
        "log odds above 0": np.maximum(log_odds, 0),
        "paths of two contacts": np.log(paths + 0.01),
        "paths of three contacts": np.log(paths @ sure + 0.1),
        "p, 15 × 15 mean": np.log(_window(p, 15) + 0.01),
    }
    yield from _also_local(shared, apart)
    yield "log odds above 2", np.maximum(log_odds - 2, 0)
    yield "partners", _sum(np.log(p.sum(axis=1) + 1))
    yield "log separation", np.log(apart.clip(MIN_SEPARATION, 60))
    yield "p, 3 × 3 mean", _window(p, 3)
    yield "p, 7 × 7 mean", np.log(_window(p, 7) + 0.01)


def third_features(log_odds: Floats, evidence: Evidence) -> Features:
    """Of the second regression's map: few, so that they calibrate it and hardly reorder it."""
    apart = separations(len(log_odds))
    shared = {
        "constant": np.ones(1),
        "log odds": log_odds,
        "log odds above 0": np.maximum(log_odds, 0),
    }
    yield from _also_local(shared, apart)
    yield "log odds above −2", np.maximum(log_odds + 2, 0)
    yield "log separation", np.log(apart.clip(MIN_SEPARATION, 60))
    yield "depth", evidence.depth


def _also_local(shared: dict[str, Floats], apart: Floats) -> Features:
    """Each input twice, so that it may count differently for pairs up to `LOCAL` apart."""
    for name, values in shared.items():
        yield name, values
        yield f"local: {name}", values * (apart <= LOCAL)


def _standard(values: Floats, apart: Floats) -> Floats:
    """asinh of the z-score by median and MAD: linear in the noise, logarithmic in the signal."""
    sample = values[apart >= MIN_SEPARATION]
    centre = np.median(sample)
    spread = max(1.48 * np.median(np.abs(sample - centre)), 0.1 * sample.std(), 1e-9)
    return np.arcsinh((values - centre) / spread).astype(np.float32)


def _window(values: Floats, width: int) -> Floats:
    return np.maximum(uniform_filter(values, width, mode="constant"), 0)


def _sum(values: Floats) -> Floats:
    return values[:, None] + values


def _mean_between(values: Floats, apart: Floats) -> Floats:
    upper = np.triu(np.cumsum(values) - (np.cumsum(values) - values)[:, None], 1)
    return (upper + upper.T) / (apart + 1)


def _around(values: Floats) -> Features:
    """Sums over (i + a, j + b). Offsets that mirror each other share a coefficient."""
    n, padded = len(values), np.pad(values, _REACH)
    for a in range(1, _REACH + 1):
        for b in sorted({-a, -1, 0, 1, a}):
            offsets = sorted({(a, b), (b, a), (-a, -b), (-b, -a)})
            shifted = [padded[_REACH + x :, _REACH + y :][:n, :n] for x, y in offsets]
            yield f"CN at ({a}, {b})", np.sum(shifted, axis=0)


def _separation(apart: Floats) -> Features:
    for separation in range(MIN_SEPARATION, LOCAL + 1):
        yield f"separation {separation}", (apart == separation).astype(np.float32)
    for limit in (30, 100):
        yield f"log separation, up to {limit}", np.log(apart.clip(MIN_SEPARATION, limit))


def _backbone_signs(cn: Floats, mi: Floats, columns: dict[str, Floats]) -> Features:
    """(N,) signs of secondary structure: helices repeat every 3 or 4 columns, strands every 2."""

    def lag(matrix: Floats, k: int) -> Floats:
        return np.pad(matrix.diagonal(k), (k // 2, k - k // 2), mode="edge")

    for name in ("helix formers", "strand formers", "turn formers", "proline"):
        yield name, columns[name]
    centred = columns["hydropathy"] - columns["hydropathy"].mean()
    for name, matrix in (("CN", cn), ("MI", mi), ("hydropathy", np.outer(centred, centred))):
        yield f"period of {name}", (lag(matrix, 3) + lag(matrix, 4)) / 2 - lag(matrix, 2)
