"""What a fit will cost, and whether this machine can hold it."""

from dataclasses import dataclass
from pathlib import Path

import psutil

from dca_core.errors import TooLargeError
from dca_core.inference.plm.layout import LANES, tile_count
from dca_core.types.settings import METHOD_LABELS, Method, Settings

_GIB = 2**30


@dataclass(frozen=True)
class Estimate:
    bytes: int
    """The peak memory of the fit, beyond what the process holds already."""
    seconds: float
    """Good to a factor of about three: it knows neither the processor nor the family."""

    def __str__(self) -> str:
        return f"about {_duration(self.seconds)} and {_size(self.bytes)} of memory"


def estimate_fit(rows: int, columns: int, q: int, settings: Settings, threads: int) -> Estimate:
    return Estimate(
        _fit_bytes(rows, columns, q, settings.method, threads),
        _fit_seconds(rows, columns, q, settings, threads),
    )


def check_memory(rows: int, columns: int, q: int, method: Method, threads: int) -> None:
    """Refuse a fit that needs more memory than is free, and say what would fit."""
    free = free_memory()
    needed = _fit_bytes(rows, columns, q, method, threads)
    if needed <= free:
        return
    longest = max(
        (n for n in range(2, columns) if _fit_bytes(rows, n, q, method, threads) <= free), default=0
    )
    remedies = [f"a column range of at most {longest} columns"] if longest else []
    if (leaner := _fit_bytes(rows, columns, q, "plm-asym", threads)) <= free:
        remedies.append(f"the method plm-asym, which needs {_size(leaner)}")
    remedies.append("a machine with more memory")
    raise TooLargeError(
        f"The alignment is too long for {METHOD_LABELS[method]}: memory grows with the square of "
        f"the length, and {columns} columns would need {_size(needed)}, but {_size(free)} is free. "
        f"What would work: {', or '.join(remedies)}."
    )


def free_memory() -> int:
    """Bytes that this process can still take, within a container's or `ulimit -v`'s bounds."""
    limits = [psutil.virtual_memory().available]
    process = psutil.Process()
    used = process.memory_info()
    if hasattr(psutil, "RLIMIT_AS") and (limit := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
        limits.append(limit - used.vms)
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        try:
            limits.append(int((Path("/sys/fs/cgroup") / name).read_text()) - used.rss)
        except (OSError, ValueError):  # No such control group, or no limit in it.
            continue
    return max(min(limits), 0)


def _fit_bytes(rows: int, columns: int, q: int, method: Method, threads: int) -> int:
    model = 2 * columns**2 * q**2
    scores = 100 * columns**2
    if method == "mf":
        return 8 * (columns * (q - 1)) ** 2 + model + scores + 2 * rows * columns
    tile = 4 * LANES * columns * q**2
    sequences = 10 * rows * columns
    if method == "plm-asym":
        return model + 7 * tile * threads + sequences + scores
    triangle = tile * (tile_count(columns) + 2) // 2
    return int(4.5 * triangle) + model + 2 * tile * threads + sequences + scores


def _fit_seconds(rows: int, columns: int, q: int, settings: Settings, threads: int) -> float:
    weights = 2e-10 * rows**2
    if settings.method == "mf":
        work = 3e-11 * (columns * (q - 1)) ** 3 + (5e-10 * rows + 5e-8 * q**2) * columns**2
    else:
        # Longer alignments outgrow the cache, and a weaker penalty takes more steps.
        step = (3e-11 * rows + 3e-9 * q) * columns**2 * q * (1 + columns / 400)
        lambda_j = settings.lambda_j_for(columns, rows / 2)
        steps = max(3 / max(lambda_j, 1e-4) ** (1 / 3), 6)
        work = step * steps * (1 + settings.tight) * (1 + (settings.method == "plm-asym"))
    return (weights + work) / threads


def _size(count: float) -> str:
    return f"{count / _GIB:.1f} GiB" if count >= _GIB else f"{max(count / 2**20, 1):.0f} MiB"


def _duration(seconds: float) -> str:
    for unit, length in (("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.0f} {unit}"
    return f"{max(seconds, 1):.0f} s"
