from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from dca_core.io.alignments import read_alignment
from dca_core.io.runfile import load_run
from tests.cli.command import dcax, refusal


@pytest.fixture
def sites(small):
    return [label for label in read_alignment(small[0]).reference_labels if label]


def energy(model, states):
    i, j = np.triu_indices(len(states), 1)
    couplings = model.couplings[np.arange(len(i)), states[i], states[j]]
    return model.fields[np.arange(len(states)), states].sum() + couplings.sum(dtype=float)


def test_effects_join_the_inputs_columns(small, sites):
    double = f"{sites[3]}W:{sites[20]}P"
    Path("table.csv").write_text(f"note;mutant\n=1+1;{double}\n007;A900G\n")
    ended = dcax("mutate", small[0], "--mutants", "table.csv", "--out", "out", "--export", "run")
    table = pd.read_csv("out/mutants.csv", dtype={"note": str})
    assert ended.out == ""
    assert list(table) == ["note", "mutant", "effect"]
    assert table["note"].tolist() == ["'=1+1", "007"]
    assert np.isnan(table["effect"][1])
    run = load_run("out/run.dcax")
    wild = run.alignment.states[run.alignment.reference]
    changed = wild.copy()
    for site, letter in ((sites[3], "W"), (sites[20], "P")):
        changed[run.alignment.reference_labels.index(site)] = run.alignment.alphabet.letters.index(
            letter
        )
    expected = energy(run.model, changed) - energy(run.model, wild)
    assert table["effect"][0] == pytest.approx(expected, abs=1e-3)


def test_a_wrong_wild_type_is_named_before_the_fit(small, sites, monkeypatch):
    monkeypatch.delattr("dca_core.analysis.pipeline.Pipeline.fit")
    wrong = f"{'C' if sites[3][0] != 'C' else 'A'}{sites[3][1:]}G"
    Path("table.csv").write_text(f"mutant\n{wrong}\n")
    assert wrong in refusal("mutate", small[0], "--mutants", "table.csv", "--out", "out")
    assert not Path("out").exists()


def test_the_input_table_is_never_replaced(small, sites):
    Path("mutants.csv").write_text(f"mutant\n{sites[3]}W\n")
    assert "would replace" in refusal("mutate", small[0], "--mutants", "mutants.csv", "--out", ".")
    assert Path("mutants.csv").read_text() == f"mutant\n{sites[3]}W\n"
