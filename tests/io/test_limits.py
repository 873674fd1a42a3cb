import gzip
import subprocess
import sys

import numpy as np
import pytest

from dca_core.errors import TooLargeError
from dca_core.io import limits, source
from dca_core.io.alignments import read_alignment, rows
from dca_core.io.structures import read_structure

TEXT = b">a\nMKVLEF\n>b\nMRVLEF\n>c\nMRILEF\n"
CAPPED = """
import resource, sys
from dca_core.errors import TooLargeError
from dca_core.io.alignments import read_alignment
from dca_core.io.structures import read_structure
import psutil
cap = psutil.Process().memory_info().vms + (150 << 20)
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for read in (read_alignment, read_structure):
    try:
        read(sys.argv[1], max_bytes=int(sys.argv[2]))
    except TooLargeError as error:
        print(error)
"""


@pytest.mark.parametrize(
    ("line", "gibibytes", "max_bytes", "message"),
    [
        (b"AAAA", 8, limits.FILE_BYTES, "500 times its size"),
        (TEXT * 30 + b">d\n", 1, 250 * limits.MIB, "250 MiB"),
    ],
    ids=["ratio", "size"],
)
def test_a_file_that_unpacks_past_a_limit_is_refused_under_a_memory_cap(
    tmp_path, line, gibibytes, max_bytes, message
):
    member = gzip.compress(line * (4 * limits.MIB // len(line)))
    bomb = tmp_path / "bomb.gz"
    bomb.write_bytes(member * 256 * gibibytes)
    command = [sys.executable, "-c", CAPPED, bomb, str(max_bytes)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.stdout.count(f"unpacks to more than the limit of {message}") == 2, done.stderr


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [
        ("FILE_BYTES", 20, "larger than the limit"),
        ("ROWS", 2, "more rows than the limit of 2"),
        ("ROW_LETTERS", 5, "longer than the limit of 5"),
        ("COLUMNS", 5, "3 rows of 6 columns"),
        ("CELLS", 17, "3 rows of 6 columns"),
    ],
)
def test_each_limit_refuses(monkeypatch, limit, value, message):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(TooLargeError, match=message):
        read_alignment(TEXT)


def test_an_endless_line_is_refused():
    with pytest.raises(TooLargeError, match="A line is longer"):
        read_alignment(gzip.compress(b">a\n" + b"A" * (2 * limits.LINE_BYTES), 1))


@pytest.mark.parametrize("read", [read_alignment, read_structure])
def test_a_caller_can_lower_the_limit(read):
    with pytest.raises(TooLargeError, match="unpacks to more"):
        read(gzip.compress(TEXT * 1000), max_bytes=1000)


def test_a_streamed_and_packed_file_reads_like_a_small_one(data, monkeypatch):
    content = (data / "families/PF00014/PF00014.fasta").read_bytes().replace(b"\n", b"\r\n")
    whole = read_alignment(content)
    monkeypatch.setattr(source, "_CHUNK", 1001)
    monkeypatch.setattr(source, "_HELD_BYTES", 5000)
    monkeypatch.setattr(rows, "_BATCH_BYTES", 3000)
    streamed = read_alignment(gzip.compress(content, 1))
    assert streamed.names == whole.names
    assert np.array_equal(streamed.states, whole.states)
