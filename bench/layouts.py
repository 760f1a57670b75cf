"""Measure the time per value in each layout of a text table. All values are synthetic."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
from harness import Bench, Signal
from tables import Table, duration, megabytes, number

LENGTH = 100  # the length of each series


def write(path: Path, columns: dict[str, object]) -> Path:
    options = pyarrow.csv.WriteOptions(quoting_style="none")
    pyarrow.csv.write_csv(pa.table(columns), path, options)
    return path


def plain(path: Path, values: Signal) -> list[object]:
    """Write all values as one series, with an id and a time in each row as in the long table.

    Like the other layouts, this returns the arguments with which the command reads the file.
    """
    rows = np.arange(values.size)
    return [write(path, {"site": ["s00000"] * len(rows), "time": rows, "v": values.ravel()})]


def interleaved(path: Path, values: Signal) -> list[object]:
    """Write a long table in which the series take turns, row by row."""
    ids = np.tile([f"s{i:05}" for i in range(len(values))], LENGTH)
    times = np.arange(LENGTH).repeat(len(values))
    return [write(path, {"id": ids, "time": times, "v": values.T.ravel()})]


def wide(path: Path, values: Signal) -> list[object]:
    """Write a table with one series in each row."""
    return [write(path, {f"v{k}": values[:, k] for k in range(LENGTH)}), "--series-in", "rows"]


def run(bench: Bench) -> Iterator[Table]:
    count = bench.size(10**5, 100)
    values = np.random.default_rng(1).normal(size=(count, LENGTH)).cumsum(1).round(3)
    layouts = {"One series": plain, "Long, interleaved": interleaved, "A series a row": wide}
    measured = {}
    for title, layout in layouts.items():
        large = layout(bench.scratch / "large.csv", values)
        small = layout(bench.scratch / "small.csv", values[: count // 10])
        memory = "1GiB" if layout is plain else "256MiB"  # One long series needs more.
        peak = bench.analyze(*large, "--memory", memory).peak_bytes
        measured[title] = (*times(bench, large, small), peak)

    one_series = measured["One series"][0]
    rows = []
    for title, (seconds, two_workers, tenth, peak_bytes) in measured.items():
        ratios = [f"{number(seconds / other)} ×" for other in (one_series, two_workers, tenth)]
        rows.append([title, duration(seconds / values.size), *ratios, megabytes(peak_bytes)])
    header = ["Layout", "A value", "÷ one series", "÷ two workers", "÷ a tenth", "Peak memory"]
    yield Table(f"{values.size:,} values, as one series or as {count:,}", header, rows)


def times(bench: Bench, large: list[object], small: list[object]) -> list[float]:
    """Return the times for the large table with one and two workers, and for the small table."""
    return bench.race(
        lambda: bench.analyze(*large).seconds,
        lambda: bench.analyze(*large, workers=2).seconds,
        lambda: bench.analyze(*small).seconds,
    )
