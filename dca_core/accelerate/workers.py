"""A pool of threads for kernels that release the GIL."""

import importlib
import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import cache
from typing import Any, Self, TypeVar

from threadpoolctl import ThreadpoolController

T = TypeVar("T")


def available_threads() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Workers:
    """The calling thread and `threads − 1` others.

    Callers cut their work into tasks without regard to the number of threads, and combine the
    results in task order. That makes every result the same on any number of threads.
    """

    def __init__(self, threads: int | None = None) -> None:
        self.threads = threads or available_threads()
        self._pool = ThreadPoolExecutor(max(self.threads - 1, 1), "dca-worker")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown()

    def map(
        self, task: Callable[[int], T], count: int, poll: Callable[[float], None] | None = None
    ) -> list[T]:
        """`[task(k) for k in range(count)]`, in parallel.

        `poll` is called on the calling thread between its tasks and while it waits, with the
        fraction started. If it or a task raises, no further task starts.
        """
        results: list[Any] = [None] * count
        pending = list(reversed(range(count)))

        def work(poll: Callable[[float], None] | None) -> None:
            try:
                while (index := _pop(pending)) is not None:
                    if poll:
                        poll(index / count)
                    results[index] = task(index)
            finally:
                pending.clear()

        others = [self._pool.submit(work, None) for _ in range(min(self.threads, count) - 1)]
        try:
            work(poll)
            while poll and wait(others, timeout=0.1).not_done:
                poll(1.0)
        finally:
            wait(others)
        for other in others:
            other.result()
        return results

    def map_ranges(
        self,
        task: Callable[[int, int], T],
        total: int,
        step: int,
        poll: Callable[[float], None] | None = None,
    ) -> list[T]:
        """`task(start, stop)` for each stretch of `step` in `range(total)`, as `map` runs them."""
        return self.map(
            lambda k: task(k * step, min((k + 1) * step, total)), -(-total // step), poll
        )


def _pop(pending: list[int]) -> int | None:
    try:
        return pending.pop()
    except IndexError:
        return None


_blas_lock = threading.Lock()
_blas_limits: list[Any] = []


@cache
def _blas() -> Any:
    """Looking for the libraries takes milliseconds, so it is done once, with SciPy's loaded."""
    importlib.import_module("scipy.linalg")
    return ThreadpoolController().select(user_api="blas")


@contextmanager
def serial_blas() -> Iterator[None]:
    """Keep BLAS to one thread a call, so that `Workers` alone decides how many run.

    The setting belongs to the whole process. Overlapping users therefore restore it in the
    reverse order of setting it, whichever of them ends first.
    """
    with _blas_lock:
        _blas_limits.append(_blas().limit(limits=1))
    try:
        yield
    finally:
        with _blas_lock:
            _blas_limits.pop().restore_original_limits()
