"""The run file: a whole run in one archive, which every later release must open.

Each key is spelled out here, and not taken from the types, so that a change to a type cannot
change the format unnoticed. docs/run-file.md gives the layout.
"""

from os import PathLike
from typing import Any, get_args

import numpy as np
import psutil

from dca_core.analysis.run import ImportedScores, Run
from dca_core.io.archive import (
    ArchiveFormat,
    Arrays,
    Contents,
    Record,
    entries,
    entry,
    named_entries,
    require,
)
from dca_core.io.atomic import write_atomically
from dca_core.types.alignment import Alignment, Columns, ReadOptions, ReadReport
from dca_core.types.alphabet import ALPHABETS
from dca_core.types.arrays import Ints
from dca_core.types.mapping import ChainMapping, Mapping
from dca_core.types.model import PottsModel
from dca_core.types.settings import Settings
from dca_core.types.structure import Chain, Structure

SUFFIX = ".dcax"
FORMAT = ArchiveFormat("DCA Explorer run", version=1)

# Keys that hold a single JSON value, with the types that each may have.
Plain = dict[str, tuple[type | None, ...]]
_SETTINGS: Plain = {
    "method": (str,),
    "score": (str,),
    "gap_score": (bool,),
    "x": (float,),
    "lambda_h": (float,),
    "lambda_j": (float, None),
    "pseudocount": (float,),
    "gaps_missing": (bool,),
    "tight": (bool,),
}
_OPTIONS: Plain = {
    "columns": (str,),
    "alphabet": (str, None),
    "reference": (str, int, None),
    "max_row_gaps": (float,),
    "max_column_gaps": (float,),
    "split": (int, None),
}
_REPORT: Plain = {
    "format": (str,),
    "sequences_read": (int,),
    "duplicates": (int,),
    "paired_rows": (int, None),
}
_COUNTS = ("dropped_rows", "dropped_columns", "letters_as_gaps")
_ALIGNMENT: Plain = {"name": (str,), "reference": (int,)}
_CHAIN: Plain = {"name": (str,), "sequence": (str,), "copy": (int,)}
_PART: Plain = {"row": (int,), "identity": (float,)}
_IMPORTED: Plain = {"name": (str,), "format": (str,)}


def save_run(run: Run, path: str | PathLike[str]) -> None:
    """Write a run, with its alignment and structure, to one file: all of it or nothing."""
    write_atomically(path, run_bytes(run))


def load_run(source: str | PathLike[str] | bytes, *, max_bytes: int | None = None) -> Run:
    """Reopen a saved run. It may unpack to `max_bytes`: by default, the memory that is free."""
    limit = psutil.virtual_memory().available if max_bytes is None else max_bytes
    return FORMAT.unpack(source, _read_run, limit)


def run_bytes(run: Run) -> bytes:
    """The contents of a run's file."""
    arrays: Arrays = {"weights": run.weights}
    if run.model:
        arrays |= {"model/fields": run.model.fields, "model/couplings": run.model.couplings}
    if run.imported:
        arrays["imported/matrix"] = run.imported.matrix
    header = {
        "settings": _write(run.settings, _SETTINGS),
        "converged": run.converged,
        "fit_warnings": run.fit_warnings,
        "seconds": run.seconds,
        "imported": run.imported and _write(run.imported, _IMPORTED),
        "mapping": run.mapping and _write_mapping(run.mapping, arrays),
        "alignment": _write_alignment(run.alignment, arrays),
    }
    return FORMAT.pack(header, arrays)


