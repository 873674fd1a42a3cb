"""Time and memory of reading a Pfam-style Stockholm file, and of refusing an endless one.

python -m tests.benchmarks.reading [MEGABYTES ...]
"""

import gzip
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

WIDTH, MATCHES = 2000, 120
READ = """
import resource, sys, time
from dca_core.errors import InputError
from dca_core.io.alignments import read_alignment
start = time.perf_counter()
try:
    outcome = "{} x {}".format(*read_alignment(sys.argv[1]).states.shape)
except InputError:
    outcome = "refused"
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, outcome)
"""


def write_family(path, megabytes):
    """94% of the columns are inserts, and 1% of their cells hold a letter."""
    rng = np.random.default_rng(0)
    matches = np.sort(rng.permutation(WIDTH)[:MATCHES])
    letters = np.frombuffer(b"ACDEFGHIKLMNPQRSTVWY", dtype=np.uint8)
    with path.open("wb") as file:
        file.write(b"# STOCKHOLM 1.0\n")
        for batch in range(megabytes // 2):
            rows = np.full((1000, WIDTH), ord("."), dtype=np.uint8)
            rows.flat[rng.integers(rows.size, size=rows.size // 100)] = ord("k")
            rows[:, matches] = rng.choice(letters, (1000, MATCHES))
            file.writelines(
                b"s%d_%d %s\n" % (batch, k, row.tobytes()) for k, row in enumerate(rows)
            )
        file.write(b"//\n")


def measure(path):
    """Seconds, peak MiB and the outcome, in a process of its own."""
    words = subprocess.check_output([sys.executable, "-c", READ, path], text=True).split(None, 2)
    return float(words[0]), int(words[1]) / 1024, words[2].strip()


def main(sizes):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "family.sto"
        for megabytes in sizes:
            write_family(path, megabytes)
            seconds, peak, outcome = measure(path)
            rate = 1000 * seconds / megabytes
            print(f"{megabytes} MB: {outcome}, {seconds:.2f} s, {rate:.1f} ms/MB, {peak:.0f} MiB")
        path.write_bytes(gzip.compress(b"A" * (1 << 24)) * 1024)
        seconds, peak, outcome = measure(path)
        print(f"gzip of 16 GiB: {outcome}, {seconds:.2f} s, {peak:.0f} MiB")


if __name__ == "__main__":
    main([int(size) for size in sys.argv[1:]] or [50, 100, 200, 1000])
