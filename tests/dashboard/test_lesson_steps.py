"""What each step's words claim must be true of the figure that it shows."""

import numpy as np
import pytest

from dca_core.analysis.lesson import METHODS, SAMPLE_SEQUENCES
from dca_core.dashboard.views.lesson_steps import STEPS, family_lesson

STEP = {step.name: step for step in STEPS}
N = 69


def marks(name, value, kind):
    figure = STEP[name].scene(value).figure
    return next(trace for trace in figure.data if trace.name == kind)


def contacts(name, value):
    """The circles of a figure, which must be the number that the page states."""
    count = len(marks(name, value, "true").x)
    assert f"{count} of the top {N}" in STEP[name].scene(value).result
    return count


@pytest.mark.parametrize("step", STEPS, ids=STEP)
def test_a_step_starts_at_one_of_its_values(step):
    assert step.start in step.values
    assert step.scene(step.start).figure.data


@pytest.mark.parametrize("strength", STEP["Chain"].values[3:])
def test_mi_links_the_ends_of_a_chain_and_dca_does_not(strength):
    mutual, direct = (np.array(bars.y) for bars in STEP["Chain"].scene(strength).figure.data)
    assert mutual[2] > 0.05
    assert direct[2] < 0.03 * mutual[2]
    assert direct[:2] == pytest.approx(mutual[:2], rel=0.1)
    same = np.exp(strength) / (np.exp(strength) + 3)
    exact = np.log(4) + same * np.log(same) + (1 - same) * np.log((1 - same) / 3)
    assert mutual[:2] == pytest.approx([exact, exact], rel=0.1)
    assert max(*mutual, *direct) < 0.95, "the bars and their labels fit the fixed axis"


def test_without_couplings_nothing_is_linked():
    assert max(max(bars.y) for bars in STEP["Chain"].scene(0.0).figure.data) < 0.005


def test_depth_turns_mostly_wrong_into_mostly_right():
    counts = {depth: contacts("Depth", depth) for depth in STEP["Depth"].values}
    assert list(counts.values()) == sorted(counts.values())
    assert counts[30] < N / 2 < 0.8 * N < counts[1000]


def test_reweighting_removes_the_crosses_that_near_copies_cause():
    crosses = {x: len(marks("Reweighting", x, "false").x) for x in (1.0, 0.9, 0.3)}
    without_copies = len(marks("Depth", SAMPLE_SEQUENCES, "false").x)
    assert crosses[1.0] > 2 * without_copies
    assert crosses[0.9] <= without_copies + 2
    assert crosses[0.3] > 2 * crosses[0.9]
    assert family_lesson().reweighting(0.3).b_eff < 10


def test_the_best_penalty_lies_between_the_extremes():
    values = (0.001, 0.03, 10.0)
    weak, middle, strong = (contacts("Regularisation", value) for value in values)
    assert middle >= max(weak, strong) + 5
    for kind in ("true", "false"):
        highest = [max(marks("Regularisation", value, kind).y) for value in values]
        assert highest == sorted(highest, reverse=True)
    assert 0.9e6 < N * (N - 1) / 2 * 441 < 1.1e6, "a million couplings"


def test_too_strong_a_penalty_copies_the_correlations():
    lesson = family_lesson()
    mutual = lesson.method("MI").score_matrix

    def likeness(lambda_j):
        ranking = lesson.regularisation(lambda_j).ranking
        return np.corrcoef(ranking.scores, mutual[ranking.i, ranking.j])[0, 1]

    assert likeness(10.0) > likeness(0.001) + 0.1


def test_the_correction_removes_stripes_and_finds_contacts():
    def stripes(share):
        """The share of the map's variance that the means of its rows account for."""
        scores = marks("APC", share, "scores").z
        return np.nanmean(scores, axis=1).var() / np.nanvar(scores)

    assert stripes(0.0) > stripes(0.5) > 5 * stripes(1.0)
    assert contacts("APC", 1.0) >= contacts("APC", 0.0) + 5
    states = family_lesson().alignment.states
    commonest = [np.bincount(column).max() for column in states.T]
    background = np.nanmean(marks("APC", 0.0, "scores").z, axis=1)
    assert np.corrcoef(commonest, background)[0, 1] < -0.7, "conserved columns score low"


def test_each_method_is_better_than_the_one_before():
    curves = STEP["Methods"].scene("plmDCA, CN").figure.data
    assert [curve.name for curve in curves] == list(METHODS)
    for p in (N, 2 * N):
        assert np.all(np.diff([curve.y[p - 1] for curve in curves]) > 0)
    assert len(STEP["Methods"].scene("MI").figure.data) == 1
