"""Measure banana beside GUDHI, wfdb, soundfile, pandas and pyarrow, and print Markdown."""

import argparse
import importlib.metadata
import os
import platform
import re
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import classify
import cycles
import diagrams
import distances
import download
import epochs
import formats
import large
import layouts
import memory
import package
import pipeline
import stream
import surrogates
import texts
import trees
import updates
import windows
from harness import ROOT, Bench, output
from tables import Table

MODULES = [
    trees,
    updates,
    pipeline,
    windows,
    stream,
    diagrams,
    epochs,
    cycles,
    surrogates,
    classify,
    distances,
    package,
    formats,
    layouts,
    texts,
    memory,
    large,
    download,
]
GROUPS: dict[str, Callable[[Bench], Iterator[Table]]] = {m.__name__: m.run for m in MODULES}
PEERS = ["gudhi", "wfdb", "soundfile", "pandas", "pyarrow"]


def describe_machine() -> str:
    """Describe the hardware and the versions."""
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = model[1] if model else platform.processor()
    gibibytes = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    go = output("go", "env", "GOVERSION").strip()
    peers = ", ".join(f"{peer} {importlib.metadata.version(peer)}" for peer in PEERS)
    return (
        f"{processor}, {os.cpu_count()} CPUs, {gibibytes:.0f} GiB, "
        f"{platform.system()} {platform.machine()}, load {os.getloadavg()[0]:.1f} at the start.\n"
        f"{go}, Python {platform.python_version()}, {peers}.\n"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="NAME", help=f"any of {', '.join(GROUPS)}")
    parser.add_argument("--quick", action="store_true", help="only show that everything runs")
    args = parser.parse_args()
    if unknown := [name for name in args.groups if name not in GROUPS]:
        parser.error(f"no group is called {unknown[0]}; there are {', '.join(GROUPS)}")
    data = ROOT / os.environ.get("BANANA_SHARED", "") / "data"
    if not data.is_dir():
        parser.error("set BANANA_SHARED to the folder of real recordings; see bench/README.md")

    print(describe_machine())
    if args.quick:
        print("This is a quick run on tiny inputs. Its figures mean nothing.\n")
    with tempfile.TemporaryDirectory() as programs:
        output("go", "build", "-o", programs, "./cmd/analyze", "./bench/probe")
        for name in args.groups or GROUPS:
            start = time.perf_counter()
            with tempfile.TemporaryDirectory() as scratch:
                bench = Bench(args.quick, data, Path(programs), Path(scratch))
                for table in GROUPS[name](bench):
                    print(table, flush=True)
            print(f"{name} took {time.perf_counter() - start:.0f} s", file=sys.stderr)


if __name__ == "__main__":
    main()
