from dataclasses import replace

import numpy as np
import pytest

import dca_core as dca
from dca_core.types.model import pair_matrix
from tests import oracle


def ranking(rule, chain_lengths=(4,)):
    """Of pairs 12, 13, 14, 23, 24, 34, the later score higher, and 24 has no known distance."""
    alignment = dca.Alignment.from_states(oracle.related_sequences(3, 4, 21))
    return dca.Ranking.of(
        pair_matrix(np.arange(6.0), 4),
        pair_matrix(np.array([3, 8.49, 8.5, 20, np.nan, 4]), 4),
        alignment=replace(alignment, chain_lengths=chain_lengths),
        mapping=None,
        rule=rule,
        run_label="run",
        score_label="CN",
    )


def test_unknown_pairs_are_left_out_of_tp_rates():
    pairs = ranking(dca.ContactRule(min_separation=1))
    assert pairs.unknown.tolist() == [False, True, False, False, False, False]
    assert pairs.tp_rates().tolist() == pytest.approx([1, 1 / 2, 1 / 3, 2 / 4, 3 / 5])
    assert pairs.tp_rate(99) == 3 / 5
    assert pairs.table().contact.isna().tolist() == pairs.unknown.tolist()


@pytest.mark.parametrize(
    ("chains", "kept"), [((4,), [[1, 4]]), ((2, 2), [[2, 4], [2, 3], [1, 4], [1, 3]])]
)
def test_the_separation_filter_holds_within_a_chain_only(chains, kept):
    table = ranking(dca.ContactRule(min_separation=3), chains).table()
    assert table[["i", "j"]].to_numpy().tolist() == kept
