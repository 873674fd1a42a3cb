"""Fetch one address, with progress, time-outs and retries."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from dca_core.errors import Cancelled, DownloadError
from dca_core.io import limits
from dca_core.io.atomic import open_atomically
from dca_core.io.source import shorten
from dca_core.types.progress import OnProgress, Progress
from dca_core.version import __version__

if TYPE_CHECKING:
    import httpx

CONNECT_SECONDS = 10.0
SILENCE_SECONDS = 120.0
"""InterPro may think for 90 s before it answers."""
RETRY_SECONDS = (1.0, 5.0, 20.0)
_MAX_WAIT_SECONDS = 60.0
_TICK_SECONDS = 0.1
_PASSING = {408, 425, 429, 500, 502, 503, 504}


class StatusError(DownloadError):
    """The service answered, but not with the file."""

    def __init__(self, message: str, status: int) -> None:
        super().__init__(message)
        self.status = status


@dataclass
class _Transfer:
    url: str
    service: str
    progress: Progress
    stop: threading.Event


def fetch(
    url: str, target: Path, *, service: str, check: Callable[[Path], None], progress: OnProgress
) -> None:
    """Save the bytes as they are sent. `target` appears only once `check` accepts them.

    The transfer has its own thread, so that a silent server cannot delay a cancellation.
    """
    waiting = Progress("download", None, f"waiting for {service}")
    transfer = _Transfer(url, service, waiting, threading.Event())
    outcome: Future[None] = Future()

    def work() -> None:
        try:
            with open_atomically(target) as file:
                _with_retries(transfer, file)
                file.flush()
                check(Path(file.name))
            outcome.set_result(None)
        except Exception as error:
            outcome.set_exception(error)

    progress(waiting)
    threading.Thread(target=work, name="download", daemon=True).start()
    try:
        while not wait([outcome], _TICK_SECONDS).done:
            progress(transfer.progress)
    finally:
        transfer.stop.set()
    outcome.result()
    progress(Progress("download", 1.0, transfer.progress.detail))


def _with_retries(transfer: _Transfer, file: BinaryIO) -> None:
    import httpx

    for pause in (*RETRY_SECONDS, None):
        try:
            response = _attempt(transfer, file)
        except httpx.TimeoutException:
            trouble = "it did not answer in time"
        except httpx.TransportError as error:
            trouble = f"the connection failed ({shorten(str(error), 100)})"
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise DownloadError(
                f"{transfer.service} cannot be asked: {shorten(str(error), 100)}. "
                "Download the file in a browser instead."
            ) from error
        else:
            status = response.status_code
            if status == 200:
                return
            trouble = f"it answered with HTTP status {status}"
            if status not in _PASSING:
                raise StatusError(f"{transfer.service} gave no file: {trouble}. Try later.", status)
            asked = response.headers.get("Retry-After", "")
            if pause is not None and asked.isdecimal():
                pause = min(float(asked), _MAX_WAIT_SECONDS)
        if pause is not None:
            transfer.progress = Progress(
                "download", None, f"{transfer.service}: {trouble}; retrying"
            )
            if transfer.stop.wait(pause):
                raise Cancelled
    raise DownloadError(
        f"{transfer.service} was tried {len(RETRY_SECONDS) + 1} times, but {trouble}. "
        "Check the network and try later, or download the file in a browser."
    )


def _attempt(transfer: _Transfer, file: BinaryIO) -> "httpx.Response":
    import httpx

    file.seek(0)
    file.truncate()
    # The readers unpack gzip themselves, within their limits.
    headers = {"Accept-Encoding": "gzip", "User-Agent": f"dca-explorer/{__version__}"}
    timeout = httpx.Timeout(SILENCE_SECONDS, connect=CONNECT_SECONDS)
    is_local = httpx.URL(transfer.url).host in ("127.0.0.1", "localhost", "::1")
    with httpx.stream(
        "GET",
        transfer.url,
        headers=headers,
        timeout=timeout,
        follow_redirects=True,
        trust_env=not is_local,  # A proxy cannot reach this machine's mirror.
    ) as response:
        if response.status_code != 200:
            return response
        declared = response.headers.get("Content-Length", "")
        total = int(declared) if declared.isdecimal() else 0
        for chunk in response.iter_raw():
            if transfer.stop.is_set():
                raise Cancelled
            size = file.tell() + len(chunk)
            if max(size, total) > limits.FILE_BYTES:
                raise DownloadError(
                    f"The file is larger than the limit of {limits.FILE_BYTES // limits.MIB:,} "
                    "MiB. For a family, add :seed to its accession."
                )
            file.write(chunk)
            detail = f"{size / 1e6:.1f} MB from {transfer.service}"
            transfer.progress = Progress("download", size / total if total else None, detail)
    return response
