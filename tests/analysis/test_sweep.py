import numpy as np
import pytest

from dca_core.analysis.pipeline import Pipeline
from dca_core.analysis.sweep import Sweep, shared_top
from dca_core.errors import InputError
from dca_core.io.alignments import read_alignment
from dca_core.types.settings import Settings
from tests.made_up_family import write_family


@pytest.fixture(scope="module")
def alignment(tmp_path_factory):
    return read_alignment(write_family(tmp_path_factory.mktemp("sweep"), columns=20).alignment)


def test_points_arrive_one_by_one_and_equal_separate_fits(alignment):
    steps = []
    sweep = Sweep(Settings(), "lambda_j", (0.01, 0.1, 0.01))
    states = list(sweep.run(Pipeline(alignment), steps.append))
    assert [[point.value for point in state.points] for state in states] == [[0.1], [0.1, 0.01]]
    for point in states[-1].points:
        alone = Pipeline(alignment).fit(Settings(lambda_j=point.value)).scores()
        assert np.abs(point.scores - alone).max() < 0.02 * alone.max()
    assert steps[-1].detail == "λ_J = 0.01, 2 of 2"


@pytest.mark.parametrize(
    ("parameter", "values", "words"),
    [("x", (0.9, 1.5), "x is 1.5"), ("x", (), "not 0"), ("pseudocount", (1, 2), "other method")],
)
def test_an_impossible_sweep_is_refused_before_any_fit(parameter, values, words):
    with pytest.raises(InputError, match=words):
        Sweep(Settings(), parameter, values)


def test_shared_top_is_the_overlap_of_the_two_lists(alignment):
    run = Pipeline(alignment).fit(Settings(method="mf"))
    rankings = run.ranking("mi"), run.ranking("cn")
    a, b = (list(zip(ranking.i, ranking.j, strict=True)) for ranking in rankings)
    expected = [len(set(a[:p]) & set(b[:p])) / p for p in range(1, 61)]
    assert min(expected) < 1
    assert shared_top(*rankings, 60) == pytest.approx(expected)
