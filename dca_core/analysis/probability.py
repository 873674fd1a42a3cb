"""Where the score `probability` applies, and its value there."""

from dataclasses import replace

import numpy as np

from dca_core.errors import UnavailableScoreError
from dca_core.scoring.probability.features import Evidence
from dca_core.scoring.probability.regression import Regression, trained
from dca_core.types.alignment import Alignment
from dca_core.types.alphabet import PROTEIN
from dca_core.types.arrays import Floats
from dca_core.types.settings import PRESETS, Settings

MIN_COLUMNS = 20


def regression_for(alignment: Alignment, settings: Settings) -> Regression:
    """The regression that was trained on fits like this one. Raises if there is none."""
    if alignment.alphabet != PROTEIN:
        raise UnavailableScoreError(
            "The probability was trained on proteins, and would mislead for RNA. Use CN."
        )
    if min(alignment.chain_lengths) < MIN_COLUMNS:
        raise UnavailableScoreError(
            f"The probability was not trained on chains of under {MIN_COLUMNS} columns. Use CN."
        )
    for preset in PRESETS:
        if replace(settings, tight=False).fit_key() == Settings.from_preset(preset).fit_key():
            return trained()[preset]
    raise UnavailableScoreError(
        f"The probability was not trained for {settings.label}, only for plmDCA with the preset "
        "paper or accurate unchanged. Fit one of those, or use CN."
    )


def contact_probabilities(
    alignment: Alignment, regression: Regression, evidence: Evidence
) -> Floats:
    """(N, N), each chain taken alone; NaN between chains, where nothing was trained."""
    matrix = np.full((alignment.n_columns,) * 2, np.nan)
    ends = np.cumsum(alignment.chain_lengths)
    for end, length in zip(ends, alignment.chain_lengths, strict=True):
        chain = slice(end - length, end)
        matrix[chain, chain] = regression.probabilities(evidence.of_columns(chain))
    return matrix
