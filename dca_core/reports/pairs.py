"""The table of pairs.csv."""

from dataclasses import replace

import numpy as np
import pandas as pd

from dca_core.analysis.ranking import Ranking
from dca_core.structure.base_pairs import base_pairs


def all_pairs(ranking: Ranking) -> pd.DataFrame:
    """Every pair i < j, best first and those without a score last.

    `rank` is the 1-based place in `ranking`, and missing for the pairs that it leaves out.
    """
    alignment = ranking.alignment
    i, j = np.triu_indices(alignment.n_columns, 1)
    order = np.argsort(-ranking.score_matrix[i, j], kind="stable")
    everything = replace(ranking, i=i[order], j=j[order])
    table = everything.table()
    table["rank"] = _ranks(ranking, everything)
    if len(alignment.chain_lengths) > 1:
        table["rank_between_chains"] = _ranks(ranking[ranking.between_chains], everything)
    if (paired := base_pairs(alignment, ranking.mapping)) is not None:
        table["base_pair"] = [pair in paired for pair in zip(i[order], j[order], strict=True)]
    return table


def _ranks(ranking: Ranking, pairs: Ranking) -> pd.arrays.IntegerArray:
    places = np.zeros(ranking.score_matrix.shape, np.int32)
    places[ranking.i, ranking.j] = np.arange(1, len(ranking) + 1)
    found = places[pairs.i, pairs.j]
    return pd.arrays.IntegerArray(found, found == 0)
