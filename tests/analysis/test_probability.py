from dataclasses import replace

import numpy as np
import pytest

import dca_core as dca
from dca_core.errors import UnavailableScoreError
from dca_core.scoring.probability.features import first_features, second_features, third_features
from dca_core.scoring.probability.regression import trained
from dca_core.types.alphabet import RNA
from tests import oracle


@pytest.fixture(scope="module")
def made_up():
    return dca.Alignment.from_states(oracle.related_sequences(200, 45, 21))


@pytest.mark.parametrize("preset", ["paper", "accurate"])
def test_it_is_better_than_cn_and_honest_on_the_examples(preset):
    """None of the three alignments was trained on."""
    gains, misses = [], []
    for example in dca.EXAMPLES.values():
        run = dca.run(example.alignment, example.structure, preset=preset, score="probability")
        ranking, p = run.ranking(), 2 * run.alignment.n_columns
        gains.append(ranking.tp_rate(p) - run.ranking("cn").tp_rate(p))
        misses.append(ranking[~ranking.unknown][:p].scores.mean() - ranking.tp_rate(p))
    assert min(gains) > 0.05
    assert np.abs(misses).mean() < 0.1


def test_it_does_not_see_the_structure():
    example = dca.EXAMPLES["dhfr"]
    part = dca.read_alignment(example.alignment, dca.ReadOptions(column_range=(1, 50)))
    blind, judged = (dca.run(part, s, score="probability") for s in (None, example.structure))
    np.testing.assert_array_equal(blind.scores(), judged.scores())


@pytest.mark.parametrize("preset", ["paper", "accurate"])
def test_the_coefficients_are_those_of_todays_features(made_up, preset):
    evidence = dca.run(made_up, method="mf").score_book.evidence()
    assert list(trained()[preset].first) == [name for name, _ in first_features(evidence)]
    assert list(trained()[preset].second) == [name for name, _ in second_features(evidence.cn)]
    third = third_features(evidence.cn, evidence)
    assert list(trained()[preset].third) == [name for name, _ in third]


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
