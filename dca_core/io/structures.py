"""Read PDB and mmCIF files."""

import re
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from dca_core.errors import InputError
from dca_core.io.source import Source, naming, read_text, shorten, source_name
from dca_core.structure.assembly import assembly_copies
from dca_core.structure.polymers import polymer_chains
from dca_core.types.structure import Chain, Structure

if TYPE_CHECKING:
    import gemmi

_PREDICTED = re.compile(r"(?i)alphafold (monomer|multimer|db)|esmfold|_ma_qa_metric|plddt")
_COORDINATES = re.compile(r"( *[+-]?\d*\.\d+ *){3}")
"""gemmi would read anything else, such as the stars of an overflow, as 0."""
_LOW_PLDDT = 70
_ENSEMBLE_SHIFT = 5.0
"""In Å. The models of a crystal that lie further apart than this are copies, not conformers."""


def read_structure(
    source: Source, *, name: str | None = None, max_bytes: int | None = None
) -> Structure:
    """Read the protein and nucleic-acid chains from a path, or from a file's content as bytes.

    `max_bytes` lowers the limit on the unpacked size.
    """
    name = source_name(source, name, "structure")
    with naming(name):
        text = read_text(source, "a structure", max_bytes)
        parsed = _parse(text)
        models = tuple(filter(None, map(polymer_chains, parsed)))
        if not models:
            raise InputError("The file holds no protein or nucleic-acid chain. Give one that does.")
        if not all(np.isfinite(chain.coordinates).all() for model in models for chain in model):
            raise InputError("Some atoms have no valid coordinates. Download the file again.")
    if _models_are_copies(parsed, models):
        copies = tuple(replace(c, copy=k) for k, model in enumerate(models) if k for c in model)
        models = models[:1]
    else:
        copies = assembly_copies(parsed, models[0])
    warnings = (*_trace_warnings(models[0]), *_confidence_warnings(parsed, text))
    return Structure(name=name, models=models, assembly_copies=copies, warnings=warnings)


def _parse(text: str) -> "gemmi.Structure":
    import gemmi

    # The columns of a PDB file count characters, so each must stay one byte.
    plain = text.encode("ascii", errors="replace").decode().replace("\0", " ")
    is_cif = "_atom_site." in plain
    if not is_cif and not re.search(r"(?m)^[ \t]*(ATOM[ \d]{2}|HETATM)", plain):
        if re.search(r"(?m)^(>|# STOCKHOLM|CLUSTAL)", plain[:4096]):
            raise InputError("This holds sequences, not a structure. Give it as the alignment.")
        raise InputError(
            f"No atoms were found: the file starts with “{shorten(text.strip())}”. "
            "Give a PDB or mmCIF file with coordinates."
        )
    try:
        if is_cif:
            document = gemmi.cif.read_string(_tidy_cif(plain))
            with_atoms = [b for b in document if b.find_mmcif_category("_atom_site.")]
            parsed = gemmi.make_structure_from_block(_completed(with_atoms[0]))
        else:
            parsed = gemmi.read_pdb_string(_tidy_pdb(plain), split_chain_on_ter=True)
    except (RuntimeError, ValueError, IndexError, OverflowError) as error:
        raise InputError(
            f"This {'mmCIF' if is_cif else 'PDB'} file is damaged or cut short "
            f"({shorten(str(error), 120)}). Download it again."
        ) from error
    return parsed


def _completed(block: "gemmi.cif.Block") -> "gemmi.cif.Block":
    """Add the columns that gemmi insists on, and that modelling programs leave out."""
    table = block.find_mmcif_category("_atom_site.")
    present = {tag.lower() for tag in table.tags}
    for tag in ("id", "type_symbol", "label_alt_id", "label_asym_id"):
        if f"_atom_site.{tag}" not in present and table.loop is not None:
            table.loop.add_columns([f"_atom_site.{tag}"], ".")
    return block


def _tidy_cif(text: str) -> str:
    """Drop a title, and undo the indentation of pasted text, which hides the `;` of long values."""
    block = re.search(r"(?mi)^([ \t]*)data_", text)
    if not block:
        return "data_\n" + text
    return text[block.start() :].replace("\n" + block[1], "\n")


def _tidy_pdb(text: str) -> str:
    """Undo the indentation of pasted text, and drop what old files keep past the element."""
    if not re.search(r"(?m)^(ATOM|HETATM)", text):
        text = re.sub(r"(?m)^[ \t]+", "", text)
    return re.sub(r"(?m)^(?:ATOM|HETATM).*$", lambda atom: _tidy_atom(atom[0]), text)


def _tidy_atom(line: str) -> str:
    """Columns 73 to 80 held the entry's name and a line number until 1996."""
    if len(line) >= 54 and not _COORDINATES.fullmatch(line[30:54]):
        raise ValueError(f"no coordinates in columns 31 to 54 of: {line}")
    return line[:72] if line[76:80].strip().isdigit() else line[:78]


def _models_are_copies(parsed: "gemmi.Structure", models: tuple[tuple[Chain, ...], ...]) -> bool:
    """The PDB's assembly files (`.pdb1`) write each symmetry copy as a model."""
    method = dict(parsed.info).get("_exptl.method", "").upper()
    if len(models) == 1 or not ("X-RAY" in method or "MICROSCOPY" in method):
        return False
    first, second = (model[0].coordinates.mean(axis=0) for model in models[:2])
    return bool(np.linalg.norm(first - second) > _ENSEMBLE_SHIFT)


def _trace_warnings(chains: tuple[Chain, ...]) -> list[str]:
    traces = [c.name or "(blank)" for c in chains if len(c.atom_names) < 1.5 * len(c.sequence)]
    if not traces:
        return []
    return [
        f"Only Cα (or P) atoms are given for chain {', '.join(traces)}. Distances are between "
        "those, so they are longer than between the closest heavy atoms, and contacts are missed."
    ]


def _confidence_warnings(parsed: "gemmi.Structure", text: str) -> list[str]:
    """A predicted model keeps pLDDT in the B-factor column, one value a residue."""
    residues = [residue for chain in parsed[0] for residue in chain if len(residue) > 1]
    values = np.array([residue[0].b_iso for residue in residues])
    if "_exptl.method" in parsed.info and "THEORETICAL" not in parsed.info["_exptl.method"].upper():
        return []
    is_unlabelled = (
        not parsed.cell.is_crystal()
        and len(set(values)) > 2
        and all(residue[0].b_iso == residue[-1].b_iso for residue in residues)
    )
    if not (is_unlabelled or _PREDICTED.search(text)) or not 0 < values.max(initial=0) <= 100:
        return []
    low = int((values * (100 if values.max() <= 1 else 1) < _LOW_PLDDT).sum())
    return [
        f"The structure looks like a predicted model, so its contacts are predictions too. "
        f"{low} of its {len(values)} residues have a pLDDT under {_LOW_PLDDT}."
    ]
