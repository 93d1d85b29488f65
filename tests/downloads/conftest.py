"""A publisher on this machine, which can be told to fail. No test can reach any other."""

import socket
import threading
from collections import defaultdict
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote

import pytest

from prospects.cli import main
from prospects.downloads import transfer
from prospects.workspace import Workspace


class Publisher(ThreadingHTTPServer):
    """Serves `files` by the end of their path, after acting out the `faults` listed for each."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Reply)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.files = {}
        self.faults = defaultdict(list)
        self.requests = []
        self.closing = threading.Event()


class Reply(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        path = unquote(self.path)
        name = next((name for name in self.server.files if path.endswith(f"/{name}")), None)
        if name is None:
            return self.send_error(404)
        body, faults = self.server.files[name], self.server.faults[name]
        match faults.pop(0) if faults else None:
            case None:
                self.answer(200, body, {"Content-Length": len(body)})
            case int(status):
                self.send_error(status)
            case "busy":
                self.answer(429, b"", {"Retry-After": 7})
            case "truncated":
                self.answer(200, body[:-9], {"Content-Length": len(body)})
            case "truncated without length":
                self.answer(200, body[:-9], {})
            case "empty":
                self.answer(200, b"", {"Content-Length": 0})
            case "page":
                self.answer(200, b"\n<!DOCTYPE html><title>Moved</title>\n", {})
            case "silent":
                self.server.closing.wait()
            case "hang up":
                pass

    def answer(self, status, body, headers):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def only_this_machine(monkeypatch, tmp_path):
    look_up = socket.getaddrinfo

    def look_up_loopback(host, *arguments, **options):
        if host != "127.0.0.1":
            pytest.fail(f"a test tried to reach {host}: give it the local base address")
        return look_up(host, *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", look_up_loopback)
    monkeypatch.setenv("no_proxy", "*")  # A proxy on this machine would pass the check above.
    monkeypatch.setenv("PROSPECTS_CACHE", str(tmp_path / "the user's cache"))
    monkeypatch.delenv("PROSPECTS_BASE_URL", raising=False)


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """The pauses between attempts, which are listed and not waited for."""
    seconds = []
    monkeypatch.setattr(transfer, "sleep", seconds.append)
    return seconds


@pytest.fixture
def publisher():
    with Publisher() as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        yield server
        server.closing.set()
        server.shutdown()
        thread.join()


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path / "workspace")


@pytest.fixture
def fetch(publisher, workspace):
    """Run `prospects fetch` against the local publisher."""
    where = ["--workspace", str(workspace.folder), "--base-url", publisher.url]
    return lambda *arguments: main(["fetch", *where, *arguments])
