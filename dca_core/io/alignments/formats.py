"""Recognise an alignment's format by its content."""

import re
from collections.abc import Callable, Iterator
from itertools import chain

from dca_core.errors import InputError
from dca_core.io import limits
from dca_core.io.alignments.blocks import parse_clustal, parse_msf, parse_stockholm
from dca_core.io.alignments.fasta import parse_fasta
from dca_core.io.alignments.nexus import parse_nexus
from dca_core.io.alignments.phylip import parse_phylip
from dca_core.io.alignments.plain import looks_plain, parse_plain
from dca_core.io.alignments.rows import Parsed
from dca_core.io.source import shorten

_Parser = Callable[[list[bytes], Iterator[bytes]], Parsed]
"""Takes the lines before the one that gave the format away, and the lines from that one on."""

_FIRST_LINES: dict[bytes, _Parser] = {
    rb'[\0"]?>': parse_fasta,
    rb"(?i)#\s*STOCKHOLM\s+\d|#=G[FS]\s": parse_stockholm,
    rb"(?i)#NEXUS": parse_nexus,
    rb"!![AN]A_MULTIPLE_ALIGNMENT|.{0,200}\bMSF:\s*\d": parse_msf,
    rb"CLUSTAL|(?i:\w+ .{0,40}multiple sequence alignment)": parse_clustal,
    rb"[1-9]\d{0,8}\s+[1-9]\d{0,8}(\s+[A-Za-z]{1,3})*$": parse_phylip,
}
_STRUCTURE = re.compile(rb"(HEADER|CRYST1|ATOM|HETATM|MODEL) +\S+( |$)|_atom_site\.|_entry\.id")
_HEAD_LINES = 1000
_TITLE_LINES = 20


def parse(lines: Iterator[bytes]) -> Parsed:
    head = _head(lines)
    if start := _find_start(head):
        place, parser = start
        parsed = parser(head[:place], chain(head[place:], lines))
    elif any(_STRUCTURE.match(line) and re.search(rb"[\d_]", line) for line in head):
        raise InputError("This is a structure, not an alignment. Give it as the structure.")
    elif looks_plain(head):
        parsed = parse_plain(head, lines)
    else:
        first = next(filter(bytes.strip, head), b"")
        raise InputError(
            f"This is not an alignment in a known format: it starts with “{shorten(first)}”. "
            "Give FASTA, A2M, A3M, Stockholm, Clustal, PHYLIP, MSF, NEXUS or one sequence a line."
        )
    if not parsed.rows:
        raise InputError(f"This {parsed.format} file holds no sequences. Export it again.")
    return parsed


def _head(lines: Iterator[bytes]) -> list[bytes]:
    head, size = [], 0
    for line in lines:
        head.append(line)
        size += len(line)
        if len(head) >= _HEAD_LINES or size > limits.MIB:
            break
    return head


def _find_start(head: list[bytes]) -> tuple[int, _Parser] | None:
    """The line that opens the alignment, and its format's parser."""
    patterns = [(re.compile(pattern), parser) for pattern, parser in _FIRST_LINES.items()]
    doubtful = None
    for place, line in enumerate(head):
        for pattern, parser in patterns:
            if not pattern.match(line.strip()):
                continue
            if parser not in (parse_clustal, parse_phylip):
                return place, parser
            # It may be a title that speaks of Clustal or holds two numbers.
            if place < _TITLE_LINES and (not doubtful or line.startswith(b"CLUSTAL ")):
                doubtful = place, parser
    return doubtful
