"""Everything that reaches the terminal. Text is shown as it is, never as markup or codes."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from rich import progress as bars
from rich.console import Console
from rich.text import Text

from dca_core.types.progress import OnProgress, Progress

# Control characters but the line end, changes of writing direction, and undecodable bytes.
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_STAGES = {
    "download": "Downloading",
    "read": "Reading",
    "weights": "Reweighting",
    "fit": "Fitting",
    "score": "Scoring",
    "export": "Writing",
    "study": "Families",
}

_errors = Console(stderr=True, soft_wrap=True)


def plain(text: str) -> str:
    """`text` with whatever a terminal would obey spelled out, such as `\\x1b`."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def show(text: str) -> None:
    """Print a result on standard output, whatever letters that can encode."""
    encoding = sys.stdout.encoding or "utf-8"
    print(plain(text).encode(encoding, "backslashreplace").decode(encoding), flush=True)


def say(text: str) -> None:
    _errors.print(Text(plain(text)))


def warn(text: str) -> None:
    _errors.print(Text.assemble(("Warning: ", "bold yellow"), plain(text)))


def fail(text: str) -> None:
    _errors.print(Text.assemble(("Error: ", "bold red"), plain(text)))


@contextmanager
def progress_bar() -> Iterator[OnProgress]:
    """A bar on standard error that goes when the work ends. A log gets one line a stage."""
    display = bars.Progress(
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(bar_width=24),
        bars.TaskProgressColumn(),
        bars.TimeElapsedColumn(),
        bars.TextColumn("{task.fields[detail]}", markup=False),
        console=_errors,
        transient=True,
        redirect_stdout=False,
        disable=not _errors.is_interactive,
    )
    tasks: dict[str, bars.TaskID] = {}

    def report(step: Progress) -> None:
        title = _STAGES.get(step.stage, step.stage.capitalize())
        if step.stage not in tasks:
            tasks[step.stage] = display.add_task(title, total=None, detail="")
            if display.disable:
                say(f"{title}...")
        for stage, task in tasks.items():
            display.update(task, visible=stage == step.stage)
        total = None if step.fraction is None else 1
        detail = plain(step.detail)
        display.update(tasks[step.stage], total=total, completed=step.fraction, detail=detail)

    with display:
        yield report
