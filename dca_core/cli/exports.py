"""Which files a command writes: those it always does, and those that `--export` asks for."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Generic, Protocol, TypeVar

from dca_core.cli import terminal
from dca_core.cli.output import check_folder, write_files
from dca_core.errors import InputError
from dca_core.types.progress import Progress

if TYPE_CHECKING:
    from dca_core.reports.page import Section

IMAGES = ("svg", "png")


class HasFigures(Protocol):
    @property
    def sections(self) -> "Sequence[Section]": ...


Result = TypeVar("Result", bound=HasFigures)


@dataclass(frozen=True)
class Output(Generic[Result]):
    filename: str
    write: Callable[[Result], bytes]


class Writer(Generic[Result]):
    """Made before the work, so that it can refuse then what it could not write afterwards."""

    def __init__(
        self,
        out: Path,
        always: Sequence[Output[Result]],
        optional: Mapping[str, Output[Result]],
        asked: Sequence[str] | None,
        inputs: Iterable[str | None],
    ) -> None:
        names = _chosen(asked or (), [*optional, *IMAGES])
        self._out = out
        chosen = [*always, *(optional[name] for name in names if name in optional)]
        self._outputs = {output.filename: output for output in chosen}
        self._others = [o.filename for o in optional.values() if o.filename not in self._outputs]
        self._images = [name for name in names if name in IMAGES]
        check_folder(out, self._outputs, inputs)
        if self._images:
            from dca_core.reports.images import check_renderer

            check_renderer()

    def write(self, result: Result) -> None:
        files = {}
        with terminal.progress_bar() as progress:
            for name, output in self._outputs.items():
                progress(Progress("export", None, name))
                files[name] = output.write(result)
            for suffix in self._images:
                from dca_core.reports.images import panel_images

                progress(Progress("export", None, f"figures as {suffix}"))
                panels = [panel for section in result.sections for panel in section.panels]
                files |= panel_images(panels, suffix)
        write_files(self._out, files)
        terminal.say(f"Wrote {', '.join(files)} in {self._out}")
        if earlier := [name for name in self._others if (self._out / name).exists()]:
            terminal.warn(f"Left as they were, and not from this run: {', '.join(earlier)}.")


def _chosen(asked: Sequence[str], known: Sequence[str]) -> list[str]:
    """The formats of repeated or comma-separated flags, each once."""
    names = [name.strip().lower() for flag in asked for name in flag.split(",")]
    for name in names:
        if name not in known:
            raise InputError(f"--export is {name!r}, but must be one of: {', '.join(known)}.")
    return list(dict.fromkeys(names))
