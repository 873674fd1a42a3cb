import signal

import pandas as pd
import pytest

from tests.cli.command import attempt, dcax, read_until, refusal, start
from tests.study.families import HEADER, write_manifest


def test_it_writes_the_table_and_the_report_and_names_what_failed(tmp_path):
    path = write_manifest(tmp_path, 2, "=SUM(A1),absent.fasta,3QL0.pdb.gz\n")
    flags = ["--compare", "preset=accurate", "-x", "0.8", "--no-scan"]
    ended = dcax("study", path, "--out", tmp_path / "out", *flags)
    table = pd.read_csv(tmp_path / "out" / "study.csv")
    assert ended.out == ""
    assert "Warning: =SUM(A1) failed. The alignment absent.fasta" in ended.err
    assert table["name"].tolist() == ["f0"] * 5 + ["f1"] * 5 + ["'=SUM(A1)"]
    methods = ["mfDCA DI", "mfDCA CDI", "mfDCA CN", "plmDCA CN", "plmDCA CN + chemistry accurate"]
    assert table["variant"][:5].tolist() == methods
    assert table["pseudocount"][:3].tolist() == [1, 1, 2.3]
    assert (table["x"][:4] == 0.8).all()
    report = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    mean = table.groupby("variant")["tp_rate_n"].mean()["plmDCA CN"]
    assert f"plmDCA CN {mean:.3f}" in report
    assert "=SUM(A1) is left out" in report


def test_ctrl_c_keeps_the_finished_families_for_the_next_time(tmp_path):
    path, out = write_manifest(tmp_path, 4), tmp_path / "out"
    with start("study", path, "--out", out) as process:
        read_until(process, "f0: N = 36")
        process.send_signal(signal.SIGINT)
        err = process.communicate(timeout=120)[1]
    assert process.returncode == 130
    assert "Traceback" not in err
    assert [entry.name for entry in out.iterdir()] == ["checkpoints"]
    lines = dcax("study", path, "--out", out).err.splitlines()
    earlier = [line.partition(":")[0] for line in lines if "(done earlier)" in line]
    assert "f0" in earlier
    assert "f3" not in earlier
    dcax("study", path, "--out", tmp_path / "whole")
    assert (out / "study.csv").read_bytes() == (tmp_path / "whole" / "study.csv").read_bytes()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "a,no.fasta,no.pdb\n", "No family"),
        ("name,file\na,b\n", "alignment"),
        ("", "empty"),
    ],
)
def test_a_study_that_gives_nothing_leaves_nothing(tmp_path, text, message):
    (tmp_path / "m.csv").write_text(text)
    assert message in refusal("study", tmp_path / "m.csv", "--out", tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_the_manifest_is_never_replaced(tmp_path):
    path = write_manifest(tmp_path, 1).rename(tmp_path / "study.csv")
    assert "would replace" in refusal("study", path, "--out", tmp_path)


def test_a_bad_setting_is_refused_before_any_family_is_tried(tmp_path):
    ended = attempt("study", "examples", "--out", tmp_path, "--max-row-gaps", 7)
    assert ended.code == 1
    assert ended.err.startswith("Error: The gap limit")
