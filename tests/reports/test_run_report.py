import html
import re
import shlex
from pathlib import Path

import numpy as np
import pytest

import dca_core
from dca_core.reports.run_report import run_report
from dca_core.types.settings import ContactRule
from tests.cli.command import dcax, results
from tests.study.families import write_family


@pytest.fixture
def family(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my data").mkdir()
    return [f"my data/{name}" for name in write_family(Path("my data"), "it's $HOME")]


def repeat(report):
    """Give the report's command, which writes to the folder `repeat`."""
    words = shlex.split(html.unescape(re.search("<pre><code>(.*?)</code>", report)[1]))
    assert words[0] == "dcax"
    dcax(*words[1:])
    return words


@pytest.mark.parametrize(
    "flags",
    [
        "",
        "--preset accurate",
        "--preset accurate --gap-score --gap-state --lambda-h 0.1234567891 --tight",
        "--method plm-asym --no-gap-score --gaps-missing -x 0.75 --lambda-j 0.03",
        "--method mf --score cn --pseudocount 1 --cutoff 6 --atoms cb --min-separation 3",
        "--method mf --columns reference --reference s9 --column-range 2-35 --alphabet protein",
        "--method mf --max-row-gaps 0.1 --max-column-gaps 0.2 --split 18",
        "--method mf --chain A --map-through s200",
        "--import-scores theirs.csv",
    ],
)
def test_its_command_repeats_the_run(family, flags):
    Path("theirs.csv").write_text("1,20,0.5\n2,30,0.75\n3,36,0.25\n")
    inputs = [family[0], "--structure", family[1], *flags.split()]
    dcax("run", *inputs, "--out", "first", "--export", "report")
    repeat(Path("first/report.html").read_text(encoding="utf-8"))
    assert Path("repeat/pairs.csv").read_bytes() == Path("first/pairs.csv").read_bytes()
    first, again = results(Path("first"))[1], results(Path("repeat"))[1]
    assert first | {"seconds": None} == again | {"seconds": None}


def test_its_command_repeats_the_ranking_that_was_shown(family, monkeypatch):
    monkeypatch.chdir("my data")
    run = dca_core.run(*(Path(path).name for path in family), method="mf")
    ranking = run.ranking("fn", gap_score=False, rule=ContactRule(min_separation=9))
    repeat(run_report(run, ranking))
    again = results(Path("repeat"))[0].dropna(subset="rank")
    np.testing.assert_allclose(again["score"], ranking.scores, rtol=1e-5)


def test_it_gives_the_result_the_settings_and_the_versions(family):
    run = dca_core.run(*family, lambda_j=0.02)
    report, ranking = run_report(run, top=20), run.ranking()
    hits = ranking[~ranking.unknown][:20].true.sum()
    for text in (
        f"Contacts among the top 20 pairs: {hits} ",
        "λ_J = 0.02",
        f"dca-explorer {dca_core.__version__}",
        f"numpy {np.__version__}",
    ):
        assert text in report


def test_the_mutation_reports_command_repeats_its_table(family):
    run = dca_core.run(family[0], method="mf")
    sites = [label for label in run.alignment.reference_labels if label][:6]
    rows = "".join(f"{site}W,{k}\n" for k, site in enumerate(sites))
    Path("measured.csv").write_text(f"mutant,growth\n{rows}")
    inputs = [family[0], "--mutants", "measured.csv", "--preset", "accurate", "-x", "0.7"]
    dcax("mutate", *inputs, "--out", "first", "--export", "report")
    report = Path("first/mutants.html").read_text(encoding="utf-8")
    assert "correlation with growth" in report
    repeat(report)
    assert Path("repeat/mutants.csv").read_bytes() == Path("first/mutants.csv").read_bytes()
