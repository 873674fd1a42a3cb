"""From a file's match columns to the alignment that the options ask for, with its report."""

from collections import Counter
from numbers import Integral
from typing import get_args

import numpy as np

from dca_core.errors import InputError
from dca_core.io.alignments.inserts import Matches, cut_inserts
from dca_core.io.alignments.reference import find_reference, is_letter, number_residues
from dca_core.io.alignments.rows import Parsed
from dca_core.io.alignments.states import encode, gap_shares
from dca_core.structure.base_pairs import bracket_pairs
from dca_core.types.alignment import Alignment, Columns, ReadOptions, ReadReport
from dca_core.types.alphabet import ALPHABETS, GAP, RNA
from dca_core.types.arrays import Bools, Ints, States
from dca_core.types.settings import check_choice, check_range

_GAPPY_COLUMN = 0.9
_GAPPY_ALIGNMENT = 0.4
_ODD_LETTER_SHARE = 0.05


def check_options(options: ReadOptions) -> None:
    check_choice("The choice of columns", options.columns, get_args(Columns))
    if options.alphabet is not None:
        check_choice("The alphabet", options.alphabet, ALPHABETS)
    check_range("The gap limit for rows", options.max_row_gaps, 0, 1)
    check_range("The gap limit for columns", options.max_column_gaps, 0, 1)


def select(parsed: Parsed, options: ReadOptions, name: str) -> Alignment:
    names = parsed.rows.names
    reference = find_reference(names, options.reference)
    matches = cut_inserts(parsed, reference)
    warnings = [*parsed.warnings, *matches.warnings]
    in_reference = is_letter(matches.letters[reference])
    states, alphabet, odd_letters = encode(matches.letters, options.alphabet)
    _check_letters(states, odd_letters, alphabet.name, warnings)

    dropped_columns = Counter({"insert": matches.insert_columns})
    columns = _choose_columns(states, in_reference, options, dropped_columns, warnings)
    ends = _chain_ends(parsed, len(in_reference), columns, options.split, warnings)
    numbering = number_residues(matches, names[reference], ends)
    places = matches.positions[columns]
    if len(columns) < states.shape[1]:
        states = np.take(states, columns, axis=1)
    chain_lengths = tuple(int(size) for size in np.bincount(numbering.chains[places]) if size)

    passes = gap_shares(states, axis=1) <= options.max_row_gaps
    passes[reference] = True
    rows = _distinct_rows(states, passes, reference)
    dropped_rows = Counter({"annotation": parsed.annotation_rows})
    dropped_rows[f"over {options.max_row_gaps * 100:g}% gaps"] = int((~passes).sum())
    kept = states[rows]
    paired_rows = _count_paired(kept, chain_lengths, warnings)
    return Alignment(
        states=kept,
        names=tuple(names[row] for row in rows),
        alphabet=alphabet,
        reference=rows.index(reference),
        reference_numbers=numbering.numbers[places] * (states[reference] != GAP),
        source_columns=columns + 1,
        chain_lengths=chain_lengths,
        name=name,
        base_pairs=_base_pairs(parsed, matches, columns) if alphabet == RNA else None,
        unmodelled_residues=numbering.residues_outside(places[states[reference] != GAP]),
        report=ReadReport(
            format=matches.format,
            options=options,
            sequences_read=len(names),
            duplicates=int(passes.sum()) - len(rows),
            dropped_rows=dict(+dropped_rows),
            dropped_columns=dict(+dropped_columns),
            letters_as_gaps=odd_letters,
            paired_rows=paired_rows,
            warnings=(*warnings, *numbering.warnings),
        ),
    )


def _check_letters(states: States, odd: dict[str, int], kind: str, warnings: list[str]) -> None:
    residues, unknown = np.count_nonzero(states), sum(odd.values())
    if not residues:
        raise InputError(f"The rows hold no {kind} residues. Check the file and the alphabet.")
    if unknown > _ODD_LETTER_SHARE * (residues + unknown):
        warnings.append(
            f"{unknown / (residues + unknown):.0%} of the letters are not {kind} residues and "
            f"count as gaps ({', '.join(odd)}). Check the alphabet."
        )


