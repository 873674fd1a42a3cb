"""The figures of docs/accuracy.md: python -m tests.benchmarks.accuracy

With --train it also rewrites the coefficients of the score `probability`.
"""

import argparse
import json
import sys
from dataclasses import asdict

import numpy as np
from scipy import stats

import dca_core as dca
from dca_core.scoring.probability.regression import COEFFICIENTS
from dca_core.types.mapping import ChainMapping
from dca_core.types.settings import PRESETS
from tests.benchmarks.families import family, psicov_names, table, with_structure
from tests.benchmarks.training import Example, train
from tests.needs import DATA

FOLDS = 4
LONG_RANGE = dca.ContactRule(cutoff=8, atoms="cb", min_separation=24)
COMPARISONS = [
    ("mf, CN", "mf, DI"),
    ("paper", "mf, CN"),
    ("accurate", "paper"),
    ("accurate, CN, no gap score", "paper"),
    ("accurate", "accurate, CN, no gap score"),
    ("accurate, gaps missing", "accurate"),
    ("accurate, probability", "accurate"),
    ("paper, probability", "paper"),
]


def native(name):
    """In this set, column k is residue k."""
    structure = dca.read_structure(DATA / "psicov" / f"{name}.pdb.gz")
    chain = structure.chains[0]
    part = ChainMapping(chain=chain, residues=np.arange(len(chain.sequence)), row=0, identity=1)
    return dca.Mapping(structure=structure, parts=(part,))


def best_pairs(scores, separation, count):
    i, j = np.triu_indices(len(scores), separation)
    best = np.argsort(-scores[i, j], kind="stable")[:count]
    return i[best], j[best]


