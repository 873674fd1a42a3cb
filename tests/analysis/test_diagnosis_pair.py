from dataclasses import replace

import numpy as np
import pytest

from dca_core.analysis.diagnosis.pair import compute_scores, pair_evidence, pair_ranks
from dca_core.types.settings import SCORE_LABELS, ContactRule
from tests.analysis.test_diagnosis import PAIR, fit, imported, make_states

RULE = ContactRule()


@pytest.fixture
def run():
    return fit(make_states(), method="mf", score="cn")


def test_the_evidence_has_the_first_columns_states_in_its_rows(run):
    evidence = pair_evidence(run, *PAIR)
    first, second = (run.score_book.frequencies[column] for column in PAIR)
    np.testing.assert_allclose(evidence.expected, np.outer(first, second), atol=1e-12)
    assert np.linalg.norm(evidence.coupling) == pytest.approx(run.scores("fn")[PAIR], rel=1e-4)
    favoured = np.unravel_index(evidence.coupling.argmax(), evidence.coupling.shape)
    assert evidence.observed[favoured] > 2 * evidence.expected[favoured] > 0
    assert pair_evidence(imported(run), *PAIR).coupling is None


def test_a_rank_never_waits_for_a_score(run):
    assert list(pair_ranks([run], *PAIR, RULE)) == ["CN", "FN"]
    assert not run.score_book.has("di", True)


@pytest.mark.parametrize("pair", [PAIR, (30, 7), (18, 22), (0, 5)])
def test_ranks_are_those_of_the_rankings(run, pair):
    two_chains = replace(run, alignment=replace(run.alignment, chain_lengths=(20, 20)))
    tied = imported(two_chains, run.scores().round(0))
    for each in (two_chains, tied):
        compute_scores(each)
    ranks = pair_ranks([two_chains, tied], *pair, RULE)
    for score in ("cn", "fn", "di", "di-true", "cdi", "mi"):
        assert ranks[SCORE_LABELS[score]].iloc[0] == two_chains.ranking(score).rank(*pair)
    assert ranks["CN, no gap"].iloc[0] == two_chains.ranking(gap_score=False).rank(*pair)
    assert ranks.iloc[1].dropna().to_dict() == {
        "imported": tied.ranking().rank(*pair),
        "MI": ranks["MI"].iloc[0],
    }


def test_a_pair_too_close_in_its_chain_has_no_rank(run):
    assert pair_ranks([run], 3, 7, RULE).isna().all(axis=None)
