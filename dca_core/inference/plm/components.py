"""The leading principal components of the one-hot sequences."""

from typing import NamedTuple

import numpy as np

from dca_core.accelerate.jit import aligned_zeros
from dca_core.inference.plm import gradient
from dca_core.inference.plm.layout import LANES, SLICE
from dca_core.inference.plm.sequences import Sequences
from dca_core.types.arrays import Floats

RANK = 16
_ROUNDS = 2


class Components(NamedTuple):
    basis: Floats
    """(columns padded to whole tiles, q, RANK), orthonormal, and zero-sum in each column.

    The sequences are not centred, so the first component is close to their mean. Where they
    span fewer than RANK dimensions, the last components are zero.
    """
    coordinates: list[Floats]
    """For each chunk, (n, RANK): its sequences in that basis."""


def principal_components(
    sequences: Sequences, weights: list[Floats], frequencies: Floats
) -> Components:
    """By subspace iteration on one slice of the gradient kernel. They need not be accurate."""
    n, q, seen = sequences.n_columns, sequences.q, sequences.outcomes
    vectors = np.zeros((n, q, SLICE), np.float32)
    vectors[:, :seen] = np.random.default_rng(0).random((n, seen, SLICE), np.float32) - 0.5
    for _ in range(_ROUNDS):
        sums = _coordinates(sequences, vectors, frequencies)
        for each, weight in zip(sums, weights, strict=True):
            each[0, :-1] *= weight[:, None]
        vectors = _orthonormal(_weighted_sum(sequences, sums, frequencies))
    found = [each[0, :-1] for each in _coordinates(sequences, vectors, frequencies)]
    moments = sum((z.T * weight) @ z for z, weight in zip(found, weights, strict=True))
    leading = np.ascontiguousarray(np.linalg.eigh(moments)[1][:, : -RANK - 1 : -1])
    basis = np.zeros((sequences.tiles * LANES, q, RANK), np.float32)
    basis[:n] = (vectors.reshape(-1, SLICE) @ leading).reshape(n, q, RANK)
    return Components(basis, [z @ leading for z in found])


def _coordinates(sequences: Sequences, vectors: Floats, frequencies: Floats) -> list[Floats]:
    """Each chunk's products with (N, q, SLICE) vectors, in the kernel's (1, n + 1, SLICE)."""
    full = vectors.copy()
    full[:, sequences.outcomes :] = frequencies[:, None] @ vectors
    table = (full[:, 1:] - full[:, :1]).reshape(1, -1, SLICE)
    bias, sums = full[:, 0].sum(axis=0).reshape(-1, LANES), []
    for tree, rows, _ in sequences.chunks:
        sums.append(aligned_zeros((1, len(rows) + 1, SLICE)))
        gradient.sum_logits(table, bias, tree.parents, *tree.changes, sums[-1])
    return sums


def _weighted_sum(sequences: Sequences, sums: list[Floats], frequencies: Floats) -> Floats:
    """The adjoint of `_coordinates`, brought to zero sum. It overwrites `sums`."""
    n, q, seen = sequences.n_columns, sequences.q, sequences.outcomes
    table, bias = aligned_zeros((1, n * (q - 1), SLICE)), aligned_zeros((SLICE // LANES, LANES))
    for (tree, _, _), each in zip(sequences.chunks, sums, strict=True):
        gradient.sum_residuals(each, tree.parents, *tree.users, False, table, bias)
    others = table.reshape(n, q - 1, SLICE)
    full = np.concatenate([bias.ravel() - others.sum(axis=1, keepdims=True), others], axis=1)
    if seen < q:
        full += frequencies[:, :, None] * full[:, seen:]
        full[:, seen:] = 0
    full[:, :seen] -= full[:, :seen].mean(axis=1, keepdims=True)
    return full


def _orthonormal(vectors: Floats) -> Floats:
    """Vectors of the same span, less any direction that is only rounding."""
    matrix = vectors.reshape(-1, SLICE).astype(np.float64)
    squares, rotation = np.linalg.eigh(matrix.T @ matrix)
    real = squares > 1e-10 * max(squares[-1], 1)
    rotation *= real / np.sqrt(np.where(real, squares, 1))
    return (matrix @ rotation).astype(np.float32).reshape(vectors.shape)
