"""FASTA and its relatives: A2M, PIR, and the A3M of HHblits and ColabFold."""

import re
from collections.abc import Iterator
from itertools import chain, groupby, islice

from dca_core.io.alignments.inserts import ragged_width
from dca_core.io.alignments.rows import Parsed, Rows, check_row_count, check_row_length, letters
from dca_core.io.source import decode

_COLABFOLD_HEADER = re.compile(
    rb'\s*"?#\s*(\d{1,6}(?:,\d{1,6})*)(?:"?[\s;]+|",)"?\d+(?:,\d+)*"?\s*'
)
_ANNOTATION = re.compile(r"(ss|sa|aa)_[a-z]+(\s|$)|\S*_consensus(\s|$)")
_HHSUITE_ANNOTATIONS = ("ss_pred", "ss_conf", "ss_dssp", "sa_dssp")
"""These are annotation even after the query."""
_PIR_NAME = re.compile(r"(P1|F1|DL|DC|RL|RC);")
_MAX_ANNOTATIONS = 10

_Record = tuple[int, str, list[bytes]]
"""The number of NUL bytes before a record, its name, and its lines."""


def parse_fasta(preamble: list[bytes], lines: Iterator[bytes]) -> Parsed:
    """`lines` start at the first `>`. A ColabFold server ends each chain's block with a NUL."""
    parsed = Parsed(format="FASTA", rows=Rows())
    blocks = []
    for _, records in groupby(_records(lines), key=lambda record: record[0]):
        top = list(islice(records, _MAX_ANNOTATIONS))
        # If no row is left, the names only look like annotation.
        query = next((k for k, record in enumerate(top) if not _ANNOTATION.match(record[1])), 0)
        parsed.annotation_rows += query
        blocks.append(Rows())
        for _, name, text in chain(top[query:], records):
            if name.startswith(_HHSUITE_ANNOTATIONS) and blocks[-1]:
                parsed.annotation_rows += 1
            else:
                blocks[-1].add(*_row(name, text))
    _merge(blocks, parsed)
    for line in preamble:
        if header := _COLABFOLD_HEADER.fullmatch(line):
            parsed.format = "A3M (ColabFold)"
            parsed.chain_lengths = tuple(map(int, header[1].split(b",")))
    return parsed


def _records(lines: Iterator[bytes]) -> Iterator[_Record]:
    record: _Record = (0, "", [])
    count = nuls = length = 0
    for line in lines:
        text = line.strip()
        if text.startswith(b'"'):  # A spreadsheet quotes a name that holds a comma.
            text = text.rstrip(b",;").strip(b'"')
        if text.startswith(b"\0"):
            nuls += 1
            text = text.lstrip(b"\0")
        if text.startswith(b">"):
            if count:
                yield record
            count, length = count + 1, 0
            check_row_count(count)
            record = (nuls, decode(text[1:]).strip() or f"row {count}", [])
        elif text and not text.startswith((b";", b"#", b"//")):
            record[2].append(text.rstrip(b",;"))
            length += len(text)
            check_row_length(record[1], length)
            nuls += text.endswith(b"\0")
    yield record


def _row(name: str, lines: list[bytes]) -> tuple[str, bytes]:
    if _PIR_NAME.match(name) and lines and lines[-1].endswith(b"*"):
        has_description = len(lines) > 1 and len(lines[0]) != len(lines[1])
        return name[3:], letters(b" ".join(lines[has_description:])[:-1], name)
    return name, letters(b" ".join(lines), name)


def _merge(blocks: list[Rows], parsed: Parsed) -> None:
    """Stack the blocks of one query, and set those of different queries side by side."""
    by_query: dict[bytes, Rows] = {}
    for block in blocks:
        first = by_query.setdefault(next(iter(block)), block)
        if first is not block:
            for name, row in block.items():
                first.add(name, row)
    chains = list(by_query.values())
    if len(chains) == 1:
        parsed.rows = chains[0]
        return
    parsed.format = "A3M (ColabFold)"
    parsed.chain_lengths = tuple(ragged_width(rows) for rows in chains)
    are_paired = len({len(rows) for rows in chains}) == 1
    for parts in islice(zip(*(rows.items() for rows in chains)), None if are_paired else 1):  # noqa: B905
        parsed.rows.add("\t".join(name for name, _ in parts), b"".join(row for _, row in parts))
    if not are_paired:
        for place, rows in enumerate(chains):
            before, after = (
                sum(parsed.chain_lengths[:place]),
                sum(parsed.chain_lengths[place + 1 :]),
            )
            for name, row in islice(rows.items(), 1, None):
                parsed.rows.add(name, b"-" * before + row + b"-" * after)
