"""Work that goes on in the background, whatever the browser does meanwhile."""

import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, Protocol

from dca_core.errors import Cancelled, InputError
from dca_core.types.progress import OnProgress, Progress

Lane = Literal["fit", "load", "download"]
"""Each lane has its own queue, so that reading a file never waits for a fit."""
Work = Callable[[OnProgress], object]

SLOTS = 2
"""Jobs that run at once in a lane: a short fit can pass a long one, and few share the cores."""


class Owner(Protocol):
    def notify(self, text: str) -> None: ...

    def touch(self) -> None: ...


@dataclass(eq=False, kw_only=True)
class Job:
    title: str
    """Plain text."""
    work: Work
    owner: Owner
    lane: Lane = "fit"
    nbytes: int = 0
    """The memory that it needs while it runs."""
    running: bool = False
    cancelled: bool = False
    progress: Progress | None = None
    done: threading.Event = field(default_factory=threading.Event)

    def report(self, progress: Progress) -> None:
        if self.cancelled:
            raise Cancelled
        self.progress = progress

    def run(self) -> None:
        try:
            self.work(self.report)
        except Cancelled:
            pass
        except InputError as error:
            self.owner.notify(str(error))
        except MemoryError:
            self.owner.notify(f"{self.title} ran out of memory. Try fewer columns or sequences.")
        except Exception:
            logging.getLogger(__name__).exception("%r failed", self.title)
            self.owner.notify(
                f"{self.title} failed because of a fault in DCA Explorer. Your other results are "
                "kept, and the terminal that runs the server has the details."
            )


class Scheduler:
    """Starts jobs in the order they came, one at a time for each owner and lane.

    Jobs run side by side only while the memory that they need stays under `max_bytes`.
    """

    def __init__(self, max_bytes: int) -> None:
        self._max_bytes = max_bytes
        self._jobs: list[Job] = []
        self._lock = threading.RLock()

    def submit(self, job: Job) -> None:
        with self._lock:
            self._jobs.append(job)
            self._dispatch()

    def cancel(self, job: Job) -> None:
        with self._lock:
            job.cancelled = True
            if job in self._jobs and not job.running:
                self._finish(job)

    def jobs_of(self, owner: Owner) -> list[Job]:
        with self._lock:
            return [job for job in self._jobs if job.owner is owner]

    def ahead_of(self, job: Job) -> int:
        """How many jobs in its lane came earlier and are not finished."""
        with self._lock:
            lane = [other for other in self._jobs if other.lane == job.lane]
        return lane.index(job) if job in lane else 0

    def _dispatch(self) -> None:
        full_lanes = set()
        for job in self._jobs:
            running = [other for other in self._jobs if other.running and other.lane == job.lane]
            if job.lane in full_lanes or any(other.owner is job.owner for other in running):
                continue
            needed = job.nbytes + sum(other.nbytes for other in running)
            if len(running) >= SLOTS or (running and needed > self._max_bytes):
                # Later jobs wait too, or a stream of small ones would starve a large one.
                full_lanes.add(job.lane)
                continue
            job.running = True
            threading.Thread(target=self._run, args=(job,), daemon=True).start()

    def _run(self, job: Job) -> None:
        try:
            job.run()
        finally:
            self._finish(job)

    def _finish(self, job: Job) -> None:
        with self._lock:
            self._jobs.remove(job)
            job.owner.touch()
            job.done.set()
            self._dispatch()
