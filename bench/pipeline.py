"""Compare the whole process with the Python pipelines that it replaces.

Our time runs from the start of the process to its exit, with the tables and the
report written. The peers' time leaves out starting Python and importing them, and
they write nothing.
"""

from collections.abc import Callable, Iterator
from pathlib import Path

import inputs
import numpy as np
import pandas as pd
import pyarrow.csv
import soundfile
from harness import Bench, Signal, gudhi_twice, output, timed
from tables import Table, comparison, faster

# These are the columns of the heart rate, and of the 13 signals of each of three sensor units.
PAMAP2_SERIES = [2, *range(3, 16), *range(20, 33), *range(37, 50)]


def read_audio(path: Path) -> list[Signal]:
    """Read a WAV file, and convert only its first channel to float64."""
    native = "float32" if soundfile.info(path).subtype == "FLOAT" else "int32"
    frames, _ = soundfile.read(path, dtype=native, always_2d=True)
    return [frames[:, 0].astype(np.float64)]


def read_log(path: Path) -> list[Signal]:
    """Read the series of a PAMAP2 log with pandas, without their missing samples."""
    log = pd.read_csv(path, sep=" ", header=None, usecols=PAMAP2_SERIES, dtype=np.float64)
    return [column.dropna().to_numpy() for _, column in log.items()]


def read_table(path: Path) -> list[Signal]:
    """Read the columns after the time column with pyarrow, on one thread."""
    table = pyarrow.csv.read_csv(path, pyarrow.csv.ReadOptions(use_threads=False))
    return [column.to_numpy() for column in table.columns[1:]]


def run(bench: Bench) -> Iterator[Table]:
    def row(
        title: str,
        paths: list[Path],
        read: Callable[[Path], list[Signal]],
        *args: object,
        program: str = "analyze",
    ) -> list[str]:
        def peer() -> None:
            for path in paths:
                gudhi_twice(read(path))

        samples = bench.analyze(*args).samples
        ours, theirs = bench.race(
            lambda: bench.analyze(*args, report=True, program=program).seconds, lambda: timed(peer)
        )
        return faster(f"{len(paths)} {title}", ours / samples, theirs / samples)

    output("go", "build", "-tags", "purego", "-o", bench.programs / "purego", "./cmd/analyze")
    ptb, records = inputs.ptb(bench, bench.size(516, 2))  # as many as the dataset has
    mono, mono_files = inputs.audio(bench, "FLOAT", 1, bench.size(60, 1))
    array, array_files = inputs.audio(bench, "PCM_32", 6, bench.size(40, 1))
    pamap2, logs = inputs.pamap2(bench, bench.size(14, 1))  # as many as the dataset has
    table = inputs.timed_table(bench)
    ecg, audio = ["--dataset", "physionet", ptb], ["--dataset", "easycom"]
    rows = [
        row("PTB records; wfdb", records, inputs.leads, *ecg),
        row("PTB records, with -tags purego; wfdb", records, inputs.leads, *ecg, program="purego"),
        row("float32 WAV files; soundfile", mono_files, read_audio, *audio, mono),
        row("six-channel int32 WAV files; soundfile", array_files, read_audio, *audio, array),
        row("PAMAP2 logs; pandas", logs, read_log, "--dataset", "pamap2", pamap2),
        row("CSV file of timestamps and three walks; pyarrow", [table], read_table, table),
    ]
    yield comparison("Whole process, one worker, a sample", "Reader and GUDHI on f and −f", rows)

    walk = np.fromfile(bench.series("walk-0", bench.size(3 * 10**7, 10**5)))
    rows = [two_workers(bench, f"{len(records)} PTB records", *ecg)]
    for signal in (walk, walk.astype(np.float32), np.round(10 * walk).astype(np.int32)):
        np.save(bench.scratch / "walk.npy", signal)
        title = f"One walk of {len(walk):,} samples, {signal.dtype}"
        rows.append(two_workers(bench, title, bench.scratch / "walk.npy"))
    yield comparison("Two workers", "One", rows)


def two_workers(bench: Bench, title: str, *args: object) -> list[str]:
    """Return a row that compares a run with two workers to a run with one."""
    two, one = bench.race(
        lambda: bench.analyze(*args, workers=2).seconds, lambda: bench.analyze(*args).seconds
    )
    return faster(title, two, one)
