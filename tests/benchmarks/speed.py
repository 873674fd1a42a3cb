"""The figures of docs/performance.md: python -m tests.benchmarks.speed [SECTION ...]

Run it on an idle machine. The peers are taken from PATH.
"""

import argparse

from dca_core.analysis.pipeline import warm_up
from tests.benchmarks import internals, peers
from tests.benchmarks.families import FAMILIES

SECTIONS = {
    section.__name__: section
    for section in (
        *(peers.plmc, peers.ccmpred, peers.freecontact, peers.rna),
        *(internals.kernel, internals.refit, internals.scale, internals.instructions),
    )
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument("--families", nargs="+", default=list(FAMILIES), choices=FAMILIES)
    parser.add_argument(
        "--trust-iterations",
        action="store_true",
        help="check that plmc's listed iterations suffice, but not that one fewer fails",
    )
    options = parser.parse_args()
    warm_up()
    for name in options.sections or SECTIONS:
        SECTIONS[name](options)
