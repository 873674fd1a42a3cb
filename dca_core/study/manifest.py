"""The table that lists a study's families, and the files that it names."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath

import pandas as pd

from dca_core.errors import InputError, TooLargeError
from dca_core.io import downloads, limits
from dca_core.io.examples import EXAMPLES
from dca_core.io.source import Source, naming, source_name
from dca_core.io.tables import read_table
from dca_core.types.progress import OnProgress, ignore_progress

SHIPPED = ("examples", "paper-table-1", "paper-table-2")
REQUIRED = ("name", "alignment", "structure")

_FOLDER = Path(__file__).parent / "manifests"
_SPOILED_ID = re.compile(r"\d[.,]\d+E\+\d+|\d{1,2}-[A-Za-z]{3}")
"""What spreadsheets make of PDB identifiers such as 1E10 and 1MAR."""


@dataclass(frozen=True)
class Family:
    """One row of a manifest."""

    name: str
    alignment: str
    """A path, or an identifier to download; the structure likewise."""
    structure: str
    chains: tuple[str, ...] | None = None
    split: int | None = None


@dataclass(frozen=True)
class File:
    name: str
    data: bytes = field(repr=False)


@dataclass(frozen=True, eq=False, kw_only=True)
class Manifest:
    name: str
    families: tuple[Family, ...]
    folder: Path | None = None
    """What paths are relative to. Without it, no path in the manifest is ever opened."""
    uploads: Mapping[str, bytes] = field(default_factory=dict, repr=False)
    """The files, by name, of a manifest that has no folder."""

    def files(self, family: Family, progress: OnProgress = ignore_progress) -> tuple[File, File]:
        """A family's alignment and structure. The structure is got first, being the smaller."""
        structure = self._file(family.structure, "structure", progress)
        return self._file(family.alignment, "alignment", progress), structure

    def _file(self, cell: str, kind: str, progress: OnProgress) -> File:
        if not cell:
            raise InputError(f"The manifest gives no {kind}. Fill in a path or an identifier.")
        # Windows paths take either slash, so a manifest written there works here.
        name = PureWindowsPath(cell).name
        if name in self.uploads:
            return File(name, self.uploads[name])
        if self.folder:
            for path in (self.folder / cell, self.folder / cell.replace("\\", "/")):
                if found := _read(path):
                    return found
        is_id, download = _downloader(kind)
        if is_id(cell) and (found := _read(download(cell, progress=progress))):
            return found
        if _SPOILED_ID.fullmatch(cell):
            raise InputError(
                f"The {kind} is {cell}, which looks like an identifier that a spreadsheet took "
                "for a number or a date. Format the column as text, and type it again."
            )
        if self.folder is None:
            raise InputError(f"The {kind} {name} is not among the uploaded files. Add it.")
        raise InputError(
            f"The {kind} {cell} is neither a file nor an identifier. Paths are relative to the "
            "manifest's folder."
        )


def read_manifest(
    source: Source, *, name: str | None = None, uploads: Mapping[str, bytes] | None = None
) -> Manifest:
    """Read a table with the columns name, alignment, structure, and perhaps chain and split.

    Paths are relative to the manifest's file. A manifest given as bytes names `uploads` instead.
    """
    name = source_name(source, name, "manifest")
    table = read_table(source, required=REQUIRED, name=name)
    with naming(name):
        families = _families(table.rename(columns=str.lower))
        if isinstance(source, bytes):
            _require_distinct_file_names(families)
            return Manifest(name=name, families=families, uploads=uploads or {})
    return Manifest(name=name, families=families, folder=Path(source).absolute().parent)


def shipped_manifest(name: str) -> Manifest:
    """One of `SHIPPED`: the bundled examples, or the identifiers of one of the paper's tables."""
    if name not in SHIPPED:
        raise InputError(f"There is no manifest {name}. Choose one of: {', '.join(SHIPPED)}.")
    if name != "examples":
        return read_manifest((_FOLDER / f"{name}.csv").read_bytes(), name=name)
    families = tuple(
        Family(key, example.alignment.name, example.structure.name)
        for key, example in EXAMPLES.items()
    )
    folder = next(iter(EXAMPLES.values())).alignment.parent
    return Manifest(name="the examples", families=families, folder=folder)


def _families(table: pd.DataFrame) -> tuple[Family, ...]:
    families: dict[str, Family] = {}
    for line, row in table.loc[:, ~table.columns.duplicated()].iterrows():
        name, chain, split = row["name"], _optional(row, "chain"), _optional(row, "split")
        if not name:
            raise InputError(f"Line {line} has no name. Give each family one.")
        if name in families:
            raise InputError(f"Line {line} repeats the name {name}. Give each family its own.")
        number = float(pd.to_numeric(split or 0, errors="coerce"))
        if not number.is_integer():
            raise InputError(f"Line {line} has the split {split}. Give a number of columns.")
        chains = tuple(re.split(r"\s*[,;\s]\s*", chain)) if chain else None
        columns = int(number) if split else None
        families[name] = Family(name, row["alignment"], row["structure"], chains, columns)
    if not families:
        raise InputError("There is no family under the header. Add a row for each.")
    return tuple(families.values())


def _optional(row: pd.Series, column: str) -> str:
    """R and pandas may write a word where a cell is empty."""
    cell = row.get(column, "")
    return "" if cell.lower() in ("na", "n/a", "#n/a", "nan") else cell


def _require_distinct_file_names(families: tuple[Family, ...]) -> None:
    """An upload has no folder, so two paths that differ only in theirs would be one file."""
    paths: dict[str, PureWindowsPath] = {}
    for family in families:
        for path in map(PureWindowsPath, (family.alignment, family.structure)):
            if paths.setdefault(path.name, path) != path:
                raise InputError(
                    f"Files in different folders are called {path.name}, and uploads have no "
                    "folders. Give each file its own name."
                )


def _downloader(kind: str) -> tuple[Callable[[str], bool], Callable[..., Path]]:
    if kind == "alignment":
        return downloads.is_alignment_id, downloads.download_alignment
    return downloads.is_structure_id, downloads.download_structure


def _read(path: Path) -> File | None:
    try:
        if not path.is_file():
            return None
        if path.stat().st_size > limits.FILE_BYTES:
            limit = f"{limits.FILE_BYTES // limits.MIB:,} MiB"
            raise TooLargeError(f"{path.name} is over the limit of {limit}. Give a part of it.")
        return File(source_name(path, None, ""), path.read_bytes())
    except OSError as error:
        raise InputError(f"{path.name} cannot be read: {error.strerror}.") from None
