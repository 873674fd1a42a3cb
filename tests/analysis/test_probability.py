from dataclasses import replace

import numpy as np
import pytest

import dca_core as dca
from dca_core.errors import UnavailableScoreError
from dca_core.scoring.probability.features import first_features, second_features
from dca_core.scoring.probability.regression import trained
from dca_core.types.alphabet import RNA
from tests import oracle


@pytest.fixture(scope="module")
def made_up():
    return dca.Alignment.from_states(oracle.related_sequences(200, 45, 21))


@pytest.mark.parametrize("preset", ["paper", "accurate"])
def test_it_is_better_than_cn_and_honest_on_a_family_it_never_saw(preset):
    example = dca.EXAMPLES["trypsin"]
    run = dca.run(example.alignment, example.structure, preset=preset, score="probability")
    n = run.alignment.n_columns
    assert run.ranking().tp_rate(n) > run.ranking("cn").tp_rate(n) + 0.05
    top = run.ranking()[: 2 * n]
    known = top[~top.unknown]
    assert known.scores.mean() == pytest.approx(known.true.mean(), abs=0.12)
    blind = replace(run, mapping=None).scores()
    np.testing.assert_array_equal(blind, run.scores())


@pytest.mark.parametrize("preset", ["paper", "accurate"])
def test_the_coefficients_are_those_of_todays_features(made_up, preset):
    evidence = dca.run(made_up, method="mf").score_book.evidence()
    assert list(trained()[preset].first) == [name for name, _ in first_features(evidence)]
    assert list(trained()[preset].second) == [name for name, _ in second_features(evidence.cn)]


def test_it_gives_no_number_between_chains(made_up):
    p = dca.run(replace(made_up, chain_lengths=(20, 25)), score="probability").scores()
    assert np.isnan(p[:20, 20:]).all()
    for within in (p[:20, :20], p[20:, 20:]):
        assert ((within >= 0) & (within <= 1)).all()
        np.testing.assert_array_equal(within, within.T)


def test_two_sequences_give_probabilities():
    pair = dca.Alignment.from_states(oracle.related_sequences(2, 30, 21))
    assert np.isfinite(dca.run(pair, score="probability").scores()).all()


@pytest.mark.parametrize(
    ("change", "settings", "reason"),
    [
        ({"alphabet": RNA}, {}, "RNA"),
        ({"chain_lengths": (40, 5)}, {}, "under 20 columns"),
        ({}, {"method": "mf"}, "not trained for mfDCA"),
        ({}, {"lambda_j": 0.02}, "λ_J=0.02"),
    ],
)
def test_where_it_was_not_trained_it_says_so_before_the_fit(made_up, change, settings, reason):
    pipeline = dca.Pipeline(replace(made_up, **change))
    with pytest.raises(UnavailableScoreError, match=reason):
        pipeline.check(dca.Settings(score="probability", **settings))
