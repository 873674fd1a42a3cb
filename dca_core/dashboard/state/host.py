"""The server's side: whose workspaces it holds, and how much memory each may take."""

import threading
import time
from collections.abc import Callable

import psutil

from dca_core.dashboard.state.jobs import Job, Scheduler
from dca_core.dashboard.state.workspace import Workspace
from dca_core.errors import TooLargeError

MAX_SHARED_JOBS = 8
MAX_SHARED_WORKSPACES = 500
GRACE_SECONDS = 300
"""How long a closed tab's workspace is safe, even on a full server: a reload must not lose it."""

_MIB = 2**20


class Host:
    """On a shared server, half of `memory` is for running jobs and half for kept results."""

    def __init__(
        self,
        *,
        shared: bool = False,
        memory: int | None = None,
        is_connected: Callable[[str], bool] = lambda session_id: False,
    ) -> None:
        self.shared = shared
        self.memory = memory or psutil.virtual_memory().total // 2
        self.scheduler = Scheduler(self.memory // 2)
        self._is_connected = is_connected
        self._workspaces: dict[tuple[str, int], Workspace] = {}
        self._lock = threading.RLock()

    @property
    def quota(self) -> int | None:
        """The bytes that one workspace may keep, if there is a limit."""
        return self.memory // 8 if self.shared else None

    def attach(self, browser: str, tab: int | None, session_id: str) -> tuple[int, Workspace]:
        """The workspace of a browser's tab, and the tab's number.

        A tab without a number takes up where the browser's last closed tab left off.
        """
        with self._lock:
            if tab is None:
                own = {n: w for (b, n), w in self._workspaces.items() if b == browser}
                closed = [n for n, w in own.items() if not self._is_connected(w.session_id)]
                fresh = max(own, default=0) + 1
                tab = max(
                    closed, key=lambda n: (bool(own[n].families), own[n].last_seen), default=fresh
                )
            if (browser, tab) not in self._workspaces:
                self._admit_workspace()
                self._workspaces[browser, tab] = Workspace(self)
            workspace = self._workspaces[browser, tab]
            workspace.session_id, workspace.last_seen = session_id, time.monotonic()
            return tab, workspace

    def refusal(self, workspace: Workspace, job: Job) -> str | None:
        """Why a shared server does not take this job, if it does not."""
        if not self.shared:
            return None
        if len(workspace.jobs) >= MAX_SHARED_JOBS:
            return f"You have {MAX_SHARED_JOBS} jobs waiting. Let one finish, or cancel them."
        if job.nbytes > self.memory // 2:
            return (
                f"{job.title} needs {job.nbytes // _MIB:,} MiB, and this shared server gives a job "
                f"{self.memory // 2 // _MIB:,} MiB. Choose a column range, or use your own machine."
            )
        return None

    def make_room(self, workspace: Workspace, nbytes: int) -> None:
        """Raise TooLargeError unless the workspace may keep `nbytes` more.

        A full server first forgets the workspaces that were abandoned longest ago.
        """
        if self.quota is None:
            return
        if workspace.nbytes + nbytes > self.quota:
            raise TooLargeError(
                f"This shared server keeps {self.quota // _MIB:,} MiB for each tab. You hold "
                f"{workspace.nbytes // _MIB:,} MiB, and this needs {nbytes // _MIB + 1:,} more. "
                "Remove a run on the page Compare, or use a smaller alignment."
            )
        with self._lock:
            while sum(w.nbytes for w in self._workspaces.values()) + nbytes > self.memory // 2:
                self._forget_abandoned()

    def _admit_workspace(self) -> None:
        if self.shared and len(self._workspaces) >= MAX_SHARED_WORKSPACES:
            self._forget_abandoned()

    def _forget_abandoned(self) -> None:
        abandoned = {
            key: workspace.last_seen
            for key, workspace in self._workspaces.items()
            if time.monotonic() - workspace.last_seen > GRACE_SECONDS
            and not self._is_connected(workspace.session_id)
            and not workspace.jobs
        }
        if not abandoned:
            raise TooLargeError("This shared server is full. Remove a run, or try again later.")
        forgotten = self._workspaces.pop(min(abandoned, key=abandoned.__getitem__))
        # Streamlit may still hold the workspace in a closed session, so empty it too.
        forgotten.families, forgotten.family, forgotten.extras = (), None, {}
