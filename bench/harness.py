"""The tools that every group of benchmarks needs: our two programs, a clock, and GUDHI."""

import json
import os
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np
import pyarrow.parquet as pq
from gudhi.sklearn.cubical_persistence import CubicalPersistence
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parent.parent

T = TypeVar("T")
Signal = NDArray[np.float64]


@dataclass(frozen=True)
class Run:
    """A finished run of the command."""

    seconds: float
    peak_bytes: int
    samples: int


@dataclass(frozen=True)
class Bench:
    """The settings and folders of one group of benchmarks."""

    quick: bool
    data: Path  # the real recordings
    programs: Path  # the folder of the compiled programs
    scratch: Path  # emptied after each group

    @property
    def out(self) -> Path:
        """The result folder of the latest run."""
        return self.scratch / "out"

    def size(self, full: T, quick: T) -> T:
        """Return the first value in a full run, and the second in a quick run."""
        return quick if self.quick else full

    def analyze(
        self,
        *args: object,
        workers: int | None = 1,
        report: bool = False,
        may_fail: bool = False,
        program: str = "analyze",
    ) -> Run:
        """Run the command as a whole process, into an empty result folder."""
        shutil.rmtree(self.out, ignore_errors=True)
        flags = ["--quiet", "--out", self.out]
        if workers:
            flags += ["--workers", str(workers)]
        if not report:
            flags += ["--no-report"]
        launcher = [sys.executable, "-IS", ROOT / "bench" / "launch.py", self.programs / program]
        max_exit_code = 1 if may_fail else 0
        seconds, peak = output(*launcher, *args, *flags, worst=max_exit_code).split()
        samples = pq.read_table(self.out / "summary.parquet")["samples"].to_pylist()
        return Run(float(seconds), int(peak), sum(samples))

    def probe(self, *args: object) -> dict[str, float]:
        """Run bench/probe, and return the numbers that it prints."""
        figures: dict[str, float] = json.loads(output(self.programs / "probe", *args))
        return figures

    def series(self, name: str, items: int) -> Path:
        """Return the file of a synthetic series; bench/probe lists the names."""
        path = self.scratch / f"{name}-{items}.f64"
        if not path.exists():
            self.probe("series", name, items, path)
        return path

    def race(self, *sides: Callable[[], float], rounds: int = 3) -> list[float]:
        """Return the median of each measurement over several rounds.

        The measurements take turns, so that all of them meet the same load on the machine.
        """
        times = [[side() for side in sides] for _ in range(self.size(rounds, 1))]
        return [statistics.median(column) for column in zip(*times, strict=True)]


def output(*command: object, stdin: Path = Path(os.devnull), worst: int = 0) -> str:
    """Run a command whose exit code must be at most `worst`, and return what it prints."""
    words = [str(word) for word in command]
    with stdin.open("rb") as source:
        done = subprocess.run(words, cwd=ROOT, stdin=source, capture_output=True, text=True)
    if not 0 <= done.returncode <= worst:
        raise RuntimeError(f"{' '.join(words)} exited with {done.returncode}:\n{done.stderr}")
    return done.stdout


def timed(work: Callable[[], object], repeats: int = 1) -> float:
    """Return the shortest time that the work takes in several runs, in seconds."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def gudhi_once(signals: Iterable[Signal]) -> None:
    """Compute each signal's diagram with GUDHI's linear-time method for one dimension."""
    CubicalPersistence(homology_dimensions=0).fit_transform(signals)


def gudhi_twice(signals: Iterable[Signal]) -> None:
    """Compute the values of the extended diagram, by running GUDHI on f and on −f."""
    gudhi_once(signal for f in signals for signal in (f, -f))
