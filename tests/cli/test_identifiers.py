"""Identifiers in place of paths, against a server on loopback."""

import gzip
from pathlib import Path

import gemmi
import pandas as pd
import pytest

from tests.cli.command import dcax, refusal, results
from tests.io.mirror import Reply, serve_mirror

PFAM = "/www.ebi.ac.uk/interpro/api/entry/pfam/PF00014/?annotation=alignment:full"
PDB = "/files.rcsb.org/download/5pti.cif.gz"


@pytest.fixture
def mirror(small, monkeypatch, tmp_path):
    """It serves the small family under the identifiers PF00014 and 5PTI, and nothing else."""
    rows = Path(small[0]).read_text().split(">")[1:]
    stockholm = "\n".join(["# STOCKHOLM 1.0", *(" ".join(row.split()) for row in rows), "//\n"])
    mmcif = gemmi.read_structure(small[1]).make_mmcif_document().as_string()
    with serve_mirror(monkeypatch, tmp_path) as server:
        for address, text in ((PFAM, stockholm), (PDB, mmcif)):
            server.replies[address] = [Reply(gzip.compress(text.encode()))]
        yield server


def test_run_downloads_once_and_gives_what_the_files_give(small, mirror):
    dcax("run", small[0], "--structure", small[1], "--out", "files")
    for _ in range(2):
        dcax("run", "PF00014", "--structure", "5PTI", "--out", "ids", "--export", "report")
    assert mirror.requests == [PFAM, PDB]
    pd.testing.assert_frame_equal(results(Path("ids"))[0], results(Path("files"))[0])
    assert "dcax run PF00014 --structure 5PTI" in Path("ids/report.html").read_text("utf-8")


def test_a_file_wins_over_an_identifier(small, mirror):
    Path(small[0]).rename("PF00014")
    assert "N = 36" in dcax("inspect", "PF00014").out
    assert mirror.requests == []


def test_a_failed_download_costs_no_fit(small, mirror, monkeypatch):
    monkeypatch.delattr("dca_core.analysis.pipeline.Pipeline.fit")
    assert "9zzz" in refusal("run", small[0], "--structure", "9ZZZ", "--out", "out")
    assert not Path("out").exists()


def test_a_shipped_manifest_is_downloaded_and_goes_on_past_missing_entries(mirror):
    dcax("study", "paper-table-1", "--out", "out", "--no-scan")
    table = pd.read_csv("out/study.csv")
    assert table["name"].nunique() == 17
    assert table[table["error"].isna()]["name"].tolist() == ["PF00014"] * 4
    assert table["error"].dropna().str.contains("The PDB has no entry").all()
