"""Recognise a file of scores by its content, and read its pairs in its own numbering."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from dca_core.errors import InputError
from dca_core.io.source import shorten
from dca_core.types.arrays import Floats, Ints

Site = tuple[int, int]
"""A 0-based segment, which only EVcouplings' complexes have several of, and a number in it."""

_Row = tuple[int, list[str]]
_SCORE_COLUMNS = ("cn", "score", "di", "probability", "fn")
_HEAD_ROWS = 200


@dataclass(frozen=True, kw_only=True)
class Pairs:
    format: str
    sites: list[Site]
    """In ascending order."""
    letters: dict[Site, str]
    """The residues that the file names."""
    first: Ints
    """Each pair's places in `sites`."""
    second: Ints
    scores: Floats


@dataclass(frozen=True)
class _Layout:
    """Which cell of a row holds what."""

    format: str
    width: int | None
    """None if a row may leave out the cells that are not read."""
    numbers: tuple[int, int]
    score: int
    letters: tuple[int, int] | None = None
    segments: tuple[int, int] | None = None


def parse_scores(text: str) -> Pairs:
    rows = _rows(text)
    start = next((k for k, (_, cells) in enumerate(rows) if _is_data(cells)), len(rows))
    head = [cells for _, cells in rows[:start]]
    body = [row for row in rows[start:] if row[1][0] not in ("END", "ENDMDL")]
    layout = _headed_layout(head)
    if body and not layout and _is_matrix(body):
        return _matrix(body)
    layout = (layout or _bare_layout(head, body[0][1])) if body else None
    if layout is None:
        raise InputError(
            f"These are no scores in a known format: it starts with “{shorten(text.strip())}”."
            " Give the output of plmc, EVcouplings, CCMpred or Ekeberg's program, or CASP RR."
        )
    if layout.format != "CASP RR":
        return _listed(body, layout, "")
    next_model = next((k for k, (_, cells) in enumerate(body) if cells[0] == "MODEL"), None)
    lines = [cells[0] for cells in head if len(cells) == 1 and re.fullmatch("[A-Z]+", cells[0])]
    return _listed(body[:next_model], layout, "".join(lines))


def _rows(text: str) -> list[_Row]:
    """Cells, whatever separates them. Beside semicolons or tabs, a comma is a decimal one."""
    lines = text.replace('"', "").replace("−", "-").split("\n")
    sample = [line.strip() for line in lines[:_HEAD_ROWS] if re.match(r"\s*-?\d", line)]
    has_decimal_commas = 2 * sum(bool(re.search(r"\d[;\t]", line)) for line in sample) > len(sample)
    has_commas = not has_decimal_commas and 2 * sum("," in line for line in sample) > len(sample)
    rows = []
    for number, line in enumerate(lines, 1):
        if has_commas:
            cells = [cell.strip() for cell in line.rstrip(", \t").split(",")]
        elif has_decimal_commas and ";" in line:
            cells = [cell.strip() for cell in line.replace(",", ".").rstrip("; \t").split(";")]
        else:
            cells = line.replace(",", ".").replace("|", " ").split()
        if any(cells) and not cells[0].startswith("#"):
            rows.append((number, cells))
    return rows


def _is_number(cell: str) -> bool:
    try:
        float(cell)
    except ValueError:
        return False
    return True


def _is_data(cells: list[str]) -> bool:
    """A title may start with a number, but has no second one."""
    return _is_number(cells[0] or "0") and sum(map(_is_number, cells)) > 1


def _is_matrix(body: list[_Row]) -> bool:
    """A list's rows start with a position, and a matrix starts with its diagonal."""
    first = body[0][1]
    is_position = re.fullmatch(r"[1-9]\d*(\.0+)?", first[0]) or (
        first[0] == "0" and len(first) in (3, 5) and len(body) != len(first)
    )
    return all(map(_is_number, first)) and (not is_position or len(first) > 6)


def _headed_layout(head: list[list[str]]) -> _Layout | None:
    names = [cell.lower() for cell in head[-1]] if head else []

    def both(prefix: str) -> tuple[int, int] | None:
        found = [names.index(prefix + end) for end in "ij" if prefix + end in names]
        return (found[0], found[1]) if len(found) == 2 else None

    score = next((name for name in _SCORE_COLUMNS if name in names), None)
    numbers, letters = both(""), both("a_")
    if not score or not numbers:
        return None
    kind = "EVcouplings" if letters else "CSV"
    return _Layout(kind, None, numbers, names.index(score), letters, both("segment_"))


def _bare_layout(head: list[list[str]], first: list[str]) -> _Layout | None:
    shape = "".join("n" if _is_number(cell) else "a" for cell in first)
    is_rr = any(cells[0] in ("PFRMAT", "MODEL") for cells in head)
    if shape == "nanann":
        return _Layout("plmc", 6, (0, 2), 5, (1, 3))
    if shape == "nnnnn" or (is_rr and shape.startswith("nnn") and "a" not in shape):
        # CASP 14 writes `i j p`, perhaps followed by the shares of ten distances.
        return _Layout("CASP RR", len(shape), (0, 1), 4 if len(shape) == 5 else 2)
    return _Layout("Ekeberg", 3, (0, 1), 2) if shape == "nnn" else None


def _bad_line(number: int, cells: list[str], kind: str) -> InputError:
    return InputError(
        f"Line {number}, “{shorten(' '.join(cells))}”, does not fit the {kind} format of the "
        "lines around it. The file may be cut short: copy it again, or remove that line."
    )


def _matrix(body: list[_Row]) -> Pairs:
    size = Counter(len(cells) for _, cells in body).most_common(1)[0][0]
    values = []
    for number, cells in body:
        if len(cells) != size or not all(map(_is_number, cells)):
            raise _bad_line(number, cells, "CCMpred")
        values.append([float(cell) for cell in cells])
    if len(body) != size:
        raise InputError(
            f"The matrix has {len(body)} rows of {size} numbers, but must be square. "
            "The file may be cut short: copy it again."
        )
    first, second = np.triu_indices(size, 1)
    return Pairs(
        format="CCMpred",
        sites=[(0, number) for number in range(1, size + 1)],
        letters={},
        first=first,
        second=second,
        scores=np.fmax(np.array(values), np.transpose(values))[first, second],
    )


def _listed(body: list[_Row], layout: _Layout, sequence: str) -> Pairs:
    ends: list[tuple[str, int]] = []
    named: dict[tuple[str, int], str] = {("", k): letter for k, letter in enumerate(sequence, 1)}
    scores = []
    for number, cells in body:
        try:
            if layout.width not in (None, len(cells)):
                raise ValueError
            scores.append(float(cells[layout.score] or "nan"))
            for side in (0, 1):
                segment = cells[layout.segments[side]] if layout.segments else ""
                ends.append((segment, _position(cells[layout.numbers[side]])))
                if layout.letters:
                    named[ends[-1]] = cells[layout.letters[side]].upper()
        except (ValueError, IndexError) as error:
            raise _bad_line(number, cells, layout.format) from error
    distinct = sorted({*ends, *named})
    segments = sorted({segment for segment, _ in distinct})
    sites = {end: (segments.index(end[0]), end[1]) for end in distinct}
    place_of = {end: place for place, end in enumerate(distinct)}
    places = np.array([place_of[end] for end in ends])
    return Pairs(
        format=layout.format,
        sites=list(sites.values()),
        letters={sites[end]: letter for end, letter in named.items() if letter not in ("-", "X")},
        first=places[0::2],
        second=places[1::2],
        scores=np.array(scores),
    )


def _position(cell: str) -> int:
    return int(re.sub(r"\.0+$", "", cell))
