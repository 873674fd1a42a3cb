"""How long work reports on itself."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    stage: str
    """Such as `read`, `download`, `weights`, `fit` or `score`."""
    fraction: float | None
    """How much of the stage is done, from 0 to 1, if that is known."""
    detail: str = ""


OnProgress = Callable[[Progress], None]
"""Called on the caller's thread, several times a second. Raising `Cancelled` stops the work."""


def ignore_progress(_: Progress) -> None:
    """The callback of a caller who does not watch."""
