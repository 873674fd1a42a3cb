"""Direct information, and mutual information as the baseline without a model."""

import numpy as np

from dca_core.accelerate import vectors as v
from dca_core.accelerate.jit import kernel
from dca_core.accelerate.workers import Workers
from dca_core.types.arrays import Floats
from dca_core.types.model import PottsModel, pair_matrix

_LANES = 16
_PAIRS_A_TASK = 32 * _LANES
_TOLERANCE = 2e-6
"""On the largest error of a marginal."""
_MAX_ROUNDS = 5000


def mutual_information(joint: Floats) -> Floats:
    """The MI in nats of (..., q, q) distributions."""
    marginals = joint.sum(axis=-1)[..., :, None], joint.sum(axis=-2)[..., None, :]
    expected = marginals[0] * marginals[1]
    ratio = np.divide(joint, expected, out=np.ones_like(joint), where=joint > 0)
    return (joint * np.log(ratio)).sum(axis=(-2, -1))


def direct_information(model: PottsModel, marginals: Floats, workers: Workers) -> Floats:
    """(N, N) DI: the MI of P_ij ∝ exp(J_ij + h'_i + h'_j), with h' matching (N, q) `marginals`.

    It is the same in every gauge.
    """
    i, j = np.triu_indices(model.n_columns, 1)

    def some(start: int, stop: int) -> Floats:
        f_i, f_j = marginals[i[start:stop]], marginals[j[start:stop]]
        couplings = _to_lanes(model.couplings[start:stop])
        odds = np.empty(couplings.shape[1:], np.float32)
        wanted_i, wanted_j = _to_lanes(f_i), _to_lanes(f_j)
        mu_i, mu_j = wanted_i.copy(), wanted_j.copy()
        energy = np.empty((len(couplings), _LANES), np.float32)
        _match_marginals(couplings, wanted_i, wanted_j, odds, mu_i, mu_j, energy)
        # With P = μ_i·exp(J)·μ_j, DI = ⟨J⟩ + Σ f_i·ln(μ_i/f_i) + Σ f_j·ln(μ_j/f_j).
        total = energy.astype(np.float64)
        for f, mu in ((wanted_i, mu_i), (wanted_j, mu_j)):
            ratio = np.divide(mu, f, out=np.ones(f.shape), where=(f > 0) & (mu > 0))
            total += (f * np.log(ratio)).sum(axis=1)
        return total.ravel()[: stop - start].clip(0)

    values = workers.map_ranges(some, len(i), _PAIRS_A_TASK)
    return pair_matrix(np.concatenate(values), model.n_columns)


def _to_lanes(values: Floats) -> Floats:
    """(pairs, ...) as (groups, ..., lanes), the last pair repeated to fill the last group."""
    spare = np.repeat(values[-1:], -len(values) % _LANES, axis=0)
    groups = np.concatenate([values, spare]).reshape(-1, _LANES, *values.shape[1:])
    return np.ascontiguousarray(np.moveaxis(groups, 1, -1), dtype=np.float32)


@kernel
def _match_marginals(
    couplings: Floats,
    f_i: Floats,
    f_j: Floats,
    odds: Floats,
    mu_i: Floats,
    mu_j: Floats,
    energy: Floats,
) -> None:
    """Iterative proportional fitting of μ = exp(h'), a pair in each lane. `energy` gets ⟨J⟩."""
    q = couplings.shape[1]
    for group in range(len(couplings)):
        block, left, right = couplings[group], mu_i[group], mu_j[group]
        # Shift each row's, then each column's largest coupling to 0, to stay in range.
        for outer, inner in ((q * _LANES, _LANES), (_LANES, q * _LANES)):
            for a in range(q):
                top = v.load(block, a * outer, _LANES)
                for b in range(q):
                    top = v.maximum(top, v.load(block, a * outer + b * inner, _LANES))
                for b in range(q):
                    at = a * outer + b * inner
                    v.store(block, at, v.load(block, at, _LANES) - top)
        for at in range(0, block.size, _LANES):
            v.store(odds, at, v.exp(v.load(block, at, _LANES)))
        for _ in range(_MAX_ROUNDS):
            error = _rescale(odds, q * _LANES, _LANES, right, f_i[group], left)
            error += _rescale(odds, _LANES, q * _LANES, left, f_j[group], right)
            if error < _TOLERANCE:
                break
        mean = v.zeros(_LANES)
        for a in range(q):
            row = v.zeros(_LANES)
            for b in range(q):
                at = (a * q + b) * _LANES
                weight = v.load(odds, at, _LANES) * v.load(right, b * _LANES, _LANES)
                row += weight * v.load(block, at, _LANES)
            mean += row * v.load(left, a * _LANES, _LANES)
        v.store(energy, group * _LANES, mean)


@kernel
def _rescale(
    odds: Floats, outer: int, inner: int, other: Floats, wanted: Floats, own: Floats
) -> float:
    """Set `own` so that its side's marginal is `wanted`, and return how far off that was."""
    error = v.zeros(_LANES)
    for a in range(len(own)):
        total = v.zeros(_LANES)
        for b in range(len(own)):
            total += v.load(odds, a * outer + b * inner, _LANES) * v.load(other, b * _LANES, _LANES)
        target = v.load(wanted, a * _LANES, _LANES)
        miss = total * v.load(own, a * _LANES, _LANES) - target
        error = v.maximum(error, v.maximum(miss, 0 - miss))
        v.store(own, a * _LANES, target / total)
    return v.largest(error)
