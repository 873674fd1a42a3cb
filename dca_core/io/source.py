"""The one place where a file is opened, unpacked, decoded and cut into lines."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any

from dca_core.errors import InputError, TooLargeError
from dca_core.io import limits

Source = str | os.PathLike[str] | bytes
"""A path, or a file's content. Pasted text is passed as bytes."""

_CHUNK = limits.MIB
_HELD_BYTES = 32 * limits.MIB
_MAX_LAYERS = 3
_PACKERS: dict[bytes, Any] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY|\x17rE)": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PASTE_DEBRIS = re.compile(rb"(?m)\x1b\[[\d;]*[mK]|^```\w*")
"""A terminal's colour codes, and Markdown's fences."""
_FOREIGN = {
    rb"(?i)\s*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)?<(!doctype html|html|head|body)": (
        "a web page",
        "The download probably failed: fetch the raw file again.",
    ),
    rb"version https://git-lfs": ("a Git LFS pointer", "Fetch the file with `git lfs pull`."),
    rb"%PDF-": ("a PDF document", "Give the data as plain text."),
    rb"\{\\rtf": ("a rich-text document", "Save it as plain text."),
    rb"\xd0\xcf\x11\xe0": ("an Office document", "Save it as plain text or CSV."),
    rb"\x28\xb5\x2f\xfd": ("a Zstandard archive", "Unpack it, or use gzip, bzip2 or xz."),
    rb"(?s).{257}ustar[\0 ]": ("a tar archive", "Unpack it and give one of its files."),
    rb"\x89PNG|\xff\xd8\xff": ("an image", "Give the data as plain text."),
}


def source_name(source: Source, name: str | None, default: str) -> str:
    """What to call the file in messages and results: never with its folder."""
    if name or isinstance(source, bytes):
        return name or default
    return decode(os.fsencode(Path(source).name)) or default


def decode(raw: bytes) -> str:
    """UTF-8 where it is valid, and otherwise the Western Windows code page."""
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("cp1252", errors="replace")


def shorten(text: str | bytes, width: int = 60) -> str:
    """A piece of the user's file, fit to quote in a one-line message."""
    whole = decode(text[: 4 * width]) if isinstance(text, bytes) else text
    shown = "".join(char if char.isprintable() else " " for char in whole[:width]).strip()
    return shown + "…" * (len(whole) > width)


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Put the file's name before the message of any `InputError` from the block."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{name}: {error}") from error.__cause__
    except MemoryError:
        raise TooLargeError(f"{name} does not fit in memory. Give a part of it.") from None


def read_lines(source: Source, kind: str, max_bytes: int | None = None) -> Iterator[bytes]:
    """Stream the lines of a text file without their ends. `kind` is such as `an alignment`."""
    limit = limits.FILE_BYTES if max_bytes is None else min(max_bytes, limits.FILE_BYTES)
    return chain.from_iterable(_line_batches(_text_chunks(source, kind, limit)))


def read_text(source: Source, kind: str, max_bytes: int | None = None) -> str:
    """A whole text file, with `\\n` at the ends of its lines."""
    limit = limits.WHOLE_FILE_BYTES
    limit = limit if max_bytes is None else min(max_bytes, limit)
    batches = _line_batches(_text_chunks(source, kind, limit))
    return decode(b"\n".join(b"\n".join(lines) for lines in batches if lines) + b"\n")


def _line_batches(chunks: Iterator[bytes]) -> Iterator[list[bytes]]:
    rest = b""
    for chunk in chain(chunks, [b"\n"]):
        # A CR at the very end may be half of a CRLF, so it waits for the next chunk.
        text = rest + chunk
        end = max(text.rfind(b"\n"), text.rfind(b"\r", 0, -1)) + 1
        text, rest = text[:end], text[end:]
        if len(rest) > limits.LINE_BYTES:
            raise TooLargeError(
                f"A line is longer than the limit of {limits.LINE_BYTES // limits.MIB} MiB. "
                "Check that this is the right file."
            )
        if not text.isascii():
            # Files joined with `cat` have byte-order marks in the middle too.
            text = text.replace(codecs.BOM_UTF8, b"").replace(b"\xc2\xa0", b" ")
        if b"\x1b" in text or b"`" in text:
            text = _PASTE_DEBRIS.sub(b"", text)
        yield text.replace(b"\r\r\n", b"\n").replace(b"\x1a", b"").splitlines()


def _text_chunks(source: Source, kind: str, limit: int) -> Iterator[bytes]:
    """The unpacked content in UTF-8, or in whichever 8-bit encoding it has."""
    chunks = _checked_chunks(source, limit)
    first = next(chunks, b"")
    chunks = chain([first], chunks)
    if encoding := _wide_encoding(first):
        chunks = (text.encode() for text in codecs.iterdecode(chunks, encoding, "replace"))
    head = next(chunks, b"").removeprefix(codecs.BOM_UTF8)
    if not head.strip():
        raise InputError(f"The file is empty. Give {kind}.")
    for pattern, (what, advice) in _FOREIGN.items():
        if re.match(pattern, head[:2048]):
            raise InputError(f"This is {what}, not {kind}. {advice}")
    if len(re.findall(rb"[\x00-\x08\x0e-\x19]", head[:4096])) > 8 + len(head[:4096]) // 32:
        raise InputError(f"This is a binary file, not {kind}. Give the data as plain text.")
    return chain([head], chunks)


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[0:400:2], head[1:400:2]
    if odd.count(0) > 0.8 * len(odd) and not even.count(0):
        return "utf-16-le"
    if even.count(0) > 0.8 * len(even) and not odd.count(0):
        return "utf-16-be"
    return None


def _checked_chunks(source: Source, limit: int) -> Iterator[bytes]:
    """Measure the file before any of it is parsed, so that a refusal needs little memory."""
    with suppress(OSError):  # Opening it will say what is wrong with the path.
        if not isinstance(source, bytes) and Path(source).is_fifo():
            with Path(source).open("rb") as pipe:  # It can be read only once.
                limit = min(limit, limits.WHOLE_FILE_BYTES)
                source = b"".join(islice(iter(lambda: pipe.read(_CHUNK), b""), limit // _CHUNK + 1))
    held, size = [], 0
    for chunk in _unpacked_chunks(source, limit):
        size += len(chunk)
        if size <= _HELD_BYTES:
            held.append(chunk)
    return iter(held) if size <= _HELD_BYTES else _unpacked_chunks(source, limit)


def _check_unpacked(size: int, packed: int, limit: int) -> None:
    if size > limit:
        raise _too_large("unpacks to more", limit)
    if size > max(limits.ANY_RATIO_BYTES, limits.PACKING_RATIO * packed):
        raise TooLargeError(
            f"The file unpacks to more than the limit of {limits.PACKING_RATIO} times its size, "
            "as only endless repeats do. Check that this is the right file."
        )


def _too_large(verb: str, limit: int) -> TooLargeError:
    return TooLargeError(
        f"The file {verb} than the limit of {limit / limits.MIB:,.4g} MiB. Give a part of it."
    )


def _unpacked_chunks(source: Source, limit: int) -> Iterator[bytes]:
    with ExitStack() as stack:
        stream = packed = stack.enter_context(_open(source, limit))
        size = 0
        try:
            for _ in range(_MAX_LAYERS):  # A browser may pack a packed download again.
                stream = stack.enter_context(_unpack(stream))
            while chunk := stream.read(_CHUNK):
                size += len(chunk)
                _check_unpacked(size, packed.tell(), limit)
                yield chunk
        except EOFError as error:
            raise InputError(
                "The compressed file is incomplete: it ends early. Download or copy it again."
            ) from error
        except InputError:
            raise
        except (
            OSError,
            ValueError,
            RuntimeError,
            zlib.error,
            lzma.LZMAError,
            zipfile.BadZipFile,
        ) as error:
            raise InputError(
                "The compressed file is damaged or incomplete. Download or copy it again."
            ) from error


def _open(source: Source, limit: int) -> IO[bytes]:
    try:
        size = len(source) if isinstance(source, bytes) else Path(source).stat().st_size
        if size <= limit:
            return io.BytesIO(source) if isinstance(source, bytes) else Path(source).open("rb")
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"The file cannot be opened: {reason}. Check its path.") from error
    raise _too_large("is larger", limit)


def _unpack(stream: IO[bytes]) -> IO[bytes]:
    """The stream inside a compressed one; any other as it is."""
    magic = stream.read(10)
    stream.seek(0)
    for pattern, opener in _PACKERS.items():
        if re.match(pattern, magic):
            return opener(stream)
    if not magic.startswith(b"PK\x03\x04"):
        return stream
    archive = zipfile.ZipFile(stream)
    files = [name for name in archive.namelist() if not re.search(r"/$|^__MACOSX/", name)]
    if "[Content_Types].xml" in files or "mimetype" in files:
        raise InputError("This is an Office document. Save it as plain text or CSV.")
    if len(files) != 1:
        raise InputError(f"This zip archive holds {len(files)} files. Unpack it and give one.")
    return archive.open(files[0])
