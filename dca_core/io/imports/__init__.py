"""Open the scores of another program as a run."""

import numpy as np

from dca_core.analysis.run import ImportedScores, Run
from dca_core.errors import InputError
from dca_core.io.imports.formats import parse_scores
from dca_core.io.imports.numbering import find_columns
from dca_core.io.source import Source, naming, read_text, source_name
from dca_core.types.alignment import Alignment
from dca_core.types.settings import Settings

__all__ = ["import_scores"]


def import_scores(
    source: Source, alignment: Alignment, *, name: str | None = None, max_bytes: int | None = None
) -> Run:
    """Read the output of plmc, EVcouplings, CCMpred or Ekeberg's program, or CASP RR.

    `alignment` is the one that the scores came from. The run has no model, and its weights are
    those of the default x. `max_bytes` lowers the limit on the unpacked size.
    """
    from dca_core.analysis.pipeline import Pipeline  # It loads the compiler.

    name = source_name(source, name, "imported scores")
    with naming(name):
        pairs = parse_scores(read_text(source, "a file of scores", max_bytes))
        columns, warnings = find_columns(pairs, alignment)
        i, j = columns[pairs.first], columns[pairs.second]
        kept = (i >= 0) & (j >= 0) & (i != j) & np.isfinite(pairs.scores)
        if not kept.any():
            raise InputError("No pair of the alignment's columns has a finite score. Run it again.")
    matrix = np.full((alignment.n_columns,) * 2, np.nan)
    np.fmax.at(matrix, (i[kept], j[kept]), pairs.scores[kept])
    matrix = np.fmax(matrix, matrix.T)
    np.fill_diagonal(matrix, 0)
    if left_out := int((~kept & (pairs.first != pairs.second)).sum()):
        warnings.append(
            f"{left_out} of the file's {len(kept)} pairs were left out: they lie outside the "
            "model's columns, or have no finite score."
        )
    settings = Settings()
    return Run(
        alignment=alignment,
        settings=settings,
        weights=Pipeline(alignment).weights(settings.x),
        model=None,
        imported=ImportedScores(name=name, format=pairs.format, matrix=matrix),
        fit_warnings=tuple(warnings),
    )
