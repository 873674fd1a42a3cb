"""All that one browser tab has loaded, fitted and chosen. It outlives the page."""

import time
from typing import TYPE_CHECKING, Any

from dca_core.analysis.run import Run
from dca_core.dashboard.state.family import Family, Source, structure_nbytes, unique_name
from dca_core.dashboard.state.jobs import Job, Lane, Work
from dca_core.figures.marks import Pair
from dca_core.types.structure import Structure

if TYPE_CHECKING:
    from dca_core.dashboard.state.host import Host


class Workspace:
    def __init__(self, host: "Host") -> None:
        self.host = host
        self.families: tuple[Family, ...] = ()
        self.family: Family | None = None
        """The family that the pages show."""
        self.waiting_structure: Structure | None = None
        """A structure that came before its alignment, or that did not map."""
        self.unread: tuple[Source, str] | None = None
        """An alignment file that was refused, and its name: other options may read it."""
        self.controls: dict[str, Any] = {}
        """The values of widgets, by key."""
        self.extras: dict[str, Any] = {}
        """The state of single pages."""
        self.notices: tuple[str, ...] = ()
        self.version = 0
        """Rises when background work changes what any page shows."""
        self.live_version = 0
        """Rises when a running fit has a new state."""
        self.session_id = ""
        self.last_seen = time.monotonic()

    @property
    def shared(self) -> bool:
        return self.host.shared

    @property
    def selected(self) -> Pair | None:
        return self.family.selected if self.family else None

    @selected.setter
    def selected(self, pair: Pair | None) -> None:
        if self.family:
            self.family.select(pair)

    @property
    def jobs(self) -> list[Job]:
        """Those that are waiting or running."""
        return self.host.scheduler.jobs_of(self)

    @property
    def nbytes(self) -> int:
        held = [*self.families, *self.extras.values()]
        waiting = structure_nbytes(self.waiting_structure) if self.waiting_structure else 0
        if self.unread and isinstance(self.unread[0], bytes):
            waiting += len(self.unread[0])
        return waiting + sum(getattr(thing, "nbytes", 0) for thing in held)

    def named_families(self) -> dict[str, Family]:
        named: dict[str, Family] = {}
        for family in self.families:
            named[unique_name(family.alignment.name, list(named))] = family
        return named

    def named_runs(self) -> dict[str, tuple[Family, Run]]:
        """All finished runs. Their names tell the alignment too, if there are several."""
        families = {name: family for name, family in self.named_families().items() if family.runs}
        return {
            label if len(families) == 1 else f"{label} on {name}": (family, run)
            for name, family in families.items()
            for label, run in family.runs.items()
        }

    def open(self, family: Family) -> None:
        """Make a family the current one. Earlier ones stay if they have results, or await some."""
        fitting = any(job.lane == "fit" and job.nbytes for job in self.jobs)
        kept = [f for f in self.families if f is not family and (f.runs or f.sweep or fitting)]
        self.families, self.family = (*kept, family), family
        self.touch()

    def close(self, family: Family) -> None:
        self.families = tuple(other for other in self.families if other is not family)
        if self.family is family:
            self.family = self.families[-1] if self.families else None

    def submit(self, title: str, work: Work, *, lane: Lane = "fit", nbytes: int = 0) -> Job:
        """Run `work(progress)` in the background. An `InputError` becomes a notice."""
        job = Job(title=title, work=work, owner=self, lane=lane, nbytes=nbytes)
        if refusal := self.host.refusal(self, job):
            self.notify(refusal)
            job.done.set()
        else:
            self.host.scheduler.submit(job)
        return job

    def cancel(self, lane: Lane) -> None:
        # The last first, so that ending one job does not start the next.
        for job in reversed(self.jobs):
            if job.lane == lane:
                self.host.scheduler.cancel(job)

    def notify(self, text: str) -> None:
        """Show a message, as plain text, until it is dismissed or the user tries again."""
        self.notices = (*(notice for notice in self.notices[-2:] if notice != text), text)
        self.touch()

    def dismiss(self) -> None:
        self.notices = ()

    def touch(self) -> None:
        """Have the page drawn again."""
        self.version += 1
