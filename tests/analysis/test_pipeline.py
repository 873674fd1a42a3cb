from typing import get_args

import numpy as np
import pytest

import dca_core as dca
from dca_core.analysis import estimate, pipeline
from dca_core.analysis.warm_start import History, starting_model
from dca_core.errors import TooLargeError
from dca_core.types.alphabet import RNA
from dca_core.types.settings import Method
from tests import oracle

METHODS = get_args(Method)
PLAIN_SCORES = ("cn", "fn", "di", "di-true", "cdi", "mi")


@pytest.fixture(scope="module")
def alignment():
    return dca.Alignment.from_states(oracle.related_sequences(400, 27, 21))


@pytest.mark.parametrize("method", METHODS)
def test_one_thread_and_two_give_the_same_result(alignment, method):
    one, two = (dca.run(alignment, method=method, threads=threads) for threads in (1, 2))
    np.testing.assert_array_equal(one.model.couplings, two.model.couplings)
    np.testing.assert_array_equal(one.scores(), two.scores())


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("stage", ["weights", "fit"])
def test_a_cancelled_fit_leaves_the_pipeline_usable(alignment, method, stage):
    def cancel(progress):
        if progress.stage == stage and (stage == "weights" or progress.fraction):
            raise dca.Cancelled

    fits, settings = dca.Pipeline(alignment, threads=1), dca.Settings(method=method)
    with pytest.raises(dca.Cancelled):
        fits.fit(settings, progress=cancel)
    np.testing.assert_array_equal(
        fits.fit(settings).scores(), dca.Pipeline(alignment).fit(settings).scores()
    )


@pytest.mark.parametrize("method", ["plm", "plm-asym"])
def test_interim_runs_are_copies_that_change_nothing(alignment, method):
    seen, settings = [], dca.Settings(method=method)
    run = dca.Pipeline(alignment).fit(settings, interim=seen.append)
    assert not seen[0].converged
    assert np.abs(seen[0].scores() - run.scores()).max() > 0.02
    np.testing.assert_array_equal(run.scores(), dca.Pipeline(alignment).fit(settings).scores())


def test_a_new_lambda_does_not_reweight(alignment, monkeypatch):
    fits = dca.Pipeline(alignment)
    first = fits.fit(dca.Settings())
    monkeypatch.setattr(pipeline, "sequence_weights", None)
    assert fits.fit(dca.Settings(lambda_j=0.02)).weights is first.weights


@pytest.mark.parametrize("change", [{"lambda_j": 0.015}, {"lambda_h": 0.05}, {"x": 0.8}, {}])
def test_a_refit_takes_fewer_steps_to_the_same_accuracy(alignment, change):
    def fit(fits, **more):
        steps = set()
        run = fits.fit(dca.Settings(**change, **more), progress=lambda p: steps.add(p.detail))
        return run.scores(), len(steps)

    fits = dca.Pipeline(alignment)
    fits.fit(dca.Settings())
    warm, warm_steps = fit(fits)
    optimum, _ = fit(dca.Pipeline(alignment), tight=True)
    assert warm_steps < fit(dca.Pipeline(alignment))[1]
    assert np.abs(warm - optimum).max() < 0.01 * optimum.max()


@pytest.mark.parametrize("method", ["plm", "plm-asym"])
def test_no_penalty_ends_and_says_that_it_did_not_converge(method):
    few = dca.Alignment.from_states(oracle.related_sequences(30, 12, 21))
    run = dca.run(few, method=method, lambda_j=0)
    assert not run.converged
    assert "did not converge" in run.warnings[-1]
    assert np.isfinite(run.scores()).all()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("preset", ["paper", "accurate"])
@pytest.mark.parametrize(
    "rows", [[[1, 2], [1, 3]], [[0, 1, 1], [0, 1, 2], [0, 1, 0]], [[1, 0, 2], [3, 0, 4]]]
)
def test_every_score_of_a_degenerate_alignment_is_finite(method, preset, rows):
    run = dca.run(dca.Alignment.from_states(np.array(rows), RNA), method=method, preset=preset)
    assert all(np.isfinite(run.scores(score)).all() for score in PLAIN_SCORES)
    assert run.converged
    assert "shallow" in run.warnings[0]


@pytest.mark.parametrize(("shape", "cause"), [((1, 9), "one sequence"), ((9, 1), "one column")])
def test_too_little_to_fit(shape, cause):
    with pytest.raises(dca.InputError, match=cause):
        dca.run(dca.Alignment.from_states(oracle.related_sequences(*shape, 21)))


def test_a_fit_that_cannot_fit_names_what_would(monkeypatch):
    monkeypatch.setattr(estimate, "free_memory", lambda: 2 * 2**30)
    long = dca.Alignment.from_states(oracle.related_sequences(5, 1000, 21))
    with pytest.raises(TooLargeError, match=r"1000 columns would need.*at most \d+.*plm-asym"):
        dca.run(long)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"x": 1.5}, "x is 1.5, but must be a number above 0 and at most 1"),
        ({"x": float("nan")}, "x is nan"),
        ({"lambda_j": -1}, "lambda_J is -1, but must be a number from 0 to 1000"),
        ({"pseudocount": 0}, "pseudocount is 0"),
        ({"method": "plmc"}, "'plmc', but must be one of: plm, plm-asym, mf"),
        ({"method": "mf", "gaps_missing": True}, "option of plmDCA"),
        ({"threads": 0}, "threads is 0"),
    ],
)
def test_a_setting_out_of_range_is_named(alignment, settings, message):
    with pytest.raises(dca.InputError, match=message):
        dca.run(alignment, **settings)


def test_the_papers_pseudocount_follows_the_score():
    def mf(**given):
        settings = dca.Settings.from_preset(method="mf", **given)
        return settings.score, settings.pseudocount

    assert [mf(), mf(score="cn"), mf(score="cdi")] == [("di", 1), ("cn", 2.3), ("cdi", 1)]
    assert mf(score="fn", pseudocount=4) == ("fn", 4)


def test_along_a_scan_the_start_is_extrapolated(alignment):
    fits = dca.Pipeline(alignment)
    *earlier, goal = (fits.fit(dca.Settings(lambda_j=value)) for value in (0.01, 0.015, 0.02))

    def miss(runs):
        start = starting_model(runs, goal.settings, goal.lambda_j)
        return np.linalg.norm(start.couplings - goal.model.couplings)

    assert miss(earlier) < miss(earlier[1:]) / 3
    for far in (1, 0.001):
        assert starting_model(earlier, dca.Settings(lambda_j=far), far) is None


@pytest.mark.parametrize(
    ("change", "deduced"),
    [
        ({"lambda_j": 0.02}, True),
        ({"lambda_j": 0.005, "lambda_h": 0.1}, True),
        ({"lambda_j": 0.0101}, False),
        ({"lambda_j": 0.02, "x": 0.5}, False),
        ({"tight": True}, False),
    ],
)
def test_a_gradient_is_deduced_only_from_a_clear_change_of_the_penalty(alignment, change, deduced):
    history, run, settings = History(), dca.run(alignment), dca.Settings(**change)
    history.add(run, "its optimum")
    model, optimum = history.start(settings, settings.lambda_j)
    assert model is run.model
    assert optimum == ("its optimum" if deduced else None)
