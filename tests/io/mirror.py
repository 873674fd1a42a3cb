"""A loopback server that stands in for Pfam, Rfam, the PDB and AlphaFold DB."""

import threading
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


@dataclass
class Reply:
    body: bytes = b""
    status: int = 200
    headers: dict = field(default_factory=dict)
    silent: bool = False
    """Never answer."""


@dataclass
class Mirror:
    url: str = ""
    replies: dict = field(default_factory=dict)
    """By `/host/path`, a list of replies, whose last is repeated. Any other path gets 404."""
    requests: list = field(default_factory=list)


@contextmanager
def serve_mirror(monkeypatch, tmp_path):
    """Point this process, and those that it starts, at a new mirror and an empty cache."""
    mirror, closing = Mirror(), threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            mirror.requests.append(self.path)
            waiting = mirror.replies.get(self.path, [Reply(status=404)])
            reply = waiting.pop(0) if len(waiting) > 1 else waiting[0]
            if reply.silent:
                closing.wait()
                return
            with suppress(ConnectionError):
                self.send_response(reply.status)
                for name, value in ({"Content-Length": len(reply.body)} | reply.headers).items():
                    self.send_header(name, str(value))
                self.end_headers()
                self.wfile.write(reply.body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        mirror.url = f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setenv("DCAX_MIRROR", mirror.url)
        monkeypatch.setenv("DCAX_CACHE", str(tmp_path / "cache"))
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield mirror
        finally:
            closing.set()
            server.shutdown()
