"""What every parser gives: named rows of text, as they are written."""

import re
import string
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain

from dca_core.errors import InputError, TooLargeError
from dca_core.io import limits
from dca_core.io.source import decode, shorten

LOWER = string.ascii_lowercase.encode()
UPPER = string.ascii_uppercase.encode()
SIGNS = UPPER + LOWER + b"-.~_*?"
"""All that a row may hold."""

_BATCH_BYTES = 2 * limits.MIB
_PLAIN_BATCHES = 128
_DASHES = re.compile("[\u2010-\u2015\u2212]")
_SPACES_AND_POSITIONS = re.compile(r"(?<!\S)\d+(?!\S)|[\s\u200b\0]")


class Rows:
    """Named rows in order. A large file's are held packed: it is mostly runs of dots."""

    def __init__(self, records: Iterable[tuple[str, bytes]] = ()) -> None:
        self.names: list[str] = []
        self._full: list[bytes] = []
        self._open: list[bytes] = []
        self._open_bytes = 0
        for name, row in records:
            self.add(name, row)

    def add(self, name: str, row: bytes) -> None:
        check_row_length(name, len(row))
        self.names.append(name)
        self._open.append(row)
        self._open_bytes += len(row) + 1
        if self._open_bytes > _BATCH_BYTES:
            batch = b"\n".join(self._open)
            is_plain = len(self._full) < _PLAIN_BATCHES
            self._full.append(batch if is_plain else zlib.compress(batch, 1))
            self._open, self._open_bytes = [], 0

    def batches(self) -> Iterator[list[bytes]]:
        """The rows, a few megabytes at a time."""
        for place, batch in enumerate(self._full):
            yield (batch if place < _PLAIN_BATCHES else zlib.decompress(batch)).split(b"\n")
        if self._open:
            yield self._open

    def __iter__(self) -> Iterator[bytes]:
        return chain.from_iterable(self.batches())

    def __len__(self) -> int:
        return len(self.names)

    def items(self) -> Iterator[tuple[str, bytes]]:
        return zip(self.names, self, strict=True)


@dataclass(kw_only=True)
class Parsed:
    format: str
    rows: Rows
    case_marks_inserts: bool = True
    match_line: bytes = b""
    """Stockholm's `#=GC RF`."""
    structure_line: bytes = b""
    """Stockholm's `#=GC SS_cons`."""
    chain_lengths: tuple[int, ...] = ()
    """The match columns of each chain, if the file says."""
    annotation_rows: int = 0
    warnings: list[str] = field(default_factory=list)


def letters(text: bytes, name: str) -> bytes:
    """A piece of a row without spaces and position numbers. Any other stray sign is refused."""
    if not text.translate(None, SIGNS):
        return text
    packed = text.translate(None, b" \t")
    if not packed.translate(None, SIGNS):
        return packed
    cleaned = _DASHES.sub("-", _SPACES_AND_POSITIONS.sub("", decode(text))).encode()
    if stray := cleaned.translate(None, SIGNS):
        raise InputError(
            f"Sequence {shorten(name)} holds {decode(stray)[0]!r}, which is neither a residue nor "
            f"a gap, in “{shorten(text)}”. Remove it."
        )
    return cleaned


def check_row_length(name: str, length: int) -> None:
    if length > limits.ROW_LETTERS:
        raise TooLargeError(
            f"Sequence {shorten(name)} is longer than the limit of {limits.ROW_LETTERS:,} letters. "
            "Give an alignment of one protein or RNA."
        )


def check_row_count(count: int) -> None:
    if count > limits.ROWS:
        raise TooLargeError(
            f"The file has more rows than the limit of {limits.ROWS:,}. "
            "Thin it first, for example with hhfilter."
        )
