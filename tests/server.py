"""A real HTTP server on loopback, which misbehaves on request."""

import hashlib
import socket
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


@contextmanager
def closed_port():
    """An address on loopback that refuses connections: the port is ours, and nothing listens on it."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{held.getsockname()[1]}"


def answer(body=b"", status=200, *, length=True, delay=0, **headers):
    """One way to answer. ``length`` is the Content-Length: the true one, another, or None."""
    body = body.encode() if isinstance(body, str) else body

    def send(handler):
        time.sleep(delay)
        handler.send_response(status)
        if length is not None:
            handler.send_header("Content-Length", len(body) if length is True else length)
        for name, value in headers.items():
            handler.send_header(name.replace("_", "-"), value)
        handler.end_headers()
        handler.wfile.write(body)

    return send


def with_etag(body):
    body = body.encode() if isinstance(body, str) else body
    tag = f'"{hashlib.sha256(body).hexdigest()}"'

    def send(handler):
        fresh = handler.headers["If-None-Match"] == tag
        (answer(status=304, length=None) if fresh else answer(body, ETag=tag))(handler)

    return send


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append((self.path, self.headers))
        answers = self.server.answers.get(self.path.partition("?")[0], [answer("Not here", 404)])
        with suppress(ConnectionError):
            (answers.pop(0) if len(answers) > 1 else answers[0])(self)

    def log_request(self, code="-", size="-"):
        self.server.statuses.append(code)


class Server(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.address = f"http://127.0.0.1:{self.server_port}"
        self.answers, self.requests, self.statuses = {}, [], []

    def serve(self, path, *answers):
        """Give these answers in turn, and the last one from then on. Text or bytes are served as a file."""
        self.answers[path] = [each if callable(each) else with_etag(each) for each in answers]
        return self.address + path

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()
