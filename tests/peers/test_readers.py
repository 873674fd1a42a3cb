"""Other programs read our files. They run as subprocesses, outside our environment."""

import json
import os
import subprocess

import numpy as np
import pytest

from dca_core.analysis.pipeline import Pipeline
from dca_core.io.alignments import read_alignment
from dca_core.io.examples import EXAMPLES
from dca_core.io.exports import EXPORTS
from dca_core.io.imports import import_scores
from dca_core.io.structures import read_structure
from dca_core.structure.mapping import map_structure
from dca_core.types.alignment import ReadOptions
from dca_core.types.settings import ContactRule, Settings
from tests.needs import ROOT, missing, program

pytestmark = pytest.mark.peers

EVCOUPLINGS = """
import json, sys
from evcouplings.couplings import CouplingsModel
from evcouplings.couplings.pairs import read_raw_ec_file
model = CouplingsModel("parameters.model")
model.ecs.to_csv("theirs.csv", index=False)
print(json.dumps({
    "cn": model.cn_scores.tolist(),
    "mi": model.mi_scores_raw.tolist(),
    "numbers": model.index_list.tolist(),
    "sequence": "".join(model.seq()),
    "b_eff": float(model.N_eff),
    "kind": type(model).__name__,
    "best": read_raw_ec_file("couplings.txt").iloc[0][["i", "j"]].tolist(),
}, default=int))
"""
CONKIT = """
import json, conkit.io
files = {"casprr": "contacts.rr", "ccmpred": "scores.mat"}
maps = {kind: conkit.io.read(name, kind).top_map for kind, name in files.items()}
conkit.io.write("theirs.rr", "casprr", maps["casprr"])
print(json.dumps({
    "sequence": maps["casprr"].sequence.seq,
    **{kind: [[int(c.res1_seq), int(c.res2_seq), float(c.raw_score)] for c in found]
       for kind, found in maps.items()},
}))
"""
PYMOL_REPORT = """
import json
from pymol import cmd
drawn = {}
for name in cmd.get_names_of_type("object:measurement"):
    entry = cmd.get_session(name, partial=1)["names"][0]
    drawn[name] = entry[5][2][0][1]
print("DRAWN", json.dumps(drawn))
"""


def call(command, folder, **options):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def peer(script, folder):
    python = ROOT / ".venv-peers/bin/python"
    if not (ROOT / ".venv-peers/installed").exists():
        missing("EVcouplings and ConKit (run tests/peers/install.sh)")
    return json.loads(call([python, "-c", script], folder))


def export(run, folder, *keys, ranking=None):
    for key in keys:
        (folder / EXPORTS[key].filename).write_bytes(EXPORTS[key].write(run, ranking))


def fit(method):
    alignment = read_alignment(EXAMPLES["dhfr"].alignment, ReadOptions(column_range=(11, 40)))
    return Pipeline(alignment).fit(Settings.from_preset(method=method, score="cn"))


@pytest.mark.parametrize(
    ("method", "kind"), [("plm", "CouplingsModel"), ("mf", "MeanFieldCouplingsModel")]
)
def test_evcouplings_gets_our_scores_from_our_model(tmp_path, method, kind):
    run = fit(method)
    export(run, tmp_path, "model", "plmc")
    theirs = peer(EVCOUPLINGS, tmp_path)
    assert np.abs(theirs["cn"] - run.scores("cn")).max() < 1e-4
    assert np.abs(theirs["mi"] - run.scores("mi")).max() < 1e-4
    assert theirs["numbers"] == list(range(11, 41))
    assert (theirs["sequence"], theirs["kind"]) == (run.alignment.reference_sequence, kind)
    assert theirs["b_eff"] == pytest.approx(run.b_eff)
    best = run.ranking(rule=ContactRule(min_separation=1))
    assert theirs["best"] == [best.i[0] + 11, best.j[0] + 11]
    back = import_scores(tmp_path / "theirs.csv", run.alignment)
    assert np.abs(back.scores() - run.scores("cn")).max() < 1e-4


def test_conkit_reads_our_rr_and_our_matrix(tmp_path):
    run = fit("mf")
    export(run, tmp_path, "rr", "ccmpred")
    theirs, ranking = peer(CONKIT, tmp_path), run.ranking()
    ours = np.column_stack([ranking.i + 1, ranking.j + 1]).tolist()
    assert theirs["sequence"] == run.alignment.reference_sequence
    assert [row[:2] for row in theirs["casprr"]] == ours
    by_score = sorted(theirs["ccmpred"], key=lambda row: -row[2])
    assert [[i, j] for i, j, _ in by_score if j - i > 4][:100] == ours[:100]
    back = import_scores(tmp_path / "theirs.rr", run.alignment).ranking()
    assert np.array_equal([back.i[:30], back.j[:30]], [ranking.i[:30], ranking.j[:30]])


@pytest.mark.parametrize(
    "name",
    [
        "formats/altloc_icode_1orc.pdb",
        "formats/icode_1GBT.cif",
        "formats/negative_1o1z.pdb",
        "formats/multiletter_chains_7z9t.cif.gz",
        "formats/nmr_2OFG.cif",
        "psicov/1aapA.pdb.gz",
        "families/RF00162/2gis.pdb.gz",
    ],
)
def test_pymol_draws_the_right_residues(data, tmp_path, name):
    """Each residue is joined to the fifth after it, so every one of them must be found."""
    structure = read_structure(data / name)
    (tmp_path / structure.name).symlink_to(data / name)
    chain = structure.chains[-1]
    alignment = read_alignment(chain.sequence.encode())
    pairs = "".join(f"{k},{k + 5},1\n" for k in range(1, alignment.n_columns - 4))
    run = import_scores(pairs.encode(), alignment)
    run = run.with_mapping(map_structure(alignment, structure, chains=[chain.name]))
    export(run, tmp_path, "pymol")
    (tmp_path / "report.py").write_text(PYMOL_REPORT)
    # Debian's launcher runs the first python3 on PATH, which must be the system's.
    environment = {"PATH": os.defpath, "HOME": str(tmp_path)}
    output = call([program("pymol"), "-cq", "contacts.pml", "report.py"], tmp_path, env=environment)
    assert "Error" not in output
    drawn = json.loads(output.rpartition("DRAWN")[2])
    points, ranking = chain.atom("C1'" if alignment.q == 5 else "CA"), run.ranking()
    for group, which in (("dca_true", ranking.true), ("dca_false", ranking.false)):
        ends = np.reshape(drawn.get(group, []), (-1, 1, 3))
        found = np.linalg.norm(ends - points, axis=2)
        assert (found.min(axis=1) < 0.01).all()
        assert sorted(np.sort(found.argmin(axis=1).reshape(-1, 2)).tolist()) == sorted(
            np.column_stack([ranking.i[which], ranking.j[which]]).tolist()
        )
