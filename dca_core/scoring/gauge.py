"""The paper's two gauges. Neither changes the probability of any sequence."""

import numpy as np

from dca_core.types.alphabet import GAP
from dca_core.types.arrays import Floats
from dca_core.types.model import PottsModel


def zero_sum_blocks(couplings: Floats) -> Floats:
    """(..., q, q) couplings, shifted so that each row and each column sums to zero."""
    shifted = couplings - couplings.mean(axis=-1, keepdims=True)
    shifted -= shifted.mean(axis=-2, keepdims=True)
    return shifted


def zero_sum(model: PottsModel) -> PottsModel:
    """The gauge in which parameters sum to zero over the states. It minimises the norms."""
    return _regauge(model, np.full(model.q, 1 / model.q))


def lattice_gas(model: PottsModel) -> PottsModel:
    """The gauge in which all parameters of the gap are zero."""
    return _regauge(model, np.eye(model.q)[GAP])


def _regauge(model: PottsModel, mix: Floats) -> PottsModel:
    """The gauge in which the average of the parameters over states, weighted by `mix`, is zero."""
    mix = mix.astype(model.couplings.dtype)
    rows, columns = model.couplings @ mix, mix @ model.couplings
    couplings = model.couplings - rows[:, :, None]
    couplings -= (columns - (rows @ mix)[:, None])[:, None, :]
    fields = model.fields.astype(np.float64)
    i, j = np.triu_indices(model.n_columns, 1)
    np.add.at(fields, i, rows)
    np.add.at(fields, j, columns)
    fields -= (fields @ mix)[:, None]
    return PottsModel(fields.astype(model.fields.dtype), couplings)
