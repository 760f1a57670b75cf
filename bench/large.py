"""Measure runs of the size of whole datasets, with the default workers and with the report."""

import statistics
from collections.abc import Iterator

import inputs
import numpy as np
from harness import Bench, Run
from tables import Table, duration, megabytes

# These describe the paper's selection of PhysioNet records.
PAPER_RECORDS, PAPER_SAMPLES, LEADS = 2704, 1.5e9, 12
MIN_LEAD_LENGTH = 10_000


def run(bench: Bench) -> Iterator[Table]:
    rows = [paper_size(bench), long_series(bench)]
    header = ["Input", "Samples", "Time", "Peak memory"]
    yield Table("Large runs", header, rows)


def row(title: str, done: Run) -> list[str]:
    return [title, f"{done.samples:,}", duration(done.seconds), megabytes(done.peak_bytes)]


def paper_size(bench: Bench) -> list[str]:
    """Mix long and short records to the counts of the paper's PhysioNet selection."""
    records = bench.size(PAPER_RECORDS, 8)
    mean_length = PAPER_SAMPLES / PAPER_RECORDS / LEADS
    long = inputs.headers(bench, "ptb")
    cpsc = inputs.headers(bench, "cpsc*")
    short = [header for header in cpsc if inputs.lead_length(header) >= MIN_LEAD_LENGTH]
    long_length = statistics.mean(map(inputs.lead_length, long))
    short_length = statistics.mean(map(inputs.lead_length, short))
    long_count = round(records * (mean_length - short_length) / (long_length - short_length))

    folder = bench.scratch / "selection"
    inputs.repeat(long, long_count, folder / "long")
    inputs.repeat(short, records - long_count, folder / "short")
    done = bench.analyze("--dataset", "physionet", folder, workers=None, report=True)
    return row(f"{records:,} ECG records", done)


def long_series(bench: Bench) -> list[str]:
    path = bench.scratch / "walk.npy"
    np.save(path, np.fromfile(bench.series("walk-0", bench.size(10**8, 10**5))))
    done = bench.analyze(path, workers=None, report=True)
    return row("One unbiased walk, float64", done)
