import numpy as np
import pytest

from dca_core.errors import InputError
from dca_core.io.mutants import measurements, read_mutants, with_effects

SAVED = {
    "plain": b"mutant,fitness\nA1G,-0.5\nA1G:C2D,1.25\n",
    "Excel, UTF-8": b"\xef\xbb\xbfMutant,fitness,,\r\nA1G,-0.5,,\r\nA1G:C2D,1.25,,\r\n,,,\r\n",
    "Excel, German": b"sep=;\r\nmutant;fitness\r\nA1G;-0,5\r\nA1G:C2D;1,25\r\n",
    "Excel, Unicode text": "mutant\tfitness\r\nA1G\t−0.5\r\nA1G:C2D\t1.25\r\n".encode("utf-16"),
    "quoted, with a title": b'My scan\n\n"mutant","fitness"\n"A1G ","-0.5"\n"A1G:C2D","1.25"',
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_a_table_reads_the_same_however_it_was_saved(content):
    table = read_mutants(content)
    assert table["mutant"].tolist() == ["A1G", "A1G:C2D"]
    assert {name: v.tolist() for name, v in measurements(table).items()} == {
        "fitness": [-0.5, 1.25]
    }


def test_measurements_are_the_columns_of_numbers():
    table = read_mutants(
        b"mutant,note,kcat,yield,empty\n"
        b"A1G,new,NA,5%,\nA1C,old,#N/A,inf,\nA1D,3,2e1,7%,\nA1E,old,,9%,\n"
    )
    found = measurements(table)
    assert list(found) == ["kcat", "yield"]
    np.testing.assert_array_equal(found["kcat"], [np.nan, np.nan, 20, np.nan])
    np.testing.assert_array_equal(found["yield"], [5, np.nan, 7, 9])


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"variant,fitness\nA1G,1\n", "column mutant"), (b"mutant,fitness\n", "mutant is empty")],
)
def test_a_table_without_mutants_is_refused(content, message):
    with pytest.raises(InputError, match=f"scan.csv: .*{message}"):
        read_mutants(content, name="scan.csv")


def test_the_users_own_effects_are_kept_beside_ours():
    table = read_mutants(b"mutant,effect\nA1G,mild\nA1C,severe\n")
    twice = with_effects(with_effects(table, np.array([1.0, 2])), np.array([3.0, 4]))
    assert twice.iloc[1].tolist() == ["A1C", "severe", 2, 4]
    assert twice.columns.is_unique
