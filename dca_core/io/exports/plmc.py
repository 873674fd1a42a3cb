"""plmc's list of coupling scores and its binary model, which EVcouplings reads."""

import io

import numpy as np

from dca_core.analysis.ranking import Ranking
from dca_core.analysis.run import Run
from dca_core.io.exports.scores import scored_pairs
from dca_core.types.alignment import Alignment


def couplings(run: Run, ranking: Ranking) -> str:
    """`i A_i j A_j 0 score` in the reference's numbers, or else by column with `-` for letters."""
    alignment = run.alignment
    if _has_focus(alignment):
        residues = zip(alignment.reference_numbers, alignment.reference_sequence, strict=True)
        sites = [f"{number} {letter}" for number, letter in residues]
    else:
        sites = [f"{column + 1} -" for column in range(alignment.n_columns)]
    return "".join(
        f"{sites[i]} {sites[j]} 0 {score:.6f}\n" for i, j, score in scored_pairs(ranking)
    )


def model(run: Run, _: Ranking) -> bytes:
    """The fields and couplings in the gauge of the fit, with the weighted frequencies."""
    potts, alignment, settings = run.require_model(), run.alignment, run.settings
    n = alignment.n_columns
    if settings.method == "mf":
        # EVcouplings reads a negative λ_h as the pseudocount's share of a mean-field model.
        lambdas = [-settings.pseudocount / (1 + settings.pseudocount), 0.0]
    else:
        # plmc sums the loss that the paper averages.
        lambdas = [settings.lambda_h * run.b_eff, run.lambda_j * run.b_eff]
    numbers = alignment.reference_numbers if _has_focus(alignment) else np.arange(1, n + 1)
    file = io.BytesIO()

    def write(values: object, dtype: str = "<f4") -> None:
        file.write(np.ascontiguousarray(values, dtype=dtype).data)

    write([n, alignment.q, alignment.n_sequences, 0, 0], "<i4")
    write([1 - settings.x, *lambdas, 0, run.b_eff])
    file.write(alignment.alphabet.letters.encode())
    write(1 / run.weights)
    file.write(alignment.reference_sequence.encode())
    write(numbers, "<i4")
    write(run.score_book.frequencies)
    write(potts.fields)
    for i, j in zip(*np.triu_indices(n, 1), strict=True):
        write(run.score_book.pair_frequencies(int(i), int(j)))
    write(potts.couplings)
    return file.getvalue()


def _has_focus(alignment: Alignment) -> bool:
    """Whether the reference gives every column a number of its own."""
    return bool((np.diff(alignment.reference_numbers, prepend=0) > 0).all())
