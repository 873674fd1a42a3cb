"""The folder that results go to: checked before the work, and written only when all is ready."""

import contextlib
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from dca_core.errors import InputError


def check_folder(folder: Path, names: Iterable[str], inputs: Iterable[str | Path | None]) -> None:
    """Refuse a folder in which `names` cannot be written or would replace one of the `inputs`."""
    try:
        nearest = _missing_parents(folder)[1]
        if not nearest.is_dir():
            raise InputError(f"--out {folder} cannot be a folder, since {nearest} is a file.")
        # Permissions do not tell of a read-only disk; trying does.
        tempfile.TemporaryFile(dir=nearest).close()
        sources = [Path(source) for source in inputs if source and _is_file(source)]
        for target in (folder / name for name in names):
            if target.is_dir():
                raise InputError(f"{target} is a folder. Move it, or choose another --out.")
            if target.exists() and any(target.samefile(source) for source in sources):
                raise InputError(f"The results would replace {target}. Choose another --out.")
    except OSError as error:
        raise _unwritable(folder, error) from None


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write all the files, or none if the disk fills up. The folder's other files are kept."""
    check_folder(folder, files, ())
    created = _missing_parents(folder)[0]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder, prefix=".dcax-") as staging:
            for name, data in files.items():
                Path(staging, name).write_bytes(data)
            for name in files:
                Path(staging, name).replace(folder / name)
        created.clear()
    except OSError as error:
        raise _unwritable(folder, error) from None
    finally:
        for path in created:
            with contextlib.suppress(OSError):
                path.rmdir()


def _missing_parents(folder: Path) -> tuple[list[Path], Path]:
    """The folders to create, deepest first, and the nearest path that exists."""
    missing = []
    while not (folder.exists() or folder.is_symlink() or folder == folder.parent):
        missing.append(folder)
        folder = folder.parent
    return missing, folder


def _is_file(source: str | Path) -> bool:
    with contextlib.suppress(OSError):
        return Path(source).is_file()
    return False


def _unwritable(folder: Path, error: OSError) -> InputError:
    return InputError(f"--out {folder} cannot be written: {error.strerror}. Choose another folder.")
