"""Bad input ends in one message, and leaves nothing behind."""

import errno
import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from dca_core.io.examples import EXAMPLES
from tests.cli.command import dcax, read_until, refusal, start


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("-x 1.5", "x is 1.5"),
        ("-x nan", "x is nan"),
        ("--lambda-j -1", "lambda_J is -1"),
        ("--method bm", "'bm' is not one of"),
        ("--threads 0", "--threads"),
        ("--cutoff 0", "cutoff is 0"),
        ("--column-range five", "such as 1-87"),
        ("--column-range 30-90", "90"),
        ("--split 36", "36"),
        ("--reference nobody", "nobody"),
        ("--export pdf", "must be one of: report"),
        ("--chain A", "Add --structure"),
        ("--structure absent.pdb", "absent.pdb"),
        ("--structure 3QL0.pdb.gz --chain Z", "no chain Z"),
        ("--structure 3QL0.pdb.gz --map-through 9999", "--map-through is 9999"),
        (f"--structure {'x' * 300}", "too long"),
        ("--structure small.fasta", "small.fasta"),
        ("--method mf --gaps-missing", "not of mfDCA"),
        ("--unheard-of", "--unheard-of"),
    ],
)
def test_a_bad_option_is_refused_before_the_fit(small, flags, message, monkeypatch):
    monkeypatch.delattr("dca_core.analysis.pipeline.Pipeline.fit")
    assert message in refusal("run", small[0], "--out", "new/out", *flags.split())
    assert not Path("new").exists()


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("one_short_row.fasta", "seq7"),
        ("not_aligned.fasta", "not aligned"),
        ("one_sequence.fasta", "homologues"),
        ("cut_short.fasta.gz", "incomplete"),
        ("saved_error_page.sto", "web page"),
        ("too_long.fasta", "columns"),
        ("absent.fasta", "absent.fasta"),
        ("run.dcax", "saved run"),
        (".", "directory"),
    ],
)
def test_a_bad_alignment_is_refused(data, tmp_path, name, message):
    assert message in refusal("run", data / "cases" / name, "--out", tmp_path / "out")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["one_sequence.fasta", "too_long.fasta"])
def test_inspect_describes_an_alignment_that_cannot_be_fitted(data, tmp_path, name):
    found = json.loads(dcax("inspect", data / "cases" / name, "--json").out)
    reason = refusal("run", data / "cases" / name, "--out", tmp_path)
    assert any(warning[:30] == reason[:30] for warning in found["warnings"])


@pytest.mark.parametrize("out", ["small.fasta", "small.fasta/below", "taken", "x" * 300])
def test_an_unusable_folder_is_refused_before_anything_is_read(small, out):
    Path("taken/pairs.csv").mkdir(parents=True)
    assert out in refusal("run", "absent.fasta", "--out", out)


def test_a_score_that_the_method_cannot_give_leaves_nothing(small):
    flags = ["--method", "mf", "--score", "probability"]
    assert "probability" in refusal("run", small[0], "--out", "out", *flags)
    assert not Path("out").exists()


def test_a_full_disk_leaves_earlier_results_and_no_new_folder(small, monkeypatch):
    dcax("run", small[0], "--out", "old")
    before = {path: path.read_bytes() for path in Path("old").iterdir()}
    write = Path.write_bytes

    def full_at_the_second_file(path, data):
        if path.name == "summary.json":
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, data)

    monkeypatch.setattr(Path, "write_bytes", full_at_the_second_file)
    for out in ("old", "new/out"):
        assert "No space left" in refusal("run", small[0], "--out", out, "--method", "mf")
    assert {path: path.read_bytes() for path in Path("old").iterdir()} == before
    assert not Path("new").exists()


def test_users_text_is_neither_markup_nor_terminal_codes(small):
    name = "[bold red]:smile:[/x]\x1b[2J\x07"
    path = Path(small[0])
    path.write_text(path.read_text().replace(">s0\n", f">{name}\n"))
    shown = dcax("inspect", path).out + refusal("inspect", path, "--reference", name + "?")
    shown += refusal("inspect", path, name) + dcax("run", path, "--out", "[blue]\x1b[1m").err
    assert shown.count("[bold red]:smile:[/x]") >= 3
    assert "[blue]\\x1b[1m" in shown
    assert not {"\x1b", "\x07"} & set(shown)


def test_ctrl_c_during_a_fit_is_clean(tmp_path):
    flags = ["--lambda-j", "0", "--tight", "--threads", "2", "--out", tmp_path / "out"]
    with start("run", EXAMPLES["dhfr"].alignment, *flags) as process:
        read_until(process, "Fitting")
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=120)
    assert (process.returncode, out) == (130, "")
    assert err.removeprefix("Fitting...\n") == "Interrupted.\n"
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        ("--help", {"numpy", "pandas", "numba", "plotly", "streamlit"}),
        ("run --help", {"numpy", "pandas", "numba", "plotly", "streamlit"}),
        ("run small.fasta --method mf --out out --export run", {"plotly", "streamlit", "dask"}),
    ],
)
def test_only_what_is_needed_is_imported(small, arguments, unwanted):
    script = (
        "import sys; from dca_core.cli.main import exit_code; "
        "assert not exit_code(sys.argv[1:]); print(*sys.modules)"
    )
    words = [sys.executable, "-c", script, *arguments.split()]
    modules = subprocess.run(words, capture_output=True, text=True, check=True).stdout.split()
    assert "typer" in modules
    assert not unwanted & set(modules)
