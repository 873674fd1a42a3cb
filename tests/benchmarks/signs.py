"""How common each sign is on real families: python -m tests.benchmarks.signs

Prints the table of docs/false-positives.md: the top 1.5N pairs of each family, pooled.
"""

import pandas as pd

import dca_core
from tests.needs import shared_data

PFAM = [f"PF{number:05d}" for number in (13, 14, 18, 41, 46, 72, 76, 85, 111)]


def families():
    for name in PFAM:
        folder = shared_data() / "families" / name
        yield next(folder.glob("*.fasta*")), next(folder.glob("*.pdb*"))
    for example in dca_core.EXAMPLES.values():
        yield example.alignment, example.structure


def pooled(method):
    summaries, sizes = [], pd.Series({"false": 0, "true": 0})
    for alignment, structure in families():
        run = dca_core.run(alignment, structure, method=method)
        diagnosis = dca_core.diagnose(run, top=int(1.5 * run.alignment.n_columns))
        summaries.append(diagnosis.summary())
        sizes += [diagnosis.predictions.false.sum(), diagnosis.predictions.true.sum()]
    by_cause = pd.concat(summaries).groupby("cause", sort=False)
    shares = by_cause[["false", "true"]].sum() / sizes
    print(f"{method}: {len(summaries)} families, {sizes['false']} false, {sizes['true']} true")
    print((100 * shares.assign(background=by_cause["background_share"].mean())).round())


if __name__ == "__main__":
    pooled("plm")
    pooled("mf")
