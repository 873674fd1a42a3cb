"""mfDCA: the couplings are minus the inverse of the covariance matrix."""

from collections.abc import Callable

import numpy as np

from dca_core.accelerate.workers import Workers, serial_blas
from dca_core.errors import InputError
from dca_core.inference.frequencies import pair_frequencies, site_frequencies, with_pseudocount
from dca_core.types.arrays import Floats, States
from dca_core.types.model import PottsModel, pair_index
from dca_core.types.progress import OnProgress, Progress

_PANEL = 192


def fit_mean_field(
    states: States,
    weights: Floats,
    q: int,
    pseudocount: float,
    workers: Workers,
    progress: OnProgress,
) -> PottsModel:
    """The model in the lattice-gas gauge, in which the gap's parameters are zero."""
    n, r = states.shape[1], q - 1
    f = with_pseudocount(site_frequencies(states, weights, q), pseudocount, q)
    # Only the upper triangle is ever filled or read.
    matrix = np.zeros((n * r, n * r))
    blocks = matrix.reshape(n, r, n, r).transpose(0, 2, 1, 3)

    def covariances(i: int) -> None:
        joint = with_pseudocount(pair_frequencies(states, weights, q, i), pseudocount, q * q)
        blocks[i, i] = np.diag(f[i, 1:]) - np.outer(f[i, 1:], f[i, 1:])
        blocks[i, i + 1 :] = joint[:, 1:, 1:] - f[i, 1:, None] * f[i + 1 :, None, 1:]

    workers.map(covariances, n, lambda done: progress(Progress("fit", 0.2 * done)))
    try:
        with serial_blas():
            _sweep(matrix, workers, lambda done: progress(Progress("fit", 0.2 + 0.8 * done)))
    except np.linalg.LinAlgError:
        raise InputError(
            f"With a pseudocount of {pseudocount:g} the covariance matrix cannot be inverted. "
            "Raise the pseudocount: the paper uses 1."
        ) from None

    couplings = np.zeros((n * (n - 1) // 2, q, q), np.float32)
    fields = np.log(f / f[:, :1])
    for i in range(n - 1):
        first = pair_index(i, i + 1, n)
        couplings[first : first + n - i - 1, 1:, 1:] = blocks[i, i + 1 :]
        later = matrix[i * r : (i + 1) * r, (i + 1) * r :]
        fields[i, 1:] -= np.einsum("ab,b->a", later, f[i + 1 :, 1:].ravel())
        fields[i + 1 :, 1:] -= np.einsum("a,ab->b", f[i, 1:], later).reshape(-1, r)
    return PottsModel(fields.astype(np.float32), couplings)


def _sweep(matrix: Floats, workers: Workers, poll: Callable[[float], None]) -> None:
    """Turn the upper triangle of a positive definite matrix into that of minus its inverse.

    This is the block sweep operator. It costs what LAPACK's inverse costs, but comes in short
    matrix products, between which the fit can be cancelled and other threads can run.
    """
    size = len(matrix)
    for start in range(0, size, _PANEL):

        def report(_: float, done: float = start / size) -> None:
            poll(done)

        _sweep_panel(matrix, slice(start, min(start + _PANEL, size)), workers, report)


def _sweep_panel(
    matrix: Floats, panel: slice, workers: Workers, poll: Callable[[float], None]
) -> None:
    root = np.linalg.inv(np.linalg.cholesky(matrix[panel, panel].T))
    rows = np.hstack([matrix[: panel.start, panel].T, matrix[panel, panel.start :]])
    reduced = root @ rows

    def update(start: int, stop: int) -> None:
        if start != panel.start:
            matrix[start:stop, start:] -= reduced[:, start:stop].T @ reduced[:, start:]
        solved = root.T @ reduced[:, start:stop]
        rows[:, start:stop] = solved

    workers.map_ranges(update, len(matrix), _PANEL, poll)
    matrix[: panel.start, panel] = rows[:, : panel.start].T
    matrix[panel, panel.stop :] = rows[:, panel.stop :]
    matrix[panel, panel] = -root.T @ root
