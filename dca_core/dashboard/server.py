"""Starting the dashboard: for one person on loopback, or shared with a class."""

import logging
import socket
import sys
import threading
import tomllib
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager
from importlib import resources
from typing import Any

import streamlit as st
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import FileResponse
from starlette.routing import Route

from dca_core.analysis.pipeline import warm_up
from dca_core.dashboard import session
from dca_core.dashboard.files import SHELL, SITE
from dca_core.dashboard.guard import Guard
from dca_core.dashboard.widgets.chart import PLOTLY_JS
from dca_core.errors import InputError
from dca_core.types.settings import check_range

SHARED_UPLOAD_MB = 50


def serve(
    port: int | None = None,
    *,
    share: bool = False,
    host: str | None = None,
    memory_gib: float | None = None,
    open_browser: bool = True,
) -> None:
    """Run the dashboard until it is interrupted, on port 8501 or the next free one by default.

    With `share` it listens on all interfaces, or on `host`, and its users divide `memory_gib`.
    """
    config = server_config(port, share=share, host=host)
    if memory_gib is not None:
        if not share:
            raise InputError("A memory limit applies to a shared server. Add --share.")
        check_range("The memory in GiB", memory_gib, 0.25, 100_000)
    if share:
        session.host_options["memory"] = int(memory_gib * 2**30) if memory_gib else None
    if not open_browser:
        config["server.headless"] = True
    st.App(SHELL, **app_options()).run(config=config)


def server_config(port: int | None, *, share: bool, host: str | None) -> dict[str, Any]:
    """Streamlit's options by dotted name: the project's config.toml, then these choices."""
    if host and not share and not session.is_loopback(host):
        raise InputError(f"Other machines could reach {host}. Add --share if you mean that.")
    text = (SITE / ".streamlit" / "config.toml").read_text(encoding="utf-8")
    config = dict(_flatten(tomllib.loads(text)))
    if port is not None:
        check_range("The port", port, 1, 65535)
        config["server.port"] = port
    if host:
        config["server.address"] = host
        config["server.allowedHosts"] += [host]
    if share:
        config |= {
            "server.address": host or "0.0.0.0",
            "server.allowedHosts": ["*"],
            "server.maxUploadSize": SHARED_UPLOAD_MB,
            "server.headless": True,
            "client.showErrorDetails": "none",
            # Streamlit's own greeting would look up this machine's public address.
            "logger.hideWelcomeMessage": True,
        }
    return config


def app_options() -> dict[str, Any]:
    """The keywords of `st.App`."""
    return {
        "lifespan": _lifespan,
        "routes": [Route("/{base:path}" + PLOTLY_JS, _plotly_js)],
        "middleware": [Middleware(Guard)],
    }


@asynccontextmanager
async def _lifespan(_: st.App) -> AsyncIterator[None]:
    # A last poll often arrives just after its job has ended, which is nothing to warn of.
    logging.getLogger("streamlit.runtime.app_session").addFilter(
        lambda record: "does not exist anymore" not in record.getMessage()
    )
    threading.Thread(target=warm_up, daemon=True).start()
    if session.the_host().shared:
        address = st.get_option("server.address")
        name = socket.gethostname() if address in ("0.0.0.0", "::") else address
        port = st.get_option("server.port")
        print(f"DCA Explorer is shared at http://{name}:{port}", file=sys.stderr)
    yield


def _plotly_js(_: Request) -> FileResponse:
    path = resources.files("plotly") / "package_data" / "plotly.min.js"
    return FileResponse(str(path), headers={"cache-control": "max-age=31536000, immutable"})


def _flatten(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in table.items():
        if isinstance(value, dict):
            yield from _flatten(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value
