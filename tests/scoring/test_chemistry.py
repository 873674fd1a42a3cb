import numpy as np
import pytest

import dca_core as dca
from dca_core.scoring.apc import apc
from dca_core.scoring.chemistry import background, chemical_norms
from dca_core.scoring.gauge import lattice_gas
from dca_core.types.alphabet import PROTEIN, RNA
from dca_core.types.model import PottsModel, pair_index
from tests import oracle
from tests.benchmarks.families import with_structure


def product_of_factors(n):
    factors = np.random.default_rng(0).uniform(0.5, 1.5, n)
    return np.outer(factors, factors) * (1 - np.eye(n))


def test_a_columns_contacts_do_not_raise_its_background():
    noise = np.triu(np.random.default_rng(1).normal(0, 0.05, (40, 40)), 1)
    plain = product_of_factors(40)
    norms = plain + noise + noise.T
    norms[0, 10:14] = norms[10:14, 0] = 8
    assert np.abs(background(norms) - plain)[0, 1:].max() < 0.08
    assert np.abs(norms - apc(norms) - plain)[0, 1:].min() > 0.2


@pytest.mark.parametrize(
    ("pair", "sign"), [("IV", 1), ("KE", 1), ("DR", 1), ("KR", -1), ("DE", -1)]
)
def test_a_contacts_couplings_count_for_it_and_their_opposites_against(pair, sign):
    couplings = np.zeros((6, 21, 21), np.float32)
    couplings[pair_index(1, 3, 4)][tuple(map(PROTEIN.letters.index, pair))] = 1
    scores = chemical_norms(PottsModel(np.zeros((4, 21)), couplings), PROTEIN, 1 - np.eye(4))
    assert sign * scores[1, 3] > 0.05
    assert np.count_nonzero(scores.round(6)) == 2


def test_the_score_is_the_same_in_any_gauge():
    model, norms = oracle.random_model(6, 21), product_of_factors(6)
    np.testing.assert_allclose(
        chemical_norms(model, PROTEIN, norms),
        chemical_norms(lattice_gas(model), PROTEIN, norms),
        atol=1e-5,
    )


def test_nucleotides_have_no_chemistry():
    norms = product_of_factors(12)
    assert np.abs(chemical_norms(oracle.random_model(12, 5), RNA, norms)).max() < 0.02


def test_it_beats_cn_on_the_short_pfam_families(data):
    """Its weights were chosen on other alignments."""
    gains = []
    for name in ("PF00013", "PF00014", "PF00018", "PF00041", "PF00046", "PF00076", "PF00111"):
        run = dca.run(*with_structure(data / "families" / name), preset="accurate")
        p = run.alignment.n_columns
        gains.append(run.ranking().tp_rate(p) - run.ranking("cn").tp_rate(p))
    assert np.mean(gains) > 0.025
