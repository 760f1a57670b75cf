"""Measure the time to a first table from a slow loopback mirror of the PhysioNet Challenge."""

import hashlib
import threading
import time
from collections.abc import Iterator
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import inputs
from harness import ROOT, Bench
from tables import Table, duration, megabytes, number

CONNECTIONS = 4  # as many as the command opens
PIECES_A_SECOND = 10  # The mirror sends a body in pieces, to keep its rate steady.
SHORT_RECORD = 5000  # the samples of a record that the dataset does not select
RECORDS_A_FOLDER = 1000

# The folders of the release: the letters of their records' names, and their numbers of records.
DATABASES = {
    "chapman_shaoxing": ("JS0", 10_247),
    "cpsc_2018": ("A", 6_877),
    "cpsc_2018_extra": ("Q", 3_453),
    "georgia": ("E0", 10_344),
    "ningbo": ("JS1", 34_905),
    "ptb": ("S", 516),
    "ptb-xl": ("HR0", 21_837),
    "st_petersburg_incart": ("I", 74),
}


class Mirror(ThreadingHTTPServer):
    """A server that delays each reply, and then sends `rate` bytes a second on its connection."""

    def __init__(self, files: dict[str, bytes], rate: float, delay: float) -> None:
        super().__init__(("127.0.0.1", 0), Handler)
        self.files, self.rate, self.delay = files, rate, delay
        self.sent: list[int] = []  # the bytes of each reply


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    server: Mirror

    def do_GET(self) -> None:
        time.sleep(self.server.delay)
        content = self.server.files.get(self.path[1:])
        if content is None:
            self.send_error(404)
            return
        first = int(self.headers.get("Range", "bytes=0-").removeprefix("bytes=").rstrip("-"))
        self.send_response(206 if first else 200)
        if first:
            self.send_header("Content-Range", f"bytes {first}-{len(content) - 1}/{len(content)}")
        self.send_header("Content-Length", str(len(content) - first))
        self.end_headers()
        self.server.sent.append(self.trickle(content[first:]))

    def trickle(self, body: bytes) -> int:
        """Send the body at the mirror's rate, and return how much of it the client took."""
        start = time.perf_counter()
        step = int(self.server.rate / PIECES_A_SECOND)
        sent = 0
        try:
            while piece := body[sent : sent + step]:
                due = start + (sent + len(piece)) / self.server.rate
                time.sleep(max(0, due - time.perf_counter()))
                sent += self.wfile.write(piece)
        except ConnectionError:
            self.close_connection = True
        return sent

    def log_message(self, *_: object, **__: object) -> None:
        pass


def release(bench: Bench) -> dict[str, bytes]:
    """Return the mirror's files: the real records that are here, and synthetic other records."""
    table = (ROOT / "internal/dataset/catalog/manifests/physionet.tsv").read_text()
    selected = dict(line.split("\t") for line in table.splitlines()[1:])
    files = {}
    for database, (letters, count) in DATABASES.items():
        names = {name for name in selected if name[0] == letters}
        others = (f"{letters}{k:04}" for k in range(1, 2 * count))
        while len(names) < count:
            names.add(next(others))
        for k, name in enumerate(sorted(names)):
            stem = f"training/{database}/g{(k + 1) // RECORDS_A_FOLDER + 1}/{name}"
            signals = f"{name}.mat 16x1+24 1000.0(0)/mV 16 0 0 0 0 I\n" * 12
            samples = selected.get(name, SHORT_RECORD)
            files[f"{stem}.hea"] = f"{name} 12 500 {samples}\n{signals}".encode()
            files[f"{stem}.mat"] = name.encode()  # This file is listed, but never fetched.
    for header in inputs.headers(bench, "cpsc_2018"):
        for path in header, header.with_suffix(".mat"):
            files[path.relative_to(bench.data / "physionet").as_posix()] = path.read_bytes()
    lines = (f"{hashlib.sha256(files[path]).hexdigest()} {path}\n" for path in sorted(files))
    return files | {"SHA256SUMS.txt": "".join(lines).encode()}


def run(bench: Bench) -> Iterator[Table]:
    limit = bench.size(20, 2)
    data = bench.scratch / "data"
    rate, delay = bench.size(50e3, 50e6), bench.size(0.1, 0.0)
    with Mirror(release(bench), rate, delay) as mirror:
        threading.Thread(target=mirror.serve_forever, daemon=True).start()
        config = bench.scratch / "mirror.yaml"
        source = f"{{url: 'http://127.0.0.1:{mirror.server_port}/'}}"
        config.write_text(f"datasets: {{physionet: {{source: {source}}}}}")
        flags = ["--config", config, "--data-dir", data, "--yes", "--limit", limit]
        done = bench.analyze("--dataset", "physionet", *flags, workers=None, report=True)
        mirror.shutdown()

    signal_bytes = sum(path.stat().st_size for path in data.rglob("*.mat"))
    floor = signal_bytes / (CONNECTIONS * mirror.rate)
    listed = len(mirror.files) - 1  # The list does not list itself.
    list_size = megabytes(len(mirror.files["SHA256SUMS.txt"]))
    yield Table(
        f"A first table, from a mirror of {listed:,} files with a list of {list_size}",
        ["Records", "Time", "Requests", "Received", "The signal files alone", "Ratio"],
        [
            [
                str(limit),
                duration(done.seconds),
                str(len(mirror.sent)),
                megabytes(sum(mirror.sent)),
                duration(floor),
                f"{number(done.seconds / floor)} × the time",
            ]
        ],
    )
