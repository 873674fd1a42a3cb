"""Write named rows in each format. Biopython writes those that it can."""

import io
import textwrap

from Bio import AlignIO
from Bio.Align import MultipleSeqAlignment
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord


def _biopython(format):
    def write(rows):
        notes = {"molecule_type": "protein"}
        records = [SeqRecord(Seq(row), name, "", "", annotations=notes) for name, row in rows]
        file = io.StringIO()
        AlignIO.write(MultipleSeqAlignment(records), file, format)
        return file.getvalue()

    return write


def _blocks(rows, width):
    return "\n".join(
        "".join(f"{name:<14}{row[start : start + width]}\n" for name, row in rows)
        for start in range(0, len(rows[0][1]), width)
    )


def a3m(rows):
    return "".join(f">{n}\n{row[:3]}{'kl' * (k % 3)}{row[3:]}\n" for k, (n, row) in enumerate(rows))


def a2m(rows):
    return "".join(
        f">{name}\n{row[:3]}{'k' * ((k + 1) % 3):.<2}{row[3:]}\n"
        for k, (name, row) in enumerate(rows)
    )


def msf(rows):
    width = len(rows[0][1])
    head = "".join(f" Name: {name}  Len: {width}  Check: 0  Weight: 1.00\n" for name, _ in rows)
    body = _blocks([(name, row.replace("-", "~")) for name, row in rows], 50)
    return f"PileUp\n\n  MSF: {width}  Type: P  Check: 0 ..\n\n{head}\n//\n\n{body}"


def interleaved_nexus(rows):
    return (
        f"#NEXUS\n[a comment]\nbegin data;\ndimensions ntax={len(rows)} nchar={len(rows[0][1])};\n"
        f"format datatype=protein gap=- interleave;\nmatrix\n{_blocks(rows, 30)};\nend;\n"
    )


def wrapped_phylip(rows):
    body = "".join(f"{name:<10}" + "\n".join(_pieces(row, 25)) + "\n" for name, row in rows)
    return f"{len(rows)} {len(rows[0][1])}\n{body}"


def _pieces(row, width):
    return textwrap.wrap(row, width, break_on_hyphens=False)


WRITERS = {
    "fasta": _biopython("fasta"),
    "a2m": a2m,
    "a3m": a3m,
    "stockholm": _biopython("stockholm"),
    "interleaved stockholm": lambda rows: f"# STOCKHOLM 1.0\n\n{_blocks(rows, 30)}//\n",
    "clustal": _biopython("clustal"),
    "phylip": _biopython("phylip"),
    "relaxed phylip": _biopython("phylip-relaxed"),
    "sequential phylip": _biopython("phylip-sequential"),
    "wrapped phylip": wrapped_phylip,
    "msf": msf,
    "nexus": _biopython("nexus"),
    "interleaved nexus": interleaved_nexus,
    "lines": lambda rows: "".join(f"{row}\n" for _, row in rows),
    "named lines": lambda rows: "".join(f"{name}\t{row}\n" for name, row in rows),
}
