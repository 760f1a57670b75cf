"""The whole process beside the Python pipelines that it replaces, and its stages.

Our time runs from the start of the process to its exit, with the tables and the
report written. The peers' time leaves out starting Python and importing them, and
they write nothing.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import inputs
import numpy as np
import pandas as pd
import soundfile
from harness import Bench, Signal, gudhi_twice, timed
from tables import Table, comparison, faster, number

PAMAP2_SERIES = [2, *(first + k for first in (3, 20, 37) for k in range(13))]
STAGES = ["decode", "preprocess", "trees", "measures"]


@dataclass(frozen=True)
class Case:
    title: str
    dataset: str
    channels: int
    files: tuple[Path, list[Path]]
    reader: str
    read: Callable[[Path], list[Signal]]
    target: float


def read_audio(path: Path) -> list[Signal]:
    """Convert only the first channel to float64."""
    native = "float32" if soundfile.info(path).subtype == "FLOAT" else "int32"
    frames, _ = soundfile.read(path, dtype=native, always_2d=True)
    return [frames[:, 0].astype(np.float64)]


def parse_log(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, sep=" ", header=None, usecols=PAMAP2_SERIES, dtype=np.float64)


def read_log(path: Path) -> list[Signal]:
    return [column.dropna().to_numpy() for _, column in parse_log(path).items()]


def run(bench: Bench) -> Iterator[Table]:
    ptb = inputs.ptb(bench, bench.size(516, 2))  # as many as the dataset has
    mono = inputs.audio(bench, "FLOAT", 1, bench.size(60, 1))
    array = inputs.audio(bench, "PCM_32", 6, bench.size(40, 1))
    logs = inputs.pamap2(bench, bench.size(14, 1))  # as many as the dataset has
    cases = [
        Case("PTB records", "physionet", 12, ptb, "wfdb", inputs.leads, 3),
        Case("float32 WAV files", "easycom", 1, mono, "soundfile", read_audio, 1.5),
        Case("six-channel int32 WAV files", "easycom", 1, array, "soundfile", read_audio, 1.5),
        Case("PAMAP2 logs", "pamap2", 40, logs, "pandas", read_log, 4),
    ]
    totals, stages = zip(*(measure(bench, case) for case in cases), strict=True)
    yield comparison("Whole process, one worker, a sample", "Reader and GUDHI on f and −f", totals)

    header = ["Input", "Reading the bytes", *map(str.capitalize, STAGES), "Whole process"]
    yield Table("Stages, in ns a sample", [*header, "Whole ÷ reading"], list(stages))

    ours, theirs = bench.race(
        lambda: bench.probe("stages", logs[0] / "0", 40)["decode"],
        lambda: timed(lambda: parse_log(logs[1][0])),
    )
    row = faster(f"{logs[1][0].stat().st_size / 1e6:.0f} MB, 40 columns", ours, theirs)
    yield comparison("Parsing a PAMAP2 log", "pandas.read_csv", [row])

    def with_workers(count: int) -> float:
        return bench.analyze("--dataset", "physionet", ptb[0], workers=count, report=True).seconds

    two, one = bench.race(lambda: with_workers(2), lambda: with_workers(1))
    yield comparison("Two workers", "One", [faster(f"{len(ptb[1])} PTB records", two, one, 1.7)])


def measure(bench: Bench, case: Case) -> tuple[list[str], list[str]]:
    """Return a case's row beside its peer, and its row of stages."""
    folder, paths = case.files

    def peer() -> None:
        for path in paths:
            gudhi_twice(case.read(path))

    ours, theirs = bench.race(
        lambda: bench.analyze("--dataset", case.dataset, folder, report=True).seconds,
        lambda: timed(peer),
    )
    stages = bench.probe("stages", folder, case.channels)
    samples, title = stages["samples"], f"{len(paths)} {case.title}"
    times = [stages["read"], *(stages[stage] for stage in STAGES), ours]
    return (
        faster(f"{title}, beside {case.reader}", ours / samples, theirs / samples, case.target),
        [title, *(number(t / samples * 1e9) for t in times), f"{number(ours / stages['read'])} ×"],
    )
