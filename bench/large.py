"""Runs the size of whole datasets, with the default workers and the report written."""

import statistics
from collections.abc import Iterator

import inputs
import numpy as np
from harness import Bench, Run
from tables import Table, duration, megabytes


def run(bench: Bench) -> Iterator[Table]:
    rows = [paper_size(bench), many_records(bench), long_series(bench)]
    header = ["Input", "Samples", "Time", "Peak memory"]
    yield Table("Large runs", header, rows)


def row(title: str, done: Run) -> list[str]:
    return [title, f"{done.samples:,}", duration(done.seconds), megabytes(done.peak_bytes)]


def paper_size(bench: Bench) -> list[str]:
    """Mix long and short records to the counts of the paper's PhysioNet selection."""
    records = bench.size(2704, 8)
    mean_length = 1.5e9 / 2704 / 12
    long = inputs.headers(bench, "ptb")
    short = [h for h in inputs.headers(bench, "cpsc*") if inputs.lead_length(h) >= 10_000]
    high, low = (statistics.mean(map(inputs.lead_length, group)) for group in (long, short))
    long_count = round(records * (mean_length - low) / (high - low))

    folder = bench.scratch / "selection"
    inputs.repeat(long, long_count, folder / "long")
    inputs.repeat(short, records - long_count, folder / "short")
    done = bench.analyze("--dataset", "physionet", folder, workers=None, report=True)
    return row(f"{records:,} ECG records", done)


def many_records(bench: Bench) -> list[str]:
    records, folder = bench.size(100_000, 50), bench.scratch / "many"
    small = [header for header in inputs.headers(bench) if inputs.lead_length(header) <= 5000]
    inputs.repeat(small, records, folder)
    done = bench.analyze(folder, workers=None, report=True)
    return row(f"{records:,} ten-second ECG records", done)


def long_series(bench: Bench) -> list[str]:
    path = bench.scratch / "walk.npy"
    np.save(path, np.fromfile(bench.series("walk-0", bench.size(10**8, 10**5))))
    done = bench.analyze(path, workers=None, report=True)
    return row("One unbiased walk, float64", done)
