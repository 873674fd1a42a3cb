import numpy as np
import pandas as pd
import pytest

from dca_core.errors import InputError
from dca_core.io.atomic import open_atomically, write_atomically
from dca_core.io.tables import csv_text, read_table
from tests.io.damage import RESAVED, damaged

CLEAN = "mutant,fitness\nA42G,-0.5\nA42G:T50S,1.25\n"
DIALECTS = [
    "mutant;fitness\nA42G;-0,5\nA42G:T50S;1,25\n",
    "sep=;\nmutant;fitness;;\nA42G;−0.5;;\n;;;\nA42G:T50S;1.25;;\n",
    'Results, 2015,\n,\n"Mutant" ,"fitness"\n A42G , "-0,5"\nA42G:T50S,"1,25"\n',
    "# mutant\tfitness\nA42G\t(0.5)\n# a note\nA42G:T50S\t１.２５\n",
    ",mutant,fitness\n,A42G,0.5-\n,mutant,fitness\n,A42G:T50S,1.25\n",
]


@pytest.mark.parametrize(
    "content", [*(text.encode() for text in DIALECTS), *(save(CLEAN) for save in RESAVED.values())]
)
def test_a_resaved_table_reads_the_same(content):
    assert csv_text(read_table(content, required=["mutant"])) == CLEAN


def test_rows_are_indexed_by_their_line_and_text_keeps_its_commas():
    frame = read_table(b'Title\n\nmutant,note\n"A1G,C2T",NA\n\nA3G\n')
    assert frame.to_dict("index") == {
        4: {"mutant": "A1G,C2T", "note": "NA"},
        6: {"mutant": "A3G", "note": ""},
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("variant,fitness\nA42G,1\n", "No header row names the column mutant"),
        ("mutant,fitness\nA42G,0,5\n", "Line 2 has 3 cells"),
        ("mutant,Mutant\nA42G,A1G\n", "Two columns are named mutant"),
    ],
)
def test_refusal_names_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        read_table(text.encode(), required=["mutant"])


def test_a_damaged_table_is_read_or_refused():
    outcomes = set()
    for seed in range(200):
        content = damaged(DIALECTS[seed % len(DIALECTS)].encode(), np.random.default_rng(seed))
        try:
            outcomes.add("mutant" in read_table(content, required=["mutant"]))
        except InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


def test_formulas_are_written_as_text_and_numbers_as_numbers():
    frame = pd.DataFrame({"=name": ["=1+2", "@x", "-0.5", "-A1", None], "x": [-1, 2, 3, 4, 5]})
    assert csv_text(frame) == "'=name,x\n'=1+2,-1\n'@x,2\n-0.5,3\n'-A1,4\n,5\n"
    assert frame.iloc[0, 0] == "=1+2"


def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path):
    path = tmp_path / "new" / "pairs.csv"
    write_atomically(path, b"old")
    with pytest.raises(KeyboardInterrupt), open_atomically(path):
        raise KeyboardInterrupt
    with pytest.raises(InputError, match="cannot be written"):
        write_atomically(path / "below a file", b"new")
    assert [(file.name, file.read_bytes()) for file in path.parent.iterdir()] == [
        ("pairs.csv", b"old")
    ]
