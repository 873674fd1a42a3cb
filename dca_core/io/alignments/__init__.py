"""Read an alignment in any common format.

`formats` recognises the file and a parser turns it into rows of text. `inserts` cuts those to
the match columns, and `selection` makes the alignment that the user's options ask for.
"""

from dca_core.io.alignments.formats import parse
from dca_core.io.alignments.selection import check_options, select
from dca_core.io.source import Source, naming, read_lines, source_name
from dca_core.types.alignment import Alignment, ReadOptions

__all__ = ["read_alignment"]

_DEFAULTS = ReadOptions()


def read_alignment(
    source: Source,
    options: ReadOptions = _DEFAULTS,
    *,
    name: str | None = None,
    max_bytes: int | None = None,
) -> Alignment:
    """Read a path, or a file's content as bytes. The result's `report` says what was dropped.

    `max_bytes` lowers the limit on the unpacked size.
    """
    check_options(options)
    name = source_name(source, name, "alignment")
    with naming(name):
        return select(parse(read_lines(source, "an alignment", max_bytes)), options, name)
