"""Does the stopping rule keep its promise? python -m tests.benchmarks.convergence

Each default fit is compared with a `tight` one that goes on from it.
"""

import argparse
from dataclasses import replace

import numpy as np

import dca_core as dca
from tests.benchmarks.families import family, psicov_names, score_error, table

CASES = {
    "paper": dca.Settings(),
    "accurate": dca.Settings.from_preset("accurate"),
    "λ_J 0.001": dca.Settings(lambda_j=0.001),
    "λ_J 0.1": dca.Settings(lambda_j=0.1),
    "λ_J 1": dca.Settings(lambda_j=1),
    "asymmetric": dca.Settings(method="plm-asym"),
}
SCORES = {
    "CN": ("cn", True),
    "CN without gaps": ("cn", False),
    "FN": ("fn", True),
    "DI": ("di", True),
}


def errors(alignment, settings):
    pipeline = dca.Pipeline(alignment)
    run = pipeline.fit(settings)
    optimum = pipeline.fit(replace(settings, tight=True))
    if not (run.converged and optimum.converged):
        raise SystemExit(f"{alignment.name} did not converge with {settings.label}")
    return [
        score_error(*(fit.scores(score, gap_score=gaps) for fit in (run, optimum)))
        for score, gaps in SCORES.values()
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    parser.add_argument("--every", type=int, default=1, help="take only every so-manyth family")
    options = parser.parse_args()
    alignments = [family(name) for name in psicov_names()[:: options.every]]
    row = table("Settings", "Families", *(f"{score}: median, worst" for score in SCORES))
    for case in options.cases or CASES:
        found = np.array([errors(alignment, CASES[case]) for alignment in alignments])
        row(case, len(found), *(f"{np.median(each):.2%}, {each.max():.2%}" for each in found.T))
