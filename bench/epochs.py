"""Measure what short series cost beside long ones: epochs, and records of ten seconds."""

from collections.abc import Iterator

import inputs
import numpy as np
import wfdb
from harness import Bench
from tables import Table, comparison, duration, megabytes, within

TEN_SECONDS = 5000  # in samples, at the rate of the short records
ECG_RATE = 360  # the rate of the record that inputs.digital_ecg reads, in hertz
SECONDS_A_DAY = 86_400


def run(bench: Bench) -> Iterator[Table]:
    rows = [epochs_of_records(bench), short_records(bench)]
    yield comparison("Short series, a sample, with two workers", "Long series", rows)
    yield Table("Many epochs", ["Input", "Epochs", "Time", "Peak memory"], [a_day(bench)])


def time_a_sample(bench: Bench, *args: object) -> float:
    done = bench.analyze(*args, workers=2)
    return done.seconds / done.samples


def epochs_of_records(bench: Bench) -> list[str]:
    records = [bench.data / "mitdb", "--limit", bench.size(12, 1)]
    cut, whole = bench.race(
        lambda: time_a_sample(bench, *records, "--epochs", "10s"),
        lambda: time_a_sample(bench, *records),
        rounds=7,
    )
    return within("Ten-second epochs of MIT-BIH records; the whole records", cut, whole)


def short_records(bench: Bench) -> list[str]:
    count = bench.size(100_000, 50)
    short = [h for h in inputs.headers(bench) if inputs.lead_length(h) <= TEN_SECONDS]
    inputs.repeat(short, count, bench.scratch / "short")
    long, _ = inputs.ptb(bench, bench.size(1032, 2))
    times = bench.race(
        lambda: time_a_sample(bench, bench.scratch / "short"),
        lambda: time_a_sample(bench, long),
        rounds=1,
    )
    return within(f"{count:,} ten-second ECG records; PTB records", *times)


def a_day(bench: Bench) -> list[str]:
    """Cut a day of two leads, made by repeating half an hour, into 100,000 epochs."""
    samples = ECG_RATE * bench.size(SECONDS_A_DAY, 60)
    epochs = bench.size(100_000, 50)
    lead = np.resize(inputs.digital_ecg(bench), samples)
    wfdb.wrsamp(
        "day",
        fs=ECG_RATE,
        units=["mV", "mV"],
        sig_name=["I", "II"],
        d_signal=np.column_stack([lead, lead[::-1]]),
        fmt=["16", "16"],
        adc_gain=[inputs.ECG_GAIN] * 2,
        baseline=[0, 0],
        write_dir=str(bench.scratch),
    )
    flags = ["--epochs", samples // epochs, "--memory", "256MiB"]
    done = bench.analyze(bench.scratch / "day.hea", *flags, workers=2, report=True)
    title = "A day of two ECG leads, under `--memory 256MiB`"
    return [title, f"{epochs:,}", duration(done.seconds), megabytes(done.peak_bytes)]
