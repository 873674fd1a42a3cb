"""Tell match columns from inserts, and cut the rows to the match columns."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from dca_core.errors import InputError, TooLargeError
from dca_core.io import limits
from dca_core.io.alignments.rows import LOWER, UPPER, Parsed, Rows
from dca_core.io.source import shorten
from dca_core.types.arrays import Bools, Ints, States

_INSERT_SIGNS = LOWER + b"."
_CAPITAL, _SMALL, _DASH, _DOT = 1, 2, 4, 8
_KINDS = bytes(
    _CAPITAL if code in UPPER else _SMALL if code in LOWER else _DOT if code == ord(".") else _DASH
    for code in range(256)
)
_MIXED_CASE_SHARE = 0.1


@dataclass(frozen=True, kw_only=True)
class Matches:
    """The n match columns of a file."""

    letters: States
    """(rows, n) ASCII codes, in the case that the file has."""
    format: str
    reference_row: bytes
    """As it is written, inserts included."""
    positions: Ints
    """(n,) the 0-based place of each match column in `reference_row`."""
    insert_columns: int
    warnings: tuple[str, ...] = ()


def cut_inserts(parsed: Parsed, reference: int) -> Matches:
    rows = parsed.rows
    lengths = [len(row) for row in rows]
    if not any(lengths):
        raise InputError("The file holds names but no sequences. Export it again.")
    reference_row = next(islice(rows, reference, None))
    by_case = parsed.case_marks_inserts and not parsed.match_line
    if len(set(lengths)) > 1:
        if by_case and any(row != row.lower() for row in rows):
            return _cut_ragged(parsed, reference_row)
        raise _not_aligned(rows, lengths)
    kinds = _column_kinds(rows)
    mixed = int(((kinds & _CAPITAL > 0) & (kinds & _SMALL > 0)).sum())
    if by_case and mixed and len(set(_match_lengths(rows, _INSERT_SIGNS))) == 1:
        return _cut_ragged(parsed, reference_row)
    warnings: tuple[str, ...] = ()
    keep = np.ones(len(kinds), dtype=bool)
    if parsed.match_line:
        keep = _marked_columns(parsed.match_line, len(kinds))
    elif by_case and mixed > _MIXED_CASE_SHARE * (kinds & _CAPITAL > 0).sum():
        warnings = (f"{mixed} columns mix capital and small letters, so case marks no inserts.",)
    elif by_case and (kinds & _CAPITAL).any():
        keep = ~_insert_columns(kinds)
    positions = np.flatnonzero(keep)
    pieces = (_as_array(batch)[:, positions] for batch in rows.batches())
    return Matches(
        letters=_gather(pieces, len(rows), len(positions)),
        format="A2M" if parsed.format == "FASTA" and not keep.all() else parsed.format,
        reference_row=reference_row,
        positions=positions,
        insert_columns=len(keep) - len(positions),
        warnings=warnings,
    )


def ragged_width(rows: Rows) -> int:
    """The number of match columns of A3M rows."""
    return len(next(iter(rows)).translate(None, _insert_signs(rows)))


def _as_array(batch: list[bytes], table: bytes | None = None, drop: bytes = b"") -> States:
    joined = b"".join(batch).translate(table, drop)
    return np.frombuffer(joined, dtype=np.uint8).reshape(len(batch), len(joined) // len(batch))


def _column_kinds(rows: Rows) -> States:
    """For each column, a bit for each kind of sign that it holds."""
    found = [np.bitwise_or.reduce(_as_array(batch, _KINDS)) for batch in rows.batches()]
    return np.bitwise_or.reduce(found)


def _insert_columns(kinds: States) -> Bools:
    small = (kinds & _SMALL > 0) & (kinds & _CAPITAL == 0)
    dots_are_gaps = ((kinds & _DOT > 0) & (kinds & _CAPITAL > 0)).any()
    # A column of dots alone is an insert whose rows were filtered away, if the file has inserts.
    if small.any() or ((kinds & _DASH).any() and not dots_are_gaps):
        return small | (kinds == _DOT)
    return small


def _marked_columns(match_line: bytes, width: int) -> Bools:
    if len(match_line) != width:
        raise InputError(
            f"The #=GC RF line has {len(match_line)} columns, but the sequences have {width}. "
            "The file may be cut short: export it again, or remove that line."
        )
    return ~np.isin(np.frombuffer(match_line, dtype=np.uint8), list(b".-_~"))


def _match_lengths(rows: Rows, insert_signs: bytes) -> list[int]:
    return [len(row.translate(None, insert_signs)) for row in rows]


def _insert_signs(rows: Rows) -> bytes:
    """The signs without which all rows are equally long. Dots pad inserts, or else are gaps."""
    readings = []
    for signs in (_INSERT_SIGNS, LOWER):
        readings.append(_match_lengths(rows, signs))
        if len(set(readings[-1])) == 1:
            return signs
    readings.insert(0, [len(row) for row in rows])
    raise _not_aligned(rows, max(readings, key=lambda found: max(Counter(found).values())))


def _cut_ragged(parsed: Parsed, reference_row: bytes) -> Matches:
    """A3M: each row has its own inserts, and no other row makes room for them."""
    rows = parsed.rows
    signs = _insert_signs(rows)
    is_match = ~np.isin(np.frombuffer(reference_row, dtype=np.uint8), list(signs))
    pieces = (_as_array(batch, drop=signs) for batch in rows.batches())
    width = int(is_match.sum())
    return Matches(
        letters=_gather(pieces, len(rows), width),
        format="A3M" if parsed.format == "FASTA" else parsed.format,
        reference_row=reference_row,
        positions=np.flatnonzero(is_match),
        insert_columns=max(map(len, rows)) - width,
    )


def _gather(pieces: Iterator[States], n_rows: int, width: int) -> States:
    if width > limits.COLUMNS or n_rows * width > limits.CELLS:
        raise TooLargeError(
            f"The alignment has {n_rows:,} rows of {width:,} columns. The limits are "
            f"{limits.COLUMNS:,} columns and {limits.CELLS:,} cells. Thin it, or cut out a domain."
        )
    letters = np.empty((n_rows, width), dtype=np.uint8)
    start = 0
    for piece in pieces:
        letters[start : start + len(piece)] = piece
        start += len(piece)
    return letters


def _not_aligned(rows: Rows, lengths: list[int]) -> InputError:
    usual, count = Counter(lengths).most_common(1)[0]
    has_gaps = any(b"-" in row or b"." in row for row in rows)
    if 3 * count < 2 * len(lengths) and not (has_gaps and count > 1):
        return InputError(
            f"The sequences are not aligned: their lengths run from {min(lengths)} to "
            f"{max(lengths)}. Align them with MAFFT or Clustal Omega, search for homologues with "
            "jackhmmer, HHblits or ColabFold, or download the family from Pfam or Rfam."
        )
    odd = next(row for row, length in enumerate(lengths) if length != usual)
    others = len(lengths) - count - 1
    is_cut = odd == len(lengths) - 1 and lengths[odd] < usual
    return InputError(
        f"Sequence {shorten(rows.names[odd])} (row {odd + 1}) has {lengths[odd]} columns, but "
        f"{'most' if others else 'the others'} have {usual}"
        + (f", and {others} more differ too. " if others else ". ")
        + ("The file may be cut short: copy it again." if is_cut else "Mend or remove that row.")
    )
