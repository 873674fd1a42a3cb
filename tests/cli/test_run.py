import itertools
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from dca_core.cli.main import RUN_EXPORTS
from dca_core.cli.run import OPTIONAL
from dca_core.io.runfile import load_run
from tests.cli.command import dcax, refusal, results
from tests.needs import program

OUT = Path("out")


def test_pairs_holds_every_pair_best_first(small):
    ended = dcax("run", small[0], "--structure", small[1], "--out", OUT)
    pairs, summary = results(OUT)
    assert ended.out == ""
    assert sorted(path.name for path in OUT.iterdir()) == ["pairs.csv", "summary.json"]
    assert list(pairs)[:3] == ["i", "j", "score"]
    assert sorted(zip(pairs.i, pairs.j, strict=True)) == [*itertools.combinations(range(1, 37), 2)]
    assert pairs["score"].is_monotonic_decreasing
    assert (pairs["rank"].isna() == (pairs.j - pairs.i < 5)).all()
    assert pairs["rank"].dropna().tolist() == list(range(1, 31 * 32 // 2 + 1))
    assert set(summary["seconds"]) == {"read", "weights", "fit", "score"}
    assert min(summary["seconds"].values()) > 0


def test_without_a_structure_distances_are_empty(small):
    dcax("run", small[0], "--out", OUT, "--method", "mf")
    pairs, summary = results(OUT)
    assert pairs["distance"].isna().all()
    assert summary["mapped_columns"] is summary["tp_rate"] is None


def test_the_estimate_comes_before_the_fit_and_warnings_go_to_both_places(small):
    err = dcax("run", small[0], "--out", OUT, "--column-range", "1-30", "-x", "0.3").err
    assert "MiB" in err[: err.index("Fitting")]
    warnings = results(OUT)[1]["warnings"]
    assert warnings
    assert all(f"Warning: {warning}" in err for warning in warnings)


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("", {"method": "plm", "score": "cn", "x": 0.9, "lambda_h": 0.01, "lambda_j": 0.01}),
        ("--method mf", {"score": "di", "pseudocount": 1}),
        ("--method mf --score fn", {"pseudocount": 2.3}),
        ("--method mf --score cn --pseudocount 4", {"pseudocount": 4}),
        ("--preset accurate", {"gap_score": False, "score": "cn-chem"}),
        ("--preset accurate -x 0.7 --lambda-j 0.5", {"x": 0.7, "lambda_j": 0.5}),
        ("--lambda-h 0.1 --gaps-missing --threads 1", {"lambda_h": 0.1, "gaps_missing": True}),
    ],
)
def test_a_flag_overrides_its_preset(small, flags, expected):
    dcax("run", small[0], "--out", OUT, *flags.split())
    assert expected.items() <= results(OUT)[1]["settings"].items()


def test_read_options_and_the_contact_rule_take_effect(small):
    reading = ["--column-range", "3-32", "--reference", "s7", "--max-row-gaps", "0"]
    rule = ["--cutoff", "6", "--min-separation", "2"]
    dcax("run", small[0], "--structure", small[1], "--out", OUT, *reading, *rule)
    pairs, summary = results(OUT)
    assert (summary["columns"], summary["reference"]) == (30, "s7")
    assert summary["dropped_rows"]["over 0% gaps"] > 0
    known = pairs.dropna(subset="distance")
    assert (known["contact"] == (known["distance"] < 6)).all()
    assert (pairs["rank"].isna() == (pairs.j - pairs.i < 2)).all()


def test_the_separation_filter_spares_a_pair_between_chains(small):
    dcax("run", small[0], "--split", 20, "--method", "mf", "--out", OUT)
    ranks = results(OUT)[0].set_index(["i", "j"])["rank"]
    assert ranks[20, 21] > 0
    assert np.isnan(ranks[19, 20])


def test_imported_scores_are_judged_and_pairs_without_one_come_last(small):
    Path("theirs.csv").write_text("1,20,0.5\n2,30,0.75\n3,36,-0.25\n")
    flags = ["--structure", small[1], "--import-scores", "theirs.csv", "--export", "report,run"]
    dcax("run", small[0], "--out", OUT, *flags)
    pairs, summary = results(OUT)
    assert len(pairs) == 36 * 35 // 2
    assert pairs[["i", "j", "score"]][:3].to_numpy().tolist() == [
        [2, 30, 0.75],
        [1, 20, 0.5],
        [3, 36, -0.25],
    ]
    assert pairs["score"][3:].isna().all()
    assert summary["imported"]["name"] == load_run(OUT / "run.dcax").label == "theirs.csv"
    assert "fits nothing" in refusal("run", small[0], "--out", OUT, *flags, "--tight")


def test_every_export_is_written_and_the_run_reopens(small):
    flags = [word for name in OPTIONAL for word in ("--export", name)]
    dcax("run", small[0], "--structure", small[1], "--out", OUT, "--top", 50, *flags)
    for output in OPTIONAL.values():
        assert (OUT / output.filename).stat().st_size > 100
    ranked = results(OUT)[0].dropna(subset="rank")
    reopened = load_run(OUT / "run.dcax").pairs()
    for column in ("i", "j", "score", "distance"):
        np.testing.assert_allclose(reopened[column], ranked[column], rtol=1e-5)
    causes = pd.read_csv(OUT / "causes.csv")
    assert len(causes) == 50
    assert (causes["cause"].notna() == (causes["distance"] >= 8.5)).all()


def test_the_help_lists_every_export():
    assert set(RUN_EXPORTS.split(", ")) == {*OPTIONAL, "svg", "png"}


@pytest.mark.browser
def test_figures_are_written_as_images(small):
    program("chromium", "chromium-browser", "google-chrome")
    dcax("run", small[0], "--structure", small[1], "--out", OUT, "--export", "svg,png")
    for name in ("contact_map", "circle_plot", "score_distance", "tp_rates", "causes"):
        assert (OUT / f"{name}.png").read_bytes().startswith(b"\x89PNG")
    assert "distance (Å)" in (OUT / "score_distance.svg").read_text(encoding="utf-8")


def test_other_files_are_kept_and_older_exports_are_pointed_out(small):
    dcax("run", small[0], "--out", OUT, "--export", "run")
    (OUT / "notes.txt").write_text("mine")
    err = dcax("run", small[0], "--out", OUT, "--method", "mf").err
    assert (OUT / "notes.txt").read_text() == "mine"
    assert results(OUT)[1]["settings"]["method"] == "mf"
    assert "not from this run: run.dcax" in err


def test_inspect_agrees_with_run(small):
    inputs = [small[0], "--structure", small[1]]
    inspected = json.loads(dcax("inspect", *inputs, "--json").out)
    dcax("run", *inputs, "--out", OUT)
    summary = results(OUT)[1]
    same = {key for key in summary if inspected.get(key, ...) == summary[key]}
    assert same >= {"sequences_read", "sequences", "columns", "b_eff", "mapped_columns", "warnings"}
