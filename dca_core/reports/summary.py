"""What programs read: the contents of summary.json and of `dcax inspect --json`."""

import json
import math
from dataclasses import asdict
from typing import Any

from dca_core.analysis.ranking import Ranking
from dca_core.analysis.run import Run
from dca_core.reports.facts import versions
from dca_core.types.alignment import Alignment
from dca_core.types.mapping import Mapping

Summary = dict[str, Any]
STAGES = ("read", "weights", "fit", "score")
BETWEEN_TOP = 10
"""Two chains share few contacts, so their TP rate is that of the best ten pairs."""


def input_summary(alignment: Alignment, mapping: Mapping | None, b_eff: float) -> Summary:
    report = alignment.report
    return {
        "alignment": alignment.name,
        "format": report.format,
        "alphabet": alignment.alphabet.name,
        "sequences_read": report.sequences_read,
        "sequences": alignment.n_sequences,
        "columns": alignment.n_columns,
        "b_eff": b_eff,
        "reference": alignment.names[alignment.reference],
        "chain_lengths": alignment.chain_lengths,
        "paired_rows": report.paired_rows,
        "duplicates": report.duplicates,
        "dropped_rows": report.dropped_rows,
        "dropped_columns": report.dropped_columns,
        "letters_as_gaps": report.letters_as_gaps,
        "read_options": asdict(report.options),
        "structure": mapping and mapping.structure.name,
        "mapped_columns": mapping and mapping.mapped_columns,
        "mapping": [
            {
                "chain": part.chain.name,
                "row": part.row + 1,
                "identity": part.identity,
                "coverage": part.coverage,
            }
            for part in (mapping.parts if mapping else ())
        ],
    }


def run_summary(run: Run, ranking: Ranking) -> Summary:
    settings = asdict(run.settings) | {"lambda_j": run.lambda_j}
    n = run.alignment.n_columns
    return input_summary(run.alignment, run.mapping, run.b_eff) | {
        "converged": run.converged,
        "warnings": run.warnings,
        "settings": {"x": run.settings.x} if run.imported else settings,
        "imported": run.imported and {"name": run.imported.name, "format": run.imported.format},
        "contact_rule": asdict(ranking.rule),
        "tp_rate": _known(ranking.tp_rate(n)),
        "tp_rate_between_chains": _known(ranking[ranking.between_chains].tp_rate(BETWEEN_TOP)),
        "seconds": {stage: run.seconds.get(stage, 0.0) for stage in STAGES},
        "versions": versions(),
    }


def headline(ranking: Ranking, top: int | None = None) -> str:
    """The result in a sentence or two. Pairs of unknown distance are passed over."""
    if not len(ranking):
        return f"No pair with a score is at least {ranking.rule.min_separation} columns apart."
    if ranking.unknown.all():
        best = f"columns {ranking.i[0] + 1} and {ranking.j[0] + 1}"
        return f"The best pair is {best}. No pair has a distance in a structure to judge it by."
    text = _tally(ranking, top or ranking.alignment.n_columns, "pairs")
    between = ranking[ranking.between_chains]
    if not between.unknown.all():
        text += " " + _tally(between, BETWEEN_TOP, "pairs between chains")
    return text


def _tally(ranking: Ranking, top: int, what: str) -> str:
    best = ranking[~ranking.unknown][:top]
    what += " of known distance" * bool(ranking[:top].unknown.any())
    hits = int(best.true.sum())
    return f"Contacts among the top {len(best)} {what}: {hits} (TP rate {hits / len(best):.3f})."


def json_text(summary: Summary) -> str:
    return json.dumps(summary, indent=2, allow_nan=False, default=lambda scalar: scalar.item())


def _known(rate: float) -> float | None:
    return None if math.isnan(rate) else rate
