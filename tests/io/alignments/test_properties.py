"""Any alignment reads back from any format, and no damage gives anything but `InputError`."""

import gzip

import numpy as np
import pytest

from dca_core.errors import InputError
from dca_core.io.alignments import read_alignment
from dca_core.types.alignment import ReadOptions
from dca_core.types.alphabet import PROTEIN, RNA
from tests.io.alignments.writers import WRITERS
from tests.io.damage import RESAVED, damaged


def random_rows(rng):
    alphabet = (PROTEIN, RNA)[rng.integers(2)]
    shape = rng.choice([1, 2, 3, 7, 30]), rng.choice([12, 20, 49, 50, 60, 61, 130])
    states = rng.integers(1, alphabet.q, shape) * (rng.random(shape) > rng.choice([0, 0.3]))
    pattern = rng.choice(["s{}", "seq_{:06}", "P{}/1-9", "{}"])
    return [(pattern.format(k), alphabet.decode(row)) for k, row in enumerate(states, 1)], alphabet


@pytest.mark.parametrize("format", WRITERS)
def test_an_alignment_reads_back_the_same(format):
    for seed in range(90):
        rows, alphabet = random_rows(np.random.default_rng(seed))
        how = list(RESAVED)[seed % len(RESAVED)]
        alignment = read_alignment(RESAVED[how](WRITERS[format](rows)), name=f"{seed} {how}")
        assert alignment.alphabet == alphabet, alignment
        assert list(map(alphabet.decode, alignment.states)) == [row for _, row in rows], alignment
        if format != "lines":
            assert list(alignment.names) == [name for name, _ in rows], alignment


@pytest.mark.parametrize("format", [*WRITERS, "colabfold", "gzip", "zip", "xz", "bzip2"])
def test_a_damaged_file_is_read_or_refused(format):
    refused = 0
    for seed in range(200):
        rng = np.random.default_rng(seed)
        rows, _ = random_rows(rng)
        content = WRITERS.get(format, WRITERS["a3m"])(rows).encode()
        if format == "colabfold":
            content = b"#5,7\t1,1\n" + content + b"\0" + content.replace(b"A", b"C")
        elif format not in WRITERS:
            content = RESAVED[format](content.decode())
        try:
            alignment = read_alignment(damaged(content, rng), ReadOptions(columns="all"))
        except InputError:
            refused += 1
        else:
            assert alignment.states.max() < alignment.q
            assert sum(alignment.chain_lengths) == len(alignment.reference_numbers)
    assert refused > 50


@pytest.mark.parametrize("format", [name for name in WRITERS if "lines" not in name])
def test_a_file_cut_within_a_row_is_never_read_silently(format):
    states = np.random.default_rng(0).integers(1, 21, (5, 130))
    rows = [(f"s{k}", PROTEIN.decode(row)) for k, row in enumerate(states)]
    text = WRITERS[format](rows)
    with pytest.raises(InputError):
        read_alignment(text[: text.rindex(rows[-1][1][-3:])].encode())


def test_gzip_members_are_joined():
    content = gzip.compress(b">a\nMKVL\n") + gzip.compress(b">b\nMRVL\n")
    assert read_alignment(content).names == ("a", "b")
