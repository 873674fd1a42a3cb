from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import dca_core
from dca_core.analysis.study.family import Outcome
from dca_core.analysis.study.plan import StudyPlan, Variant
from dca_core.errors import Cancelled, InputError
from dca_core.study.manifest import read_manifest
from dca_core.study.runner import run_study
from dca_core.types.alignment import ReadOptions
from dca_core.types.settings import ContactRule, Settings
from tests.study.families import HEADER, write_family, write_manifest

QUICK = StudyPlan(scan=False)


def resumed(path, plan=QUICK, **options):
    """The study, and the names of the families that it took from checkpoints."""
    names = []
    study = run_study(
        read_manifest(path),
        plan,
        checkpoints=path.parent / "kept",
        finished=lambda result, earlier: names.extend([result.name] * earlier),
        **options,
    )
    return study, names


def test_each_row_is_what_a_single_run_gives(tmp_path):
    plan = StudyPlan(others=(Variant.parse("method=mf,score=fn,gap_score=no,x=0.7"),))
    table = run_study(read_manifest(write_manifest(tmp_path, 1)), plan).table().set_index("variant")
    assert len(table) == 5 + 8 + 8 + len(plan.scans[2].values) - 1
    for label, options in {
        "plmDCA CN": {},
        "mfDCA CDI": {"method": "mf", "score": "cdi"},
        "mfDCA DI pseudocount=9": {"method": "mf", "pseudocount": 9},
        "mfDCA FN gap_score=no x=0.7": {
            "method": "mf",
            "score": "fn",
            "gap_score": False,
            "x": 0.7,
        },
    }.items():
        run = dca_core.run(tmp_path / "f0.fasta", tmp_path / "3QL0.pdb.gz", **options)
        ranking, row = run.ranking(), table.loc[label]
        rates = [row.tp_rate_half_n, row.tp_rate_n, row.tp_rate_2n]
        assert rates == pytest.approx([ranking.tp_rate(p) for p in (18, 36, 72)])
        assert row.perfect == (ranking.tp_rates() == 1).sum()
        assert (row.b_eff, row.sequences) == (run.b_eff, run.alignment.n_sequences)


def test_rates_and_perfect_accuracy_of_a_known_list():
    outcome = Outcome(hits=np.array([1, 1, 0, 1], bool), scores=None, b_eff=1, converged=True)
    assert outcome.tp_rates(6) == pytest.approx([1, 1, 2 / 3, 0.75, 0.75, 0.75])
    assert outcome.perfect == 2
    assert replace(outcome, hits=np.ones(4, bool)).perfect == 4


def test_failed_families_are_reported_and_the_rest_go_on(tmp_path):
    unrelated = write_family(tmp_path, "other", example="rhomboid")[1]
    more = f"absent,no.fasta,{unrelated}\nunrelated,f0.fasta,{unrelated}\nbare,f0.fasta,\n"
    study = run_study(read_manifest(write_manifest(tmp_path, 2, more)), QUICK)
    assert [family.name for family in study.families] == ["f1", "f0"]
    errors = study.table().dropna(subset="error").set_index("name")["error"]
    assert list(errors.index) == ["absent", "unrelated", "bare"]
    for name, cause in zip(errors.index, ("no.fasta", "not match", "no structure"), strict=True):
        assert cause in errors[name]
    assert study.summary()["families"].tolist() == [2] * 4


def test_a_study_without_any_result_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"No family .* f0: Its 36 columns need"):
        run_study(read_manifest(write_manifest(tmp_path, 1)), QUICK, max_bytes=2**20)


def test_a_score_that_a_family_cannot_give_costs_only_that_score(tmp_path):
    plan = replace(QUICK, others=(Variant.parse("method=mf,score=probability"),))
    study = run_study(read_manifest(write_manifest(tmp_path, 1)), plan)
    assert len(study.table()) == 4
    assert any("probability is left out" in text for text in study.families[0].warnings)


def test_a_cancelled_study_resumes_to_the_same_table(tmp_path):
    path = write_manifest(tmp_path, 3)

    def cancel_within_the_second(step):
        if step.fraction > 0.4:
            raise Cancelled

    with pytest.raises(Cancelled):
        resumed(path, progress=cancel_within_the_second)
    study, names = resumed(path)
    assert names == ["f0"]
    whole = run_study(read_manifest(path), QUICK)
    pd.testing.assert_frame_equal(study.table(), whole.table(), check_exact=True)
    for settings, outcome in whole.results[0].outcomes.items():
        np.testing.assert_array_equal(study.results[0].outcomes[settings].scores, outcome.scores)


def test_nothing_is_reused_once_a_file_or_a_setting_changed(tmp_path, monkeypatch):
    path = write_manifest(tmp_path, 1)
    assert [resumed(path)[1] for _ in range(2)] == [[], ["f0"]]
    for change in (
        {"x": 0.8},
        {"rule": ContactRule(cutoff=8)},
        {"options": ReadOptions(max_row_gaps=0.2)},
        {"others": (Variant("other", Settings(lambda_j=0.1)),)},
        {"others": (Variant("other", Settings(lambda_j=0.2)),)},
    ):
        assert resumed(path, replace(QUICK, **change))[1] == [], change
    alignment = tmp_path / "f0.fasta"
    alignment.write_text(alignment.read_text().replace("W", "F", 1))
    assert resumed(path)[1] == []
    structure = tmp_path / "3QL0.pdb.gz"
    structure.write_bytes(structure.read_bytes() + bytes(1))
    assert resumed(path)[1] == []
    path.write_text(f"{HEADER.strip()},chain\nf0,f0.fasta,{structure.name},A\n")
    assert resumed(path)[1] == []
    monkeypatch.setattr("dca_core.study.task.__version__", "later")
    assert resumed(path)[1] == []


def test_a_damaged_checkpoint_is_computed_again(tmp_path):
    path = write_manifest(tmp_path, 1)
    resumed(path)
    [checkpoint] = (tmp_path / "kept").iterdir()
    checkpoint.write_bytes(checkpoint.read_bytes()[:500])
    assert [resumed(path)[1] for _ in range(2)] == [[], ["f0"]]


@pytest.mark.parametrize("text", ["accurate", "x=much", "colour=red", "tight=perhaps", "x=2"])
def test_a_faulty_comparison_is_refused(text):
    with pytest.raises(InputError):
        Variant.parse(text)


def test_a_comparison_takes_the_studys_x_unless_its_preset_has_one():
    assert Variant.parse("method=plm-asym", 0.6).settings.x == 0.6
    assert Variant.parse("preset=accurate", 0.6).settings == Settings.from_preset("accurate")
    assert len(StudyPlan(others=(Variant.parse("method=plm"),)).variants) == 4
