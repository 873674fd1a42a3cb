"""The paper's formulas in plain NumPy and double precision, sharing no code with the kernels."""

import itertools

import numpy as np
from scipy.optimize import minimize
from scipy.special import logsumexp

from dca_core.types.model import PottsModel


def related_sequences(rows, columns, q, seed=0):
    """A family with a pedigree: each row is a mutated copy of an earlier one."""
    rng = np.random.default_rng(seed)
    states = rng.integers(0, q, (rows, columns), dtype=np.uint8)
    for row in range(1, rows):
        kept = rng.random(columns) < rng.uniform(0.3, 0.97)
        states[row, kept] = states[rng.integers(row), kept]
    return states


def random_model(columns, q, seed=0, scale=0.3):
    rng = np.random.default_rng(seed)
    couplings = rng.normal(0, scale, (columns * (columns - 1) // 2, q, q))
    return PottsModel(rng.normal(0, 1, (columns, q)), couplings)


def square(couplings, columns):
    """(pairs, q, q) as (N, N, q, q), with J[j, i] the transpose of J[i, j]."""
    full = np.zeros((columns, columns, *couplings.shape[1:]))
    full[np.triu_indices(columns, 1)] = couplings
    return full + full.transpose(1, 0, 3, 2)


def all_sequences(columns, q):
    return np.array(list(itertools.product(range(q), repeat=columns)), dtype=np.uint8)


def probabilities(model, states):
    """P(σ) for each row, normalised over the rows."""
    i, j = np.triu_indices(model.n_columns, 1)
    energy = model.fields[np.arange(model.n_columns), states].sum(axis=1)
    energy += model.couplings[np.arange(len(i)), states[:, i], states[:, j]].sum(axis=1)
    return np.exp(energy - logsumexp(energy))


def weights(states, percent):
    same = (states[:, None] == states[None]).sum(axis=2)
    return 1 / (100 * same >= percent * states.shape[1]).sum(axis=1)


def site_losses(fields, full, states, row_weights, gaps_missing=False):
    """Σ_r g_r for any (N, N, q, q) couplings, and its gradients."""
    columns, q = fields.shape
    share = row_weights / row_weights.sum()
    hot = np.eye(q)[states]
    inputs, observed = hot, np.ones(states.shape)
    if gaps_missing:
        observed = states != 0
        hot = hot * observed[..., None]
        residues = np.tensordot(share, hot, 1)
        inputs = hot + ~observed[..., None] * residues / residues.sum(axis=1, keepdims=True)
    logits = fields + np.einsum("ijab,sjb->sia", full, inputs, optimize=True)
    logits[..., 0] -= 1e9 * gaps_missing
    log_p = logits - logsumexp(logits, axis=2, keepdims=True)
    residuals = share[:, None, None] * (observed[..., None] * np.exp(log_p) - hot)
    slopes = np.einsum("sia,sjb->ijab", residuals, inputs, optimize=True)
    slopes[range(columns), range(columns)] = 0
    return -np.einsum("s,sia,sia", share, hot, log_p), residuals.sum(axis=0), slopes


def objective(model, states, row_weights, lambda_h, lambda_j, gaps_missing=False):
    """The symmetric objective, and its gradient as a model."""
    h, couplings = model.fields.astype(float), model.couplings.astype(float)
    full = square(couplings, len(h))
    loss, by_h, by_j = site_losses(h, full, states, row_weights, gaps_missing)
    by_j = (by_j + by_j.transpose(1, 0, 3, 2))[np.triu_indices(len(h), 1)]
    value = loss + lambda_h * (h**2).sum() + lambda_j * (couplings**2).sum()
    return value, PottsModel(by_h + 2 * lambda_h * h, by_j + 2 * lambda_j * couplings)


def _minimum(function, shapes):
    sizes = [int(np.prod(shape)) for shape in shapes]

    def split(x):
        return x[: sizes[0]].reshape(shapes[0]), x[sizes[0] :].reshape(shapes[1])

    def flat(x):
        value, *slopes = function(*split(x))
        return value, np.concatenate([slope.ravel() for slope in slopes])

    options = {"ftol": 1e-14, "gtol": 1e-8}
    return split(
        minimize(flat, np.zeros(sum(sizes)), jac=True, method="L-BFGS-B", options=options).x
    )


def symmetric_optimum(states, row_weights, q, lambda_h, lambda_j, gaps_missing=False):
    def function(h, couplings):
        value, slope = objective(
            PottsModel(h, couplings), states, row_weights, lambda_h, lambda_j, gaps_missing
        )
        return value, slope.fields, slope.couplings

    n = states.shape[1]
    return PottsModel(*_minimum(function, [(n, q), (n * (n - 1) // 2, q, q)]))


def asymmetric_optimum(states, row_weights, q, lambda_h, lambda_j, gaps_missing=False):
    def function(h, full):
        loss, by_h, by_j = site_losses(h, full, states, row_weights, gaps_missing)
        value = loss + lambda_h * (h**2).sum() + lambda_j / 2 * (full**2).sum()
        return value, by_h + 2 * lambda_h * h, by_j + lambda_j * full

    n = states.shape[1]
    h, full = _minimum(function, [(n, q), (n, n, q, q)])
    return PottsModel(h, ((full + full.transpose(1, 0, 3, 2)) / 2)[np.triu_indices(n, 1)])


def mean_field_couplings(states, row_weights, q, pseudocount):
    n = states.shape[1]
    hot, share = np.eye(q)[states], row_weights / row_weights.sum()
    f = (np.tensordot(share, hot, 1) + pseudocount / q) / (1 + pseudocount)
    joint = np.einsum("s,sia,sjb->iajb", share, hot, hot, optimize=True)
    joint = (joint + pseudocount / q**2) / (1 + pseudocount)
    for i in range(n):
        joint[i, :, i] = np.diag(f[i])
    covariance = (joint - np.multiply.outer(f, f))[:, 1:, :, 1:]
    inverse = np.linalg.inv(covariance.reshape(n * (q - 1), -1)).reshape(covariance.shape)
    return np.pad(-inverse.transpose(0, 2, 1, 3)[np.triu_indices(n, 1)], [(0, 0), (1, 0), (1, 0)])


def direct_information(coupling, f_i, f_j):
    joint = np.exp(coupling - coupling.max())
    for _ in range(3000):
        joint *= (f_i / joint.sum(axis=1).clip(1e-300))[:, None]
        joint *= f_j / joint.sum(axis=0).clip(1e-300)
    seen = joint > 0
    return (joint[seen] * np.log(joint[seen] / np.outer(f_i, f_j)[seen])).sum()
