"""Run `analyze fetch` on a terminal, kill it, and run it twice at once, all on loopback."""

import hashlib
import os
import pty
import random
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

CONTENT = random.Random(1).randbytes(200_000)
HALF = len(CONTENT) // 2


class Handler(BaseHTTPRequestHandler):
    """A handler that serves one file, and holds back its second half until the test allows it."""

    def do_GET(self):
        first = int(self.headers.get("Range", "bytes=0-").removeprefix("bytes=").rstrip("-"))
        self.server.asked_from.append(first)
        self.send_response(206)
        self.send_header("Content-Range", f"bytes {first}-{len(CONTENT) - 1}/{len(CONTENT)}")
        self.end_headers()
        self.wfile.write(CONTENT[first:HALF])
        self.server.release.wait(60)
        self.wfile.write(CONTENT[max(first, HALF) :])


@pytest.fixture
def site():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked_from, server.release = [], threading.Event()
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        yield server
        server.release.set()
        server.shutdown()


class Terminal:
    """A command on a pseudo-terminal."""

    def __init__(self, command):
        self.screen, command_end = pty.openpty()
        env = os.environ | {"TERM": "xterm"}
        self.process = subprocess.Popen(
            command, stdin=command_end, stdout=command_end, stderr=command_end, env=env
        )
        os.close(command_end)
        self.shown = b""

    def see(self, text):
        """Read until the text shows. Reading fails if the command ends first."""
        while text.encode() not in self.shown:
            self.shown += os.read(self.screen, 4096)
        return self

    def type(self, text):
        os.write(self.screen, text.encode())
        return self


@pytest.fixture
def fetch(binary, site, tmp_path):
    """Return the command line that fetches the dataset of the site."""
    digest = hashlib.sha256(CONTENT).hexdigest()
    (tmp_path / "list.tsv").write_text(f"path\tbytes\tsha256\na.wav\t{len(CONTENT)}\t{digest}\n")
    config = tmp_path / "config.yaml"
    source = f"{{url: 'http://127.0.0.1:{site.server_port}/', manifest: list.tsv}}"
    config.write_text(f"datasets: {{mine: {{licence: CC0, source: {source}}}}}")
    return [binary, "fetch", "mine", "--config", config, "--data-dir", tmp_path]


def test_question(fetch, site, tmp_path):
    declined = Terminal(fetch).see("200 kB").see("CC0").see("[y/N]").type("\n")
    assert declined.process.wait() == 2
    interrupted = Terminal(fetch).see("[y/N]")
    interrupted.process.terminate()
    assert interrupted.process.wait() == 130
    assert site.asked_from == []

    site.release.set()
    assert Terminal(fetch).see("[y/N]").type("y\n").process.wait() == 0
    assert (tmp_path / "mine/a.wav").read_bytes() == CONTENT


def test_a_waiting_process_takes_over_from_a_killed_one(fetch, site, tmp_path):
    first = Terminal([*fetch, "--yes"]).see("downloading").see("100 kB of 200 kB")
    second = Terminal([*fetch, "--yes"]).see("waiting for another download")
    assert not (tmp_path / "mine/a.wav").exists()
    first.process.kill()
    first.process.wait()
    site.release.set()
    assert second.process.wait() == 0
    assert site.asked_from == [0, HALF]
    assert (tmp_path / "mine/a.wav").read_bytes() == CONTENT
