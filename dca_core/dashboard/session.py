"""From the browser tab that runs the script to its workspace."""

import ipaddress
import time
from collections.abc import Callable
from functools import cache, partial

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from dca_core.dashboard.files import asset
from dca_core.dashboard.guard import COOKIE
from dca_core.dashboard.state.host import Host
from dca_core.dashboard.state.workspace import Workspace

_TAB = "tab"
host_options: dict[str, int | None] = {}
"""Set by `serve` before the first visit. A `memory` entry, even None, makes the server shared."""


def is_loopback(address: str | None) -> bool:
    try:
        return address == "localhost" or ipaddress.ip_address(address or "").is_loopback
    except ValueError:
        return False


@cache
def the_host() -> Host:
    # However it was started, a server that others can reach has a shared server's limits.
    shared = "memory" in host_options or not is_loopback(st.get_option("server.address"))
    return Host(
        shared=shared,
        memory=host_options.get("memory"),
        is_connected=lambda session_id: runtime.get_instance().is_active_session(session_id),
    )


def attach_workspace() -> Workspace:
    """Find the workspace by the browser's secret cookie and the tab's number in the address.

    The number is no secret: under another cookie it names another workspace.
    """
    context = get_script_run_ctx()
    session_id = context.session_id if context else ""
    cookie = st.context.cookies.get(COOKIE)
    asked = st.query_params.get(_TAB, "")
    in_address = int(asked) if asked.isdecimal() and len(asked) < 6 else None
    tab, workspace = the_host().attach(
        cookie if isinstance(cookie, str) else session_id,
        st.session_state.get(_TAB, in_address),
        session_id,
    )
    st.session_state[_TAB], st.session_state["workspace"] = tab, workspace
    return workspace


def show_tab_in_address() -> None:
    # The time makes the script run on every rerun, since any page switch clears the address.
    data = {"tab": st.session_state[_TAB], "time": time.monotonic()}
    with st.container(key="unseen"):
        st.components.v2.component("tab", js=asset("tab.js"))(key="address", data=data)


def current_workspace() -> Workspace:
    return st.session_state.get("workspace") or attach_workspace()


def go_to(page: str) -> None:
    """From a widget's callback: have the shell switch to this page before it draws anything."""
    st.session_state["destination"] = page


def after_edits(action: Callable[..., object], *arguments: object) -> None:
    """From a button's callback: have the shell call `action` once all callbacks have run.

    A number that is typed just before the click can arrive with it, and be handled after it.
    """
    st.session_state["after-edits"] = partial(action, *arguments)
