"""Formats that write a name and a piece of its row on each line: Stockholm, Clustal and MSF."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from dca_core.errors import InputError
from dca_core.io.alignments.rows import Parsed, Rows, check_row_count, check_row_length, letters
from dca_core.io.source import decode, shorten

_MSF_NAME = re.compile(rb"\s*Name:\s*(\S+).*?Len:\s*(\d{1,7})")
_CONSERVATION = b" \t*:.+"


def parse_stockholm(_: list[bytes], lines: Iterator[bytes]) -> Parsed:
    marks: dict[bytes, list[bytes]] = {b"RF": [], b"SS_cons": []}
    ended = False

    def sequence_lines() -> Iterator[bytes]:
        nonlocal ended
        for line in lines:
            text = line.strip()
            if text == b"//":
                ended = True
                return
            if not text.startswith(b"#"):
                yield text
            elif text.startswith(b"#=GC") and len(words := text.split()) > 2 and words[1] in marks:
                marks[words[1]] += words[2:]

    parsed = Parsed(format="Stockholm", rows=join_blocks(map(split_name, sequence_lines())))
    parsed.match_line, parsed.structure_line = (b"".join(pieces) for pieces in marks.values())
    if not ended:
        parsed.warnings.append("The closing // line is missing, so the file may be cut short.")
    elif others := sum(line.lstrip().startswith(b"# STOCKHOLM") for line in lines):
        parsed.warnings.append(f"The file holds {others + 1} alignments. Only the first was read.")
    return parsed


def parse_clustal(_: list[bytes], lines: Iterator[bytes]) -> Parsed:
    next(lines)
    kept = (line if line.strip(_CONSERVATION) else b"" for line in lines)
    rows = join_blocks(map(split_name, kept))
    return Parsed(format="Clustal", rows=rows, case_marks_inserts=False)


def parse_msf(_: list[bytes], lines: Iterator[bytes]) -> Parsed:
    lengths = []
    for line in lines:
        if line.strip() == b"//":
            break
        if declared := _MSF_NAME.match(line):
            lengths.append((decode(declared[1]), int(declared[2])))
    names = {name for name, _ in lengths}
    pieces = (split_name(line) for line in lines)
    # Rulers of position numbers stand above the blocks.
    rows = join_blocks(
        p if p and p[1] and (p[0] in names or not p[0].isdigit()) else None for p in pieces
    )
    found = [(name, len(row)) for name, row in rows.items()]
    width = max((length for _, length in found), default=0)
    if len(found) != len(lengths) or any(
        length < declared for (_, length), (_, declared) in zip(found, lengths, strict=True)
    ):
        raise InputError(
            "The sequences are fewer or shorter than the MSF header says. "
            "The file may be cut short: export it again."
        )
    # GCG leaves out the gaps at the end of a row.
    padded = Rows((name, row.ljust(width, b"-")) for name, row in rows.items())
    return Parsed(format="MSF", rows=padded, case_marks_inserts=False)


def split_name(line: bytes) -> tuple[str, bytes] | None:
    """A line's name and letters; None for a blank line."""
    words = line.split(None, 1)
    if not words:
        return None
    name = decode(words[0])
    return name, letters(words[1], name) if len(words) > 1 else b""


def join_blocks(pieces: Iterable[tuple[str, bytes] | None]) -> Rows:
    """Join the pieces of each row. None stands for a blank line.

    A name that comes again continues its row, unless the file is one block that repeats names.
    """
    flat = Rows()
    after_blank = restarts = False
    first_block = 0
    seen = set()
    for piece in pieces:
        if piece:
            if after_blank and piece[0] in seen and not restarts:
                restarts, first_block = True, len(flat)
            seen.add(piece[0])
            flat.add(*piece)
            check_row_count(first_block or len(flat))
        after_blank = piece is None
    names = flat.names
    if not restarts and names and names[0] in names[1:]:
        first_block = names.index(names[0], 1)
        restarts = first_block > 1 and _repeats(names, first_block)
    if not restarts:
        return flat
    in_order = _repeats(names, first_block)
    if not in_order and (repeated := _repeated(names[:first_block])):
        raise InputError(
            f"The blocks list different sequences, and the name {shorten(repeated)} is used twice. "
            "Give each sequence a name of its own."
        )
    joined: dict[int | str, tuple[str, bytearray]] = {}
    for place, (name, piece_letters) in enumerate(flat.items()):
        row = joined.setdefault(place % first_block if in_order else name, (name, bytearray()))[1]
        row += piece_letters
        check_row_length(name, len(row))
    return Rows((name, bytes(row)) for name, row in map(joined.pop, list(joined)))


def _repeats(names: list[str], period: int) -> bool:
    return len(names) % period == 0 and names[period:] == names[:-period]


def _repeated(names: list[str]) -> str | None:
    return next((name for name, count in Counter(names).items() if count > 1), None)
