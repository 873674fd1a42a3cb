"""One sequence a line, with or without a name before it."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain

from dca_core.io.alignments.blocks import join_blocks
from dca_core.io.alignments.rows import LOWER, SIGNS, Parsed, Rows, check_row_count, letters
from dca_core.io.source import decode, shorten

_NAMED = re.compile(rb"([^\t,;]*[^\s,;])\s*[\t,;]\s*([^\t,;]+)|(\S+)\s+(.+)")
_SAMPLE_LINES = 50
_MIN_LETTERS = 2


def looks_plain(head: list[bytes]) -> bool:
    """Whether most of these lines are rows of sequence, and not prose or numbers."""
    sample = _sample(head)
    named = _has_names(sample)
    rows = [_split(line, named)[1] for line in sample]
    return 2 * sum(map(_is_row, rows)) > len(sample) or (len(rows) == 2 and _is_row(rows[1]))


def parse_plain(head: list[bytes], rest: Iterator[bytes]) -> Parsed:
    sample = _sample(head)
    named = _has_names(sample)
    parsed = Parsed(format="one sequence a line", rows=Rows())
    titles = _titles([_split(line, named)[1] for line in sample])
    if titles:
        parsed.warnings.append(f"“{shorten(sample[0])}” was taken for a title, not a sequence.")
    records = _records(chain(head, rest), named, titles)
    parsed.rows = join_blocks(records) if named else Rows(filter(None, records))
    return parsed


def _records(lines: Iterable[bytes], named: bool, skip: int) -> Iterator[tuple[str, bytes] | None]:
    count = -skip
    for line in map(_trim, lines):
        if not line:
            yield None
        elif (count := count + 1) > 0:
            check_row_count(count)
            raw_name, row = _split(line, named)
            name = decode(raw_name) or f"row {count}"
            yield name, letters(row, name)


def _trim(line: bytes) -> bytes:
    text = line.replace(b'"', b"").strip(b" \t,;")
    return b"" if text.startswith((b"#", b"//")) else text


def _sample(head: list[bytes]) -> list[bytes]:
    return list(filter(None, map(_trim, head)))[:_SAMPLE_LINES]


def _split(line: bytes, named: bool) -> tuple[bytes, bytes]:
    found = _NAMED.fullmatch(line) if named else None
    return (found[1] or found[3], found[2] or found[4]) if found else (b"", line)


def _has_names(sample: list[bytes]) -> bool:
    """Names are told from a row's first group of letters by their signs, case or lengths."""
    splits = [_split(line, named=True) for line in sample[len(sample) > 2 :]]
    names = [name for name, _ in splits if name]
    if 2 * len(names) <= len(splits):
        return False
    if any(name.translate(None, SIGNS.replace(b"_", b"")) for name in names):
        return True
    in_groups = len({len(name) for name in names}) == 1 and all(
        len(row.split()[0]) <= len(name) for name, row in splits if name
    )
    same_length = len({len(b"".join(line.split())) for line in sample}) == 1
    rows_differ = len({len(b"".join(row.split())) for _, row in splits}) > 1
    return not in_groups and not (same_length and rows_differ)


def _is_row(text: bytes) -> bool:
    words = text.split()
    packed = b"".join(words)
    is_prose = len(words) > 1 and len({len(word) for word in words[:-1]}) > 1
    is_prose = is_prose and 2 * len(packed.translate(None, LOWER)) < len(packed)
    return len(packed) >= _MIN_LETTERS and not packed.translate(None, SIGNS) and not is_prose


def _titles(rows: list[bytes]) -> int:
    """How many lines at the top are words, and not as long as the rows below."""
    lengths = [len(b"".join(row.split())) for row in rows]
    usual = Counter(reversed(lengths)).most_common(1)[0][0]
    for count, (row, length) in enumerate(zip(rows, lengths, strict=True)):
        is_words = b" " in row or row.istitle() or row.islower()
        if _is_row(row) and (length == usual or not is_words):
            return count
    return 0
