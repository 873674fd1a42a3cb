"""Does the stopping rule keep its promise? python -m tests.benchmarks.convergence

Each default fit is compared with a `tight` one that goes on from it.
"""

import argparse
import copy
import sys
from dataclasses import replace

import numpy as np

import dca_core as dca
from tests.benchmarks.families import family, psicov_names, score_error, table

_SCAN = [dca.Settings(lambda_j=each) for each in (0.01, 0.02, 0.04)]
CASES = {
    "paper": [dca.Settings()],
    "accurate": [dca.Settings.from_preset("accurate")],
    "λ_J 0.001": [dca.Settings(lambda_j=0.001)],
    "λ_J 0.1": [dca.Settings(lambda_j=0.1)],
    "λ_J 1": [dca.Settings(lambda_j=1)],
    "refit, λ_J 0.005": [dca.Settings(), dca.Settings(lambda_j=0.005)],
    "refit, λ_J 0.02": _SCAN[:2],
    "refit, along a scan": _SCAN,
    "refit, λ_h 0.02": [dca.Settings(), dca.Settings(lambda_h=0.02)],
    "refit, x 0.8": [dca.Settings(), dca.Settings(x=0.8)],
    "scored by DI": [dca.Settings(score="di")],
    "asymmetric": [dca.Settings(method="plm-asym")],
}
"""The last fit of each is judged."""
SCORES = {
    "Its own score": (None, None),
    "CN without gaps": ("cn", False),
    "CN + chemistry": ("cn-chem", False),
    "FN": ("fn", True),
}


def errors(alignment, case, fitted):
    """`fitted` holds the pipeline and its run after each series of fits, to be used again."""
    series = tuple(CASES[case])
    for k in range(1, len(series) + 1):
        if series[:k] not in fitted:
            pipeline = copy.deepcopy(fitted[series[: k - 1]][0])
            fitted[series[:k]] = pipeline, pipeline.fit(series[k - 1])
    pipeline, run = fitted[series]
    optimum = copy.deepcopy(pipeline).fit(replace(run.settings, tight=True))
    if not (run.converged and optimum.converged):
        raise SystemExit(f"{alignment.name} did not converge with {run.settings.label}")
    return [
        score_error(*(fit.scores(score, gap_score=gaps) for fit in (run, optimum)))
        for score, gaps in SCORES.values()
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    parser.add_argument("--every", type=int, default=1, help="take only every so-manyth family")
    options = parser.parse_args()
    found = {case: [] for case in options.cases or CASES}
    for name in psicov_names()[:: options.every]:
        alignment = family(name)
        fitted = {(): (dca.Pipeline(alignment), None)}
        for case, rows in found.items():
            rows.append(errors(alignment, case, fitted))
        print(name, *(f"{max(rows[-1]):.2%}" for rows in found.values()), file=sys.stderr)
    row = table("Settings", "Families", *(f"{score}: median, worst" for score in SCORES))
    for case, rows in found.items():
        row(
            case, len(rows), *(f"{np.median(e):.2%}, {max(e):.2%}" for e in zip(*rows, strict=True))
        )