def _read_run(contents: Contents) -> Run:
    header = contents.header
    alignment = _read_alignment(contents)
    n, q = alignment.n_columns, alignment.q
    weights = contents.array("weights", "f", alignment.n_sequences)
    require(np.isfinite(weights).all() and weights.sum() > 0, "the weights are not valid")
    model = imported = None
    if entry(header, "imported", dict, None):
        matrix = contents.array("imported/matrix", "f", n, n)
        imported = ImportedScores(**_read(header["imported"], _IMPORTED), matrix=matrix)
    else:
        model = PottsModel(
            contents.array("model/fields", "f", n, q),
            contents.array("model/couplings", "f", n * (n - 1) // 2, q, q),
        )
    return Run(
        alignment=alignment,
        settings=Settings(**_read(header["settings"], _SETTINGS)),
        weights=weights,
        model=model,
        imported=imported,
        mapping=_read_mapping(contents, alignment) if header["mapping"] else None,
        converged=entry(header, "converged", bool),
        fit_warnings=entries(header, "fit_warnings", str),
        seconds=named_entries(header, "seconds", float),
    )


def _write_alignment(alignment: Alignment, arrays: Arrays) -> Record:
    arrays["alignment/states"] = alignment.states
    arrays["alignment/reference_numbers"] = alignment.reference_numbers
    arrays["alignment/source_columns"] = alignment.source_columns
    report = alignment.report
    options = _write(report.options, _OPTIONS) | {"column_range": report.options.column_range}
    return _write(alignment, _ALIGNMENT) | {
        "alphabet": alignment.alphabet.name,
        "chain_lengths": alignment.chain_lengths,
        "base_pairs": alignment.base_pairs,
        "unmodelled_residues": alignment.unmodelled_residues,
        "report": _write(report, _REPORT)
        | {name: getattr(report, name) for name in _COUNTS}
        | {"warnings": report.warnings, "options": options},
        "names": alignment.names,
    }


def _read_alignment(contents: Contents) -> Alignment:
    record = contents.header["alignment"]
    names, lengths = entries(record, "names", str), entries(record, "chain_lengths", int)
    alphabet, n = ALPHABETS[record["alphabet"]], sum(lengths)
    states = contents.array("alignment/states", "u", len(names), n)
    require(min(lengths) > 0 and states.dtype == np.uint8, "the alignment is not valid")
    _require_indices(states, alphabet.q, "a state")
    _require_indices(entry(record, "reference", int), len(names), "the reference")
    pairs = None
    if entry(record, "base_pairs", list, None) is not None:
        pairs = tuple(_pair(pair) for pair in record["base_pairs"])
        _require_indices(pairs, n, "a base pair")
    return Alignment(
        **_read(record, _ALIGNMENT),
        states=states,
        names=names,
        alphabet=alphabet,
        reference_numbers=contents.array("alignment/reference_numbers", "iu", n),
        source_columns=contents.array("alignment/source_columns", "iu", n),
        chain_lengths=lengths,
        base_pairs=pairs,
        unmodelled_residues=tuple(map(_residue, entries(record, "unmodelled_residues", list))),
        report=_read_report(record["report"]),
    )


def _read_report(record: Record) -> ReadReport:
    span = record["options"]["column_range"]
    options = ReadOptions(**_read(record["options"], _OPTIONS), column_range=span and _pair(span))
    require(options.columns in get_args(Columns), "columns is not valid")
    counts: Record = {name: named_entries(record, name, int) for name in _COUNTS}
    warnings = entries(record, "warnings", str)
    return ReadReport(**_read(record, _REPORT), **counts, options=options, warnings=warnings)


def _write_mapping(mapping: Mapping, arrays: Arrays) -> Record:
    structure = mapping.structure
    # Chains are listed once and referred to by number, so a mapped chain is the structure's own.
    places: dict[Chain, int] = {}

    def place(chain: Chain) -> int:
        return places.setdefault(chain, len(places))

    for k, part in enumerate(mapping.parts):
        arrays[f"parts/{k}/residues"] = part.residues
    return {
        "structure": {
            "name": structure.name,
            "models": [[place(chain) for chain in model] for model in structure.models],
            "assembly_copies": [place(chain) for chain in structure.assembly_copies],
            "warnings": structure.warnings,
        },
        "parts": [_write(part, _PART) | {"chain": place(part.chain)} for part in mapping.parts],
        "warnings": mapping.warnings,
        "chains": [_write_chain(chain, f"chains/{k}", arrays) for chain, k in places.items()],
    }


def _read_mapping(contents: Contents, alignment: Alignment) -> Mapping:
    record = contents.header["mapping"]
    listed = enumerate(entries(record, "chains", dict))
    chains = {k: _read_chain(chain, f"chains/{k}", contents) for k, chain in listed}
    described = record["structure"]
    structure = Structure(
        name=entry(described, "name", str),
        models=tuple(tuple(chains[k] for k in model) for model in described["models"]),
        assembly_copies=tuple(chains[k] for k in described["assembly_copies"]),
        warnings=entries(described, "warnings", str),
    )
    require(structure.chains, "the structure has no chain")
    parts = []
    for k, (part, n) in enumerate(zip(record["parts"], alignment.chain_lengths, strict=True)):
        chain, residues = chains[part["chain"]], contents.array(f"parts/{k}/residues", "i", n)
        _require_indices(residues[residues != -1], len(chain.sequence), "a mapped residue")
        _require_indices(entry(part, "row", int), alignment.n_sequences, "the mapped row")
        parts.append(ChainMapping(**_read(part, _PART), chain=chain, residues=residues))
    warnings = entries(record, "warnings", str)
    return Mapping(structure=structure, parts=tuple(parts), warnings=warnings)


def _write_chain(chain: Chain, folder: str, arrays: Arrays) -> Record:
    arrays[f"{folder}/numbers"] = chain.numbers
    arrays[f"{folder}/insertion_codes"] = np.array(chain.insertion_codes, dtype=str)
    arrays[f"{folder}/atom_residues"] = chain.atom_residues
    arrays[f"{folder}/atom_names"] = chain.atom_names
    arrays[f"{folder}/coordinates"] = chain.coordinates
    return _write(chain, _CHAIN) | {"alphabet": chain.alphabet.name}


def _read_chain(record: Record, folder: str, contents: Contents) -> Chain:
    length = len(entry(record, "sequence", str))
    atom_residues = contents.array(f"{folder}/atom_residues", "i", None)
    _require_indices(atom_residues, length, "an atom's residue")
    require((np.diff(atom_residues) >= 0).all(), "the atoms are out of order")
    return Chain(
        **_read(record, _CHAIN),
        alphabet=ALPHABETS[record["alphabet"]],
        numbers=contents.array(f"{folder}/numbers", "i", length),
        insertion_codes=tuple(contents.array(f"{folder}/insertion_codes", "U", length).tolist()),
        atom_residues=atom_residues,
        atom_names=contents.array(f"{folder}/atom_names", "U", len(atom_residues)),
        coordinates=contents.array(f"{folder}/coordinates", "f", len(atom_residues), 3),
    )


def _write(value: object, keys: Plain) -> Record:
    return {key: getattr(value, key) for key in keys}


def _read(record: Record, keys: Plain) -> Record:
    return {key: entry(record, key, *types) for key, types in keys.items()}


def _pair(values: object) -> tuple[int, int]:
    first, second = entries({"a pair": values}, "a pair", int)
    return first, second


def _residue(values: list[Any]) -> tuple[int, int, str]:
    require([type(value) for value in values] == [int, int, str], "a residue is not valid")
    return values[0], values[1], values[2]


def _require_indices(values: Ints | int | tuple[Any, ...], count: int, what: str) -> None:
    """The compiled kernels do not check bounds, so nothing may point outside an array."""
    found = np.asarray(values)
    require(not found.size or 0 <= found.min() <= found.max() < count, f"{what} is out of range")
