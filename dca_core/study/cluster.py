"""Families on a Dask cluster. Each task carries its files, so workers need no shared disk."""

import time
import warnings
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import CancelledError
from typing import Any

from dca_core.analysis.study.family import FailedFamily
from dca_core.errors import InputError
from dca_core.study.task import Result, Task
from dca_core.version import __version__

_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.2
_BYTES_IN_FLIGHT = 2**29
"""The scheduler holds each waiting task's files, which is how it replaces a lost worker."""


def run_on_cluster(
    address: str, tasks: Iterator[Task], threads: int | None, report: Callable[[str], None]
) -> Generator[tuple[Task, Result], None, None]:
    """Yield the results as they arrive. `report` hears several times a second what goes on."""
    pending: dict[Any, Task] = {}
    with _connect(address) as client:
        while True:
            room = sum(task.nbytes for task in pending.values()) < _BYTES_IN_FLIGHT
            if room and (task := next(tasks, None)):
                pending[_submit(client, task, threads)] = task
            elif not pending:
                return
            else:
                report(_status(client, address))
                time.sleep(_POLL_SECONDS)
            for future in [future for future in pending if future.done()]:
                task = pending.pop(future)
                yield task, _result(future, task, address)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('A cluster needs an extra: pip install "dca-explorer[cluster]".') from None
    if not address.strip():
        raise InputError("The scheduler's address is empty. Give one such as tcp://node1:8786.")
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, ImportError):
        raise InputError(
            f"No Dask scheduler answers at {address}. Give the address that it printed when it "
            "started, such as tcp://node1:8786."
        ) from None


def _submit(client: Any, task: Task, threads: int | None) -> Any:
    with warnings.catch_warnings():
        # Dask would have large inputs scattered, but those are lost with the worker holding them.
        warnings.filterwarnings("ignore", "Sending large graph")
        # Dask gives a worker as many tasks at once as it has threads, so each takes one.
        return client.submit(_work, task, threads or 1, __version__, pure=False)


def _work(task: Task, threads: int, release: str) -> Result:
    """Runs on a worker."""
    if release != __version__:
        raise RuntimeError(f"a worker has release {__version__}")
    return task.run(threads)


def _status(client: Any, address: str) -> str:
    try:
        workers = len(client.nthreads()) if client.status == "running" else None
    except (OSError, CancelledError):
        workers = None
    if workers is None:
        raise _lost(address)
    return f"workers: {workers}" if workers else "waiting for the first worker"


def _result(future: Any, task: Task, address: str) -> Result:
    from distributed import KilledWorker

    try:
        return future.result()
    except KilledWorker:
        error = "Every worker that tried it died. Give the workers more memory."
        return FailedFamily(task.family.name, error)
    except (OSError, CancelledError):
        raise _lost(address) from None
    except Exception as error:
        cause = str(error).strip().partition("\n")[0]
        raise InputError(
            f"The cluster could not run {task.family.name} ({cause}). Its scheduler and workers "
            f"need DCA Explorer {__version__} installed."
        ) from None


def _lost(address: str) -> InputError:
    return InputError(f"The scheduler at {address} is gone. Start it, and run again to resume.")
