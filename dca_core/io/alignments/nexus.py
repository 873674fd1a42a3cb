"""The MATRIX of a NEXUS file's DATA or CHARACTERS block."""

import re
from collections.abc import Iterator

from dca_core.errors import InputError
from dca_core.io.alignments.blocks import join_blocks
from dca_core.io.alignments.phylip import expand_match_signs
from dca_core.io.alignments.rows import Parsed, Rows, check_row_count, letters
from dca_core.io.source import decode, shorten

_QUOTED = rb"'(?:[^'\n]|'')*+'"
_COMMENT = re.compile(rb"(" + _QUOTED + rb")|\[[^\[\]]*+\]")
_BLOCK = re.compile(rb"(?i)\bbegin\s+(data|characters)\s*;")
_MATRIX = re.compile(rb"(?i)\bmatrix\b((?:" + _QUOTED + rb"|[^;])*+)(;?)")
_NAME = re.compile(rb"\s*(" + _QUOTED + rb"|\S+)(.*)")
_AMBIGUOUS = re.compile(rb"\{[^{}]*+\}|\([^()]*+\)")
_COMMENT_DEPTH = 3


def parse_nexus(_: list[bytes], lines: Iterator[bytes]) -> Parsed:
    text = b"\n".join(lines)
    for _depth in range(_COMMENT_DEPTH):
        text = _COMMENT.sub(lambda found: found[1] or b"", text)
    block = _BLOCK.search(text)
    matrix = _MATRIX.search(text, block.end()) if block else None
    if not block or not matrix or not matrix[2]:
        raise InputError(
            "This NEXUS file has no complete MATRIX in a DATA or CHARACTERS block. "
            "Export the alignment again, not only its tree."
        )
    head = text[block.end() : matrix.start()]
    width, count = _number(head, b"nchar"), _number(text[: matrix.start()], b"ntax")
    body = matrix[1].split(b"\n")
    gap = _sign(head, b"gap") or b"-"
    if re.search(rb"(?i)\binterleave\b(?!\s*=\s*no)", head) or not width:
        rows = join_blocks(_piece(line, gap) if line.strip() else None for line in body)
    else:
        rows = _sequential(body, width, gap)
    if sign := _sign(head, b"matchchar"):
        rows = Rows(expand_match_signs(list(rows.items()), sign))
    for name, row in rows.items():
        if width and len(row) != width:
            raise InputError(
                f"Sequence {shorten(name)} has {len(row)} columns, but NCHAR is {width}. "
                "Correct one of them, or export the file again."
            )
    if count and count != len(rows):
        raise InputError(f"NTAX is {count}, but the matrix has {len(rows)} rows. Correct it.")
    return Parsed(format="NEXUS", rows=rows, case_marks_inserts=False)


def _number(text: bytes, key: bytes) -> int:
    found = re.findall(rb"(?i)\b" + key + rb"\s*=\s*(\d{1,9})", text)
    return int(found[-1]) if found else 0


def _sign(text: bytes, key: bytes) -> bytes:
    found = re.search(rb"(?i)\b" + key + rb"\s*=\s*['\"]?([^\s;])", text)
    return found[1] if found else b""


def _letters(text: bytes, name: str, gap: bytes) -> bytes:
    return letters(_AMBIGUOUS.sub(b"?", text).replace(gap, b"-"), name)


def _piece(line: bytes, gap: bytes) -> tuple[str, bytes]:
    raw, rest = _NAME.findall(line)[0]
    name = decode(raw[1:-1].replace(b"''", b"'") if raw.startswith(b"'") else raw)
    return name, _letters(rest, name, gap)


def _sequential(body: list[bytes], width: int, gap: bytes) -> Rows:
    rows = Rows()
    lines = (line for line in body if line.strip())
    for line in lines:
        name, start = _piece(line, gap)
        row = bytearray(start)
        while len(row) < width and (more := next(lines, None)):
            row += _letters(more, name, gap)
        rows.add(name, bytes(row))
        check_row_count(len(rows))
    return rows