def _check_whole(name: str, value: object, low: int, high: int) -> None:
    if not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InputError(f"{name} is {value}, but must be a whole number from {low} to {high}.")


def _choose_columns(
    states: States,
    in_reference: Bools,
    options: ReadOptions,
    dropped: Counter[str],
    warnings: list[str],
) -> Ints:
    """The 0-based match columns to model. The others are counted in `dropped`."""
    gaps = gap_shares(states, axis=0)
    places = np.arange(1, len(gaps) + 1)
    tests = {}
    if options.column_range is not None:
        first, last = options.column_range
        _check_whole("The first column", first, 1, len(gaps))
        _check_whole("The last column", last, first, len(gaps))
        tests["outside the range"] = (places >= first) & (places <= last)
    gappy = float((gaps > _GAPPY_COLUMN).mean())
    is_automatic = options.columns == "auto" and gappy > _GAPPY_ALIGNMENT
    if is_automatic and not in_reference.all():
        warnings.append(
            f"{gappy:.0%} of the columns are over {_GAPPY_COLUMN:.0%} gaps, so only the "
            f"{in_reference.sum()} in which the reference sequence has a residue are kept. "
            f"Set columns to “all” to keep all {len(gaps)}."
        )
    if is_automatic or options.columns == "reference":
        tests["gap in the reference"] = in_reference
    tests[f"over {options.max_column_gaps * 100:g}% gaps"] = gaps <= options.max_column_gaps
    keep = np.ones(len(gaps), dtype=bool)
    for reason, passes in tests.items():
        dropped[reason] = int((keep & ~passes).sum())
        keep &= passes
    if not keep.any():
        reasons = ", ".join(f"{count} {reason}" for reason, count in (+dropped).items())
        raise InputError(
            f"No column is left ({reasons}). Loosen the limits, or choose another reference."
        )
    return np.flatnonzero(keep)


def _chain_ends(
    parsed: Parsed, width: int, columns: Ints, split: int | None, warnings: list[str]
) -> Ints:
    """The last match column of each chain but the last. The user's split overrides the file's."""
    if split is not None:
        _check_whole("The split", split, 1, len(columns) - 1)
        return columns[[split - 1]]
    lengths = parsed.chain_lengths or (width,)
    if sum(lengths) != width or 0 in lengths:
        warnings.append(
            f"The ColabFold header speaks of {' + '.join(map(str, lengths))} columns, but the "
            f"rows have {width}. It was ignored: give the split if there are two chains."
        )
        lengths = (width,)
    return np.cumsum(lengths)[:-1] - 1


def _distinct_rows(states: States, passes: Bools, reference: int) -> list[int]:
    """The first of each set of equal rows, but the reference in place of its equals."""
    firsts = {states[reference].tobytes(): reference}
    for row in np.flatnonzero(passes).tolist():
        firsts.setdefault(states[row].tobytes(), row)
    return sorted(firsts.values())


def _count_paired(states: States, lengths: tuple[int, ...], warnings: list[str]) -> int | None:
    if len(lengths) == 1:
        return None
    parts = np.split(states, np.cumsum(lengths)[:-1], axis=1)
    paired = int((np.sum([part.any(axis=1) for part in parts], axis=0) > 1).sum())
    if paired <= 1 < len(states):
        warnings.append(
            "No homologue has residues in two chains, so scores between chains mean nothing. "
            "Give a paired alignment, such as ColabFold's pair.a3m."
        )
    return paired


def _base_pairs(
    parsed: Parsed, matches: Matches, columns: Ints
) -> tuple[tuple[int, int], ...] | None:
    if len(parsed.structure_line) != len(matches.reference_row):
        return None
    column_at = {int(place): column for column, place in enumerate(matches.positions[columns])}
    pairs = bracket_pairs(parsed.structure_line.decode("latin-1"))
    return tuple((column_at[a], column_at[b]) for a, b in pairs if {a, b} <= column_at.keys())
