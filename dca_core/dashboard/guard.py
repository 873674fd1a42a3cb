"""The front door: other sites are turned away, and each browser gets a secret of its own."""

import secrets
from urllib.parse import urlsplit

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

COOKIE = "dcax_browser"
_MONTH = 30 * 24 * 3600
# Even if a name in a file did get through as markup, it could not make the page call out.
_POLICY = "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; frame-ancestors 'self'"


class Guard:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
            return
        connection = HTTPConnection(scope)
        if not _is_same_origin(connection):
            # Left to Streamlit, a foreign origin makes the server look up its public address.
            if scope["type"] == "websocket":
                await send({"type": "websocket.close", "code": 1008})
            else:
                await PlainTextResponse("Forbidden", 403)(scope, receive, send)
            return

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                _add_headers(MutableHeaders(scope=message), connection)
            await send(message)

        await self._app(scope, receive, send_with_headers)


def _is_same_origin(connection: HTTPConnection) -> bool:
    origin = connection.headers.get("origin")
    try:
        return origin is None or urlsplit(origin).netloc == connection.headers.get("host")
    except ValueError:
        return False


def _add_headers(headers: MutableHeaders, connection: HTTPConnection) -> None:
    if not headers.get("content-type", "").startswith("text/html"):
        return
    headers["content-security-policy"] = _POLICY
    # A page from the browser's cache would come without the cookie.
    headers["cache-control"] = "no-store"
    if COOKIE not in connection.cookies:
        attributes = f"Path=/; Max-Age={_MONTH}; HttpOnly; SameSite=Lax"
        headers.append("set-cookie", f"{COOKIE}={secrets.token_urlsafe(24)}; {attributes}")
