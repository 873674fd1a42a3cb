"""PHYLIP: sequential or interleaved, with names of ten characters or of any length."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import product

from dca_core.errors import InputError
from dca_core.io.alignments.rows import Parsed, Rows, check_row_count, letters
from dca_core.io.source import decode, shorten

_CLEAR_RESEMBLANCE = 0.15

_Splitter = Callable[[bytes], tuple[bytes, bytes]]
_Records = list[tuple[str, bytes]]


def parse_phylip(_: list[bytes], lines: Iterator[bytes]) -> Parsed:
    """The file does not say which kind it is, so the kind that fits its header is taken."""
    count, width = map(int, next(lines).split()[:2])
    check_row_count(count)
    body = [line.rstrip() for line in lines if line.strip()]
    layouts = [_interleaved, _sequential]
    if len(body) > count > 1 and _looks_continued(body[1], body[0]):
        layouts.reverse()
    readings = []
    for layout, split in product(layouts, (_relaxed_name, _strict_name)):
        with suppress(InputError):
            readings.append(layout(body, count, width, split))
    fitting = [r for r in readings if [len(row) for _, row in r] == [width] * count]
    if not fitting:
        raise InputError(
            f"The PHYLIP header promises {count} sequences of {width} columns, but "
            f"{_misfit(readings, width)}. Correct the header, or export the file again."
        )
    # Read the wrong way, names pass for letters and the rows no longer resemble each other.
    likely = _resemblance(fitting[0]) + _CLEAR_RESEMBLANCE * width
    records = next((r for r in fitting if _resemblance(r) > likely), fitting[0])
    rows = Rows(expand_match_signs(records, b"."))
    return Parsed(format="PHYLIP", rows=rows, case_marks_inserts=False)


def _resemblance(records: _Records) -> int:
    return sum(a == b != ord("-") for a, b in zip(records[0][1], records[-1][1], strict=True))


def expand_match_signs(records: _Records, sign: bytes) -> _Records:
    """Write out a sign that means “as in the first row”, if gaps are written otherwise."""
    first = records[0][1] if records else b""
    if sign in first or (sign == b"." and not _dots_outnumber_letters(records[1:])):
        return records
    return [
        (name, bytes(a if b == sign[0] else b for a, b in zip(first, row, strict=True)))
        if sign in row and len(row) == len(first)
        else (name, row)
        for name, row in records
    ]


def _dots_outnumber_letters(records: _Records) -> bool:
    return 2 * sum(row.count(b".") for _, row in records) > sum(len(row) for _, row in records)


def _looks_continued(line: bytes, first: bytes) -> bool:
    return _indent(line) > _indent(first) or b" " not in line.strip()


def _indent(line: bytes) -> int:
    return len(line) - len(line.lstrip())


def _relaxed_name(line: bytes) -> tuple[bytes, bytes]:
    name, *rest = line.split(None, 1)
    return name, b"".join(rest)


def _strict_name(line: bytes) -> tuple[bytes, bytes]:
    text = decode(line.lstrip())
    return text[:10].strip().encode(), text[10:].encode()


def _interleaved(body: list[bytes], count: int, _: int, split: _Splitter) -> _Records:
    starts = [split(line) for line in body[:count]]
    records = []
    for place, (name, start) in enumerate(starts):
        later = body[place + count :: count]
        if all(line.split()[0] == name for line in later):
            later = [line.lstrip()[len(name) :] for line in later]
        records.append((decode(name), letters(b" ".join([start, *later]), decode(name))))
    return records


def _sequential(body: list[bytes], _: int, width: int, split: _Splitter) -> _Records:
    records = []
    lines = iter(body)
    for line in lines:
        raw_name, start = split(line)
        name = decode(raw_name)
        row = bytearray(letters(start, name))
        while len(row) < width and (more := next(lines, None)):
            row += letters(more, name)
        records.append((name, bytes(row)))
    return records


def _misfit(readings: list[_Records], width: int) -> str:
    """What is wrong with the reading that comes closest."""
    if not readings:
        return "the lines below it hold signs that are neither residues nor gaps"
    records = max(readings, key=lambda records: sum(len(row) == width for _, row in records))
    for name, row in records:
        if len(row) != width:
            return f"sequence {shorten(name)} has {len(row)}"
    return f"{len(records)} follow"
