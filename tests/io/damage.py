"""Seeded ways to resave a file, and to break it."""

import bz2
import gzip
import io
import lzma
import zipfile


def _zipped(text):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("inner", text)
    return file.getvalue()


RESAVED = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "doubled cr": lambda text: text.replace("\n", "\r\r\n").encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without bom": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "title in a code page": lambda text: f"Données de la famille 1\n\n{text}".encode("cp1252"),
    "trailing spaces": lambda text: text.replace("\n", " \t\n").encode(),
    "blank lines around": lambda text: f"\n\n{text}\n\n".encode(),
    "no last line end": lambda text: text.rstrip("\n").encode(),
    "indented": lambda text: "".join(f"    {line}" for line in text.splitlines(True)).encode(),
    "fenced": lambda text: f"```text\n{text}\n```\n".encode(),
    "gzip": lambda text: gzip.compress(text.encode(), 1),
    "gzip twice": lambda text: gzip.compress(gzip.compress(text.encode(), 1)),
    "bzip2": lambda text: bz2.compress(text.encode(), 1),
    "xz": lambda text: lzma.compress(text.encode(), preset=0),
    "zip": _zipped,
}


def damaged(content, rng):
    """`content` after one to three accidents."""
    for _ in range(rng.integers(1, 4)):
        start = int(rng.integers(len(content) + 1) * rng.choice([1, 1, 0.05]))
        end = start + int(rng.choice([1, 2, 10, 200]))
        lines = content.split(b"\n")
        line = rng.integers(len(lines))
        signs = list(b"\0\n >#-.;'[]/09eAa\xff")
        content = [
            content[:start],
            content[start:],
            content[:start] + content[end:],
            content[:end] + content[start:],
            content[:start] + rng.bytes(end - start) + content[end:],
            content[:start] + bytes([rng.choice(signs)]) + content[start + 1 :],
            b"\n".join(lines[:line] + lines[line + 1 :]),
            b"\n".join(lines[: line + 1] + lines[line:]),
        ][rng.integers(8)]
    return content
