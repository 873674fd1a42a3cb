import asyncio

import pytest
from starlette.responses import HTMLResponse

from dca_core.dashboard.guard import COOKIE, Guard
from dca_core.dashboard.server import serve, server_config
from dca_core.errors import InputError


def answer(kind, **headers):
    """The first message with which a guarded page answers. No socket is involved."""
    sent = []

    async def send(message):
        sent.append(message)

    pairs = [(name.encode(), value.encode()) for name, value in headers.items()]
    scope = {"type": kind, "headers": [(b"host", b"localhost:8501"), *pairs]}
    asyncio.run(Guard(HTMLResponse("page"))(scope, None, send))
    return sent[0]


def test_the_default_is_private():
    config = server_config(None, share=False, host=None)
    assert config["server.address"] == "127.0.0.1"
    assert config["server.allowedHosts"] == ["localhost", "127.0.0.1"]
    assert config["browser.gatherUsageStats"] is False


def test_sharing_must_be_asked_for():
    with pytest.raises(InputError, match="--share"):
        server_config(None, share=False, host="0.0.0.0")
    config = server_config(None, share=True, host=None)
    assert config["server.address"] == "0.0.0.0"
    assert config["client.showErrorDetails"] == "none"


def test_a_memory_limit_is_checked_before_the_server_starts():
    with pytest.raises(InputError, match=r"memory in GiB is 0\.0"):
        serve(share=True, host="127.0.0.1", memory_gib=0.0)


def test_each_new_browser_gets_its_own_secret():
    first, second = (dict(answer("http")["headers"])[b"set-cookie"] for _ in range(2))
    assert first != second
    assert b"HttpOnly" in first
    assert b"set-cookie" not in dict(answer("http", cookie=f"{COOKIE}=known")["headers"])


def test_other_sites_are_turned_away():
    assert answer("http", origin="http://localhost:8501")["status"] == 200
    assert answer("http", origin="http://localhost:9999")["status"] == 403
    assert answer("websocket", origin="http://localhost:9999")["type"] == "websocket.close"
