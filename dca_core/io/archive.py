"""The container of our stored formats: a zip of a JSON header and NumPy arrays, without pickle."""

import io
import json
import math
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from dca_core.errors import InputError, TooLargeError
from dca_core.version import __version__

T = TypeVar("T")
Record = dict[str, Any]
Arrays = dict[str, NDArray[Any]]

HEADER = "header.json"
MAX_HEADER_BYTES = 2**28
_CHUNK = 2**24
# What zipfile, json and NumPy raise on bytes that have been cut short or altered.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    RuntimeError,
    ArithmeticError,
    LookupError,
    TypeError,
    ValueError,
)


class Contents:
    """An open archive. Whatever is not as asked for raises ValueError or LookupError."""

    def __init__(self, members: zipfile.ZipFile, header: Record) -> None:
        self._members = members
        self.header = header

    def array(self, name: str, kinds: str, *shape: int | None) -> NDArray[Any]:
        """The array `name`, of one of NumPy's `kinds` of dtype; None is an axis of any length."""
        member = self._members.getinfo(f"{name}.npy")
        with self._members.open(member) as stream:
            require(npy.read_magic(stream) == (1, 0), f"{name} is not an array")
            found, fortran, dtype = npy.read_array_header_1_0(stream)
            fits = len(found) == len(shape) and all(
                wanted in (None, length) for wanted, length in zip(shape, found, strict=True)
            )
            require(fits and dtype.kind in kinds and not fortran, f"{name} has the wrong shape")
            # Checked before allocating, since only the member's size was held to the limit.
            size = math.prod(found) * dtype.itemsize
            require(size == member.file_size - stream.tell(), f"{name} has the wrong size")
            raw = np.empty(size, np.uint8)
            for start in range(0, size, _CHUNK):
                raw[start : start + _CHUNK] = np.frombuffer(stream.read(_CHUNK), np.uint8)
        return raw.view(dtype).reshape(found)


@dataclass(frozen=True)
class ArchiveFormat:
    name: str
    """As the header gives it, and as messages call it."""
    version: int

    def pack(self, header: Record, arrays: Arrays) -> bytes:
        """The same contents always give the same bytes."""
        stamp = {"format": self.name, "version": self.version, "written_by": __version__}
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as members:
            text = json.dumps(stamp | header, indent=1, default=lambda scalar: scalar.item())
            members.writestr(_member(HEADER, deflate=True), text)
            for name, array in arrays.items():
                # Fitted numbers are close to random bits: deflating them costs seconds for nothing.
                member = _member(f"{name}.npy", deflate=array.dtype.kind != "f")
                with members.open(member, "w", force_zip64=True) as stream:
                    npy.write_array(stream, np.ascontiguousarray(array), (1, 0), False)
        return buffer.getvalue()

    def unpack(
        self, source: str | PathLike[str] | bytes, build: Callable[[Contents], T], max_bytes: int
    ) -> T:
        """What `build` makes of a file's contents. Any fault of the file is an InputError."""
        label = "This file" if isinstance(source, bytes) else Path(source).name
        try:
            stream = io.BytesIO(source) if isinstance(source, bytes) else Path(source).open("rb")  # noqa: SIM115
        except OSError as error:
            raise InputError(f"{label} cannot be read: {error.strerror}.") from None
        with stream:
            if stream.read(2) != b"PK":
                raise self._foreign(label)
            try:
                with zipfile.ZipFile(stream) as members:
                    return build(Contents(members, self._header(members, label, max_bytes)))
            except _DAMAGE as error:
                if isinstance(error, InputError):
                    raise
                raise InputError(
                    f"{label} is damaged or incomplete ({error}). Save or copy it again."
                ) from None

    def _header(self, members: zipfile.ZipFile, label: str, max_bytes: int) -> Record:
        if HEADER not in members.namelist():
            raise self._foreign(label)
        size = sum(member.file_size for member in members.infolist())
        if size > max_bytes:
            raise TooLargeError(
                f"{label} unpacks to {size / 2**20:,.0f} MiB, over the limit of "
                f"{max_bytes / 2**20:,.0f} MiB here. Open it where there is more memory."
            )
        methods = {member.compress_type for member in members.infolist()}
        require(methods <= {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}, "unknown compression")
        require(members.getinfo(HEADER).file_size <= MAX_HEADER_BYTES, "its header is too long")
        with members.open(HEADER) as stream:
            header = json.loads(stream.read(MAX_HEADER_BYTES))
        if not isinstance(header, dict) or header.get("format") != self.name:
            raise self._foreign(label)
        if entry(header, "version", int) > self.version:
            raise InputError(
                f"{label} was written by a newer DCA Explorer (format {header['version']}; "
                f"release {__version__} reads up to {self.version}). Upgrade to open it."
            )
        return header

    def _foreign(self, label: str) -> InputError:
        return InputError(f"{label} is not a {self.name} file. Choose one that was saved as such.")


def _member(name: str, *, deflate: bool) -> zipfile.ZipInfo:
    member = zipfile.ZipInfo(name)
    member.compress_type = zipfile.ZIP_DEFLATED if deflate else zipfile.ZIP_STORED
    member.external_attr = 0o644 << 16
    return member


def require(holds: object, fault: str) -> None:
    if not holds:
        raise ValueError(fault)


def entry(record: Record, key: str, *types: type | None) -> Any:
    """`record[key]`, which must be of one of these JSON types. A float may be written as 1."""
    value = record[key]
    allowed = {type(None) if kind is None else kind for kind in types}
    require(type(value) in allowed | ({int} if float in allowed else set()), f"{key} is not valid")
    return value


def entries(record: Record, key: str, kind: type) -> tuple[Any, ...]:
    """`record[key]`, which must be a list of `kind`."""
    return tuple(entry({key: value}, key, kind) for value in entry(record, key, list))


def named_entries(record: Record, key: str, kind: type) -> Record:
    """`record[key]`, which must map names to `kind`."""
    values = entry(record, key, dict)
    return {name: entry(values, name, kind) for name in values}
