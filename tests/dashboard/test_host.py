from types import SimpleNamespace

import pytest

from dca_core.dashboard.state.host import GRACE_SECONDS, Host
from dca_core.errors import TooLargeError


def filled(host, browser, nbytes):
    workspace = host.attach(browser, None, browser)[1]
    workspace.families = (SimpleNamespace(nbytes=nbytes),)
    return workspace


def test_a_workspace_belongs_to_one_browser_and_one_tab():
    connected = {"first"}
    host = Host(is_connected=connected.__contains__)
    tab, mine = host.attach("ann", None, "first")
    assert host.attach("bob", tab, "other")[1] is not mine
    assert host.attach("ann", tab, "first")[1] is mine
    assert host.attach("ann", None, "second")[1] is not mine
    connected.add("second")
    connected.remove("first")
    assert host.attach("ann", None, "third") == (tab, mine)


def test_only_a_shared_server_has_a_quota():
    local, shared = Host(memory=800), Host(shared=True, memory=800)
    local.make_room(filled(local, "ann", 90), 1000)
    workspace = filled(shared, "ann", 90)
    shared.make_room(workspace, 10)
    with pytest.raises(TooLargeError, match="Remove a run"):
        shared.make_room(workspace, 11)


def test_a_full_server_forgets_only_what_was_abandoned():
    host = Host(shared=True, memory=800, is_connected=lambda session: session == "a")
    open_tab, old, just_closed, _ = (filled(host, browser, 100) for browser in "abcd")
    newcomer = filled(host, "e", 0)
    open_tab.last_seen -= 3 * GRACE_SECONDS
    with pytest.raises(TooLargeError, match="full"):
        host.make_room(newcomer, 50)
    old.last_seen -= 2 * GRACE_SECONDS
    host.make_room(newcomer, 50)
    assert [w.nbytes for w in (open_tab, old, just_closed)] == [100, 0, 100]
