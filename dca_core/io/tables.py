"""Tables, as spreadsheets save and open them."""

import csv
import io
import re
from collections.abc import Sequence

import pandas as pd

from dca_core.errors import InputError
from dca_core.io.source import Source, naming, read_text, shorten, source_name

_DELIMITERS = ",\t;|"
_HEADER_SEARCH_ROWS = 50
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")

_Row = tuple[int, list[str]]


def read_table(
    source: Source, *, required: Sequence[str] = (), name: str | None = None
) -> pd.DataFrame:
    """Read CSV or TSV into trimmed strings, indexed by each row's 1-based line in the file.

    Titles above the header and empty rows are skipped. A `required` column is found whatever its
    case, and gets the spelling asked for. Decimal commas in a column of numbers become points.
    """
    with naming(source_name(source, name, "table")):
        text = read_text(source, "a table")
        readings = [_from_header(_rows(text, delimiter), required) for delimiter in _DELIMITERS]
        rows = max(readings, key=lambda rows: len(rows[0][1]) if rows else 0)
        if not rows:
            raise InputError(
                f"No header row names the column{'s' * (len(required) > 1)} "
                f"{', '.join(required)}. The file starts with “{shorten(text.strip())}”. "
                "Add a header, or rename the column."
            )
        return _frame(rows[0][1], rows[1:], required)


def csv_text(frame: pd.DataFrame) -> str:
    """CSV without the index. Text that a spreadsheet would run as a formula gets a leading `'`."""
    safe = frame.copy(deep=False)
    for place, dtype in enumerate(frame.dtypes):
        if not pd.api.types.is_numeric_dtype(dtype):
            column = frame.iloc[:, place]
            risky = {cell: _as_text(cell) for cell in column.unique() if _is_formula(cell)}
            if risky:
                safe.isetitem(place, column.astype(object).replace(risky).to_numpy())
    header = [_as_text(label) for label in frame.columns]
    return safe.to_csv(index=False, header=header, lineterminator="\n")


def _is_formula(cell: object) -> bool:
    return isinstance(cell, str) and bool(_FORMULA.match(cell)) and not _NUMBER.fullmatch(cell)


def _as_text(cell: object) -> str:
    return f"'{cell}" if _is_formula(cell) else str(cell)


def _rows(text: str, delimiter: str) -> list[_Row]:
    """The rows that hold anything, without their trailing empty cells."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows = []
    try:
        for raw in reader:
            cells = [cell.replace("\u200b", "").strip() for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells and not cells[0].lower().startswith("sep="):
                rows.append((reader.line_num, cells))
    except csv.Error as error:
        raise InputError(
            f"Line {reader.line_num} cannot be read as a table's row. Look for a stray quote."
        ) from error
    return rows


def _from_header(rows: list[_Row], required: Sequence[str]) -> list[_Row]:
    """The rows from the header on; none if there is no header."""
    top = [cells for _, cells in rows[:_HEADER_SEARCH_ROWS]]
    wanted = {_key(label) for label in required}
    has_columns = 3 * sum(len(cells) > 1 for cells in top) > len(top)
    for place, cells in enumerate(top):
        is_title = len(cells) == 1 and not wanted and has_columns
        if wanted <= {_key(cell) for cell in cells} and not is_title:
            return rows[place:]
    return []


def _key(label: str) -> str:
    return re.sub(r"[\s_-]+", "_", label.lstrip("# ").casefold())


def _frame(header: list[str], rows: list[_Row], required: Sequence[str]) -> pd.DataFrame:
    spelling = {_key(label): label for label in required}
    labels: list[str] = []
    for place, cell in enumerate(header, 1):
        label = spelling.get(_key(cell), cell) or f"column {place}"
        if label in labels and label in required:
            raise InputError(f"Two columns are named {label}. Remove or rename one.")
        labels.append(f"{label} ({place})" if label in labels else label)
    body = {line: cells for line, cells in rows if cells != header and not _is_comment(cells)}
    for line, cells in body.items():
        if len(cells) > len(labels):
            raise InputError(
                f"Line {line} has {len(cells)} cells, but the header has {len(labels)}. "
                "Name every column, and put quotes around a cell that holds the separator."
            )
        cells += [""] * (len(labels) - len(cells))
    frame = pd.DataFrame(list(body.values()), index=list(body), columns=labels, dtype=str)
    for label, cell in zip(labels, header, strict=True):
        if cell or frame[label].any():
            frame[label] = _plain_numbers(frame[label])
        else:
            del frame[label]
    return frame


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("# ")


def _plain_numbers(column: pd.Series) -> pd.Series:
    """Spell a column's numbers as Python does, unless most of the column is text."""
    cells = column.str.normalize("NFKC").str.replace("−", "-")
    cells = cells.str.replace(r"^\(([\d.,]+)\)$|^([\d.,]+)-$", r"-\1\2", regex=True)
    is_number = cells.str.fullmatch(_NUMBER.pattern)
    if 2 * is_number.sum() < (cells != "").sum():
        return column
    if not cells[is_number].str.contains(".", regex=False).any():
        cells = cells.str.replace(",", ".")
    return cells.where(is_number, column)
