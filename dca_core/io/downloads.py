"""Download from Pfam, Rfam, the PDB and AlphaFold DB by identifier, into a cache on disk.

`DCAX_MIRROR=URL` asks `URL/host/path` in place of `https://host/path`. `DCAX_CACHE` moves the
cache.
"""

import hashlib
import json
import os
import re
import tempfile
from collections.abc import Callable
from pathlib import Path

import platformdirs

from dca_core.errors import DownloadError, InputError
from dca_core.io.source import read_lines, read_text, shorten
from dca_core.io.structures import read_structure
from dca_core.io.transfer import StatusError, fetch
from dca_core.types.progress import OnProgress, ignore_progress

_FLAGS = re.IGNORECASE | re.ASCII
_FAMILY = re.compile(r"([PR]F\d{5})(?:\.\d+)?(?::(full|seed))?", _FLAGS)
_PDB = re.compile(r"(?:[1-9][a-z0-9]{3}|pdb_[a-z0-9]{8})(?:-assembly\d{1,3})?", _FLAGS)
_UNIPROT = re.compile(
    r"(?:AF-)?((?:[OPQ]\d[A-Z0-9]{3}\d|[A-NR-Z]\d(?:[A-Z][A-Z0-9]{2}\d){1,2})(?:-\d{1,3})?)(?:-F1)?",
    _FLAGS,
)
_PFAM = "https://www.ebi.ac.uk/interpro/api/entry/pfam/{}/?annotation=alignment:"
_FAMILY_URLS = {
    ("Pfam", "full"): _PFAM + "full",
    ("Pfam", "seed"): _PFAM + "seed",
    ("Rfam", "full"): "https://ftp.ebi.ac.uk/pub/databases/Rfam/CURRENT/full_alignments/{}.sto",
    ("Rfam", "seed"): "https://rfam.org/family/{}/alignment/stockholm",
}
_PDB_URL = "https://files.rcsb.org/download/{}.cif.gz"
_ALPHAFOLD_URL = "https://alphafold.ebi.ac.uk/api/prediction/{}"
_REFUSALS = {204: "does not know", 400: "does not know", 404: "has no", 410: "has deleted"}


def is_alignment_id(text: str) -> bool:
    """Whether this is a Pfam or Rfam accession, such as `PF00014` or `RF00162:seed`."""
    return bool(_FAMILY.fullmatch(text.strip()))


def is_structure_id(text: str) -> bool:
    """Whether this is a PDB identifier such as `5PTI`, or a UniProt accession such as `P00974`."""
    return bool(_PDB.fullmatch(text.strip()) or _UNIPROT.fullmatch(text.strip()))


def download_alignment(identifier: str, *, progress: OnProgress = ignore_progress) -> Path:
    """The family's full alignment, or its seed if there is no other. The file's name says which."""
    found = _FAMILY.fullmatch(identifier.strip())
    if not found:
        raise InputError(
            f"“{shorten(identifier)}” is not a Pfam or Rfam accession. "
            "Give one like PF00014, RF00162 or PF00014:seed."
        )
    accession = found[1].upper()
    service = "Pfam" if accession.startswith("P") else "Rfam"

    def download(kind: str) -> Path:
        url = _FAMILY_URLS[service, kind].format(accession)
        target = _cache() / f"{accession}_{kind}.sto"
        what = f"{kind} alignment {accession}"
        return _cached(url, target, service, what, _check_stockholm, progress)

    try:
        return download((found[2] or "full").lower())
    except StatusError as error:
        if found[2] or error.status != 404:
            raise
    return download("seed")


def download_structure(identifier: str, *, progress: OnProgress = ignore_progress) -> Path:
    """A PDB entry, or the AlphaFold DB model of a UniProt accession, as mmCIF."""
    text = identifier.strip()
    if _PDB.fullmatch(text):
        entry = text.lower()
        url, target = _PDB_URL.format(entry), _cache() / f"{entry}.cif.gz"
        return _cached(url, target, "The PDB", f"entry {entry}", read_structure, progress)
    found = _UNIPROT.fullmatch(text)
    if not found:
        raise InputError(
            f"“{shorten(identifier)}” is neither a PDB identifier nor a UniProt accession. "
            "Give one like 5PTI or P00974."
        )
    accession = found[1].upper()
    target = _cache() / f"AF-{accession}.cif"
    if target.is_file():
        return target
    url = _alphafold_model_url(accession, progress)
    return _cached(url, target, "AlphaFold DB", f"model of {accession}", read_structure, progress)


def _mirror() -> str:
    return os.environ.get("DCAX_MIRROR", "").rstrip("/")


def _cache() -> Path:
    root = Path(os.environ.get("DCAX_CACHE") or platformdirs.user_cache_dir("dca-explorer"))
    # What a mirror gave must never be taken for the service's own file.
    origin = hashlib.sha256(_mirror().encode()).hexdigest()[:12] if _mirror() else ""
    return root / "downloads" / origin


def _cached(
    url: str,
    target: Path,
    service: str,
    what: str,
    read: Callable[[Path], object],
    progress: OnProgress,
) -> Path:
    def check(path: Path) -> None:
        try:
            read(path)
        except InputError as error:
            cause = str(error).removeprefix(f"{path.name}: ")
            raise DownloadError(f"{service} sent an unusable {what}. {cause}") from error

    if target.is_file():
        return target
    if _mirror() and not url.startswith(_mirror() + "/"):
        url = f"{_mirror()}/{url.removeprefix('https://')}"
    try:
        fetch(url, target, service=service, check=check, progress=progress)
    except StatusError as error:
        if error.status not in _REFUSALS:
            raise
        message = f"{service} {_REFUSALS[error.status]} {what}. Check the identifier."
        raise StatusError(message, error.status) from error
    return target


def _check_stockholm(path: Path) -> None:
    lines = filter(bytes.strip, read_lines(path, "an alignment"))
    if not next(lines, b"").startswith(b"# STOCKHOLM") or b"//" not in map(bytes.strip, lines):
        raise InputError("It is not a whole Stockholm file. Try again later.")


def _alphafold_model_url(accession: str, progress: OnProgress) -> str:
    """The list has isoforms too, and a model's file name changes with each release."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        url, target = _ALPHAFOLD_URL.format(accession), Path(folder) / "list.json"
        what = f"entry {accession}"
        entries = _entries(_cached(url, target, "AlphaFold DB", what, _entries, progress))
    trusted = ("https://", f"{_mirror()}/") if _mirror() else "https://"
    for entry in entries:
        link = str(entry.get("cifUrl"))
        if entry.get("uniprotAccession") == accession and link.startswith(trusted):
            return link
    raise DownloadError(f"AlphaFold DB lists no model of {accession}. Check the identifier.")


def _entries(path: Path) -> list[dict[str, object]]:
    text = read_text(path, "a list of models")
    try:
        return [dict(entry) for entry in json.loads(text)]
    except (ValueError, TypeError) as error:
        raise InputError("It is not a list of models. Try again later.") from error