class Family:
    """Fits one family in every way, and keeps only the scores."""

    def __init__(self, name, seed):
        alignment, mapping = family(name), native(name)
        rng, self.n = np.random.default_rng(seed), alignment.n_columns
        count = int(self.n * rng.choice([0.5, 1, 2, 4]))
        rows = rng.permutation(alignment.n_sequences)[:count]
        pipelines = {
            "full": dca.Pipeline(alignment),
            "shallow": dca.Pipeline(dca.Alignment.from_states(alignment.states[rows])),
        }

        def fit(depth, preset="paper", **settings):
            return pipelines[depth].fit(
                dca.Settings.from_preset(preset, **settings), mapping=mapping
            )

        run = fit("full", method="mf")
        self._contacts = run.distances() < 8.5, run.distances("cb") < LONG_RANGE.cutoff
        self.scores, self.examples = {("full", "MI"): run.scores("mi")}, {}
        self.scores["full", "mf, DI"] = run.scores()
        self.scores["full", "mf, CDI"] = run.scores("cdi")
        self.scores["full", "mf, CN"] = fit("full", method="mf", score="cn").scores()
        self.scores["full", "mf, accurate"] = fit("full", "accurate", method="mf").scores()
        for depth in pipelines:
            for preset in PRESETS:
                run = fit(depth, preset)
                self.scores[depth, preset] = run.scores()
                evidence = run.score_book.evidence()
                self.scores[depth, f"{preset}, CN, no gap score"] = run.scores(
                    "cn", gap_score=False
                )
                self.examples[depth, preset] = Example(evidence, *self._contacts)
        self.scores["full", "accurate, gaps missing"] = fit(
            "full", "accurate", gaps_missing=True
        ).scores()

    def measures(self, key):
        """A and B."""
        scores, (heavy, cb) = self.scores[key], self._contacts
        return heavy[best_pairs(scores, 5, self.n)].mean(), cb[
            best_pairs(scores, 24, self.n // 2)
        ].mean()

    def forecast(self, key):
        """The probabilities of the top 2N pairs, and what came of them."""
        pairs = best_pairs(self.scores[key], 5, 2 * self.n)
        return self.scores[key][pairs], self._contacts[0][pairs]


def examples(families, preset):
    return [each.examples[depth, preset] for each in families for depth in ("full", "shallow")]


def cross_validate(families):
    for preset in PRESETS:
        for fold in range(FOLDS):
            seen = [each for k, each in enumerate(families) if k % FOLDS != fold]
            regression = train(examples(seen, preset))
            for each in families[fold::FOLDS]:
                for depth in ("full", "shallow"):
                    p = regression.probabilities(each.examples[depth, preset].evidence)
                    each.scores[depth, f"{preset}, probability"] = p


def interval(values, sign=""):
    """The mean, and the half width of its 95% interval over families."""
    half = stats.sem(values) * stats.t.ppf(0.975, len(values) - 1)
    return f"{np.mean(values):{sign}.3f} ± {half:.3f}"


def calibration_error(p, hits):
    """The expected calibration error over ten bins of equal width."""
    return np.abs(np.bincount((10 * p).astype(int).clip(0, 9), p - hits)).sum() / len(p)


def report(families):
    measures = {
        key: np.array([each.measures(key) for each in families]) for key in families[0].scores
    }
    row = table("Alignments", "Method", "A", "B")
    for key, values in sorted(
        measures.items(), key=lambda item: (item[0][0], item[1][:, 0].mean())
    ):
        row(*key, *map(interval, values.T))
    row = table("Gain of", "Over", "A", "B")
    for better, worse in COMPARISONS:
        gains = measures["full", better] - measures["full", worse]
        row(better, worse, *(interval(gain, "+") for gain in gains.T))
    row = table(
        "Alignments",
        "Preset",
        "Median B_eff/N",
        "Pooled",
        "A family's own",
        "By chance",
        "A family's mean",
    )
    rng = np.random.default_rng(0)
    for depth, preset in families[0].examples:
        forecasts = [each.forecast((depth, f"{preset}, probability")) for each in families]
        depths = [each.examples[depth, preset].evidence.b_eff / each.n for each in families]
        row(
            *(depth, preset, f"{np.median(depths):.1f}"),
            f"{calibration_error(*map(np.concatenate, zip(*forecasts, strict=True))):.3f}",
            f"{np.mean([calibration_error(p, hits) for p, hits in forecasts]):.3f}",
            f"{np.mean([calibration_error(p, rng.random(len(p)) < p) for p, _ in forecasts]):.3f}",
            f"{np.mean([abs(p.mean() - hits.mean()) for p, hits in forecasts]):.3f}",
        )


def report_others():
    """The single proteins beside the PSICOV set, on which nothing was chosen or trained."""
    found = {name: [] for name in ("paper", "accurate, CN", "accurate", "accurate, probability")}
    for folder in (*DATA.glob("families/PF*"), DATA / "families/BLAT", DATA / "families/DHFR"):
        paper, accurate = (dca.run(*with_structure(folder), preset=each) for each in PRESETS)
        scored = (paper, None), (accurate, "cn"), (accurate, None), (accurate, "probability")
        for rates, (run, score) in zip(found.values(), scored, strict=True):
            n, long_range = run.alignment.n_columns, run.ranking(score, rule=LONG_RANGE)
            rates.append([run.ranking(score).tp_rate(n), long_range.tp_rate(n // 2)])
    row = table(f"{len(found['paper'])} other families", "A", "B")
    for name, rates in found.items():
        row(name, *map(interval, np.transpose(rates)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--train", action="store_true")
    options, fitted = parser.parse_args(), []
    for number, family_name in enumerate(psicov_names()):
        print(family_name, file=sys.stderr)
        fitted.append(Family(family_name, seed=number))
    cross_validate(fitted)
    report(fitted)
    if options.train:
        stored = {preset: asdict(train(examples(fitted, preset))) for preset in PRESETS}
        COEFFICIENTS.write_text(json.dumps(stored, indent=1, ensure_ascii=False) + "\n", "utf-8")
    report_others()
