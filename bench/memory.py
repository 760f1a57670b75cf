"""Measure the peak memory of the whole process, by budget, length and number of files."""

from collections.abc import Iterator
from pathlib import Path

import inputs
import numpy as np
import soundfile
from harness import Bench, Run, Signal
from tables import Table, duration, megabytes, number


def run(bench: Bench) -> Iterator[Table]:
    yield hard_series(bench)
    yield long_audio(bench)

    counts = bench.size([6, 60], [1, 2])
    folders = [inputs.ptb(bench, count)[0] for count in counts]
    rows = []
    for title, flags in {"Default": [], "--diagrams": ["--diagrams"]}.items():
        runs = [bench.analyze(folder, *flags, workers=2) for folder in folders]
        rows.append([title, *(megabytes(done.peak_bytes) for done in runs)])
    header = ["Run", *(f"{count} PTB records" for count in counts)]
    yield Table("Peak memory by the number of files, two workers", header, rows)


def peak_text(done: Run) -> str:
    """Format a run's peak memory, with a remark if the run refused its series."""
    text = megabytes(done.peak_bytes)
    return text if done.samples else f"{text}, refused"


def hard_series(bench: Bench) -> Table:
    """Measure the series that need the most memory for their length."""
    samples = bench.size(10**7, 10**5)
    i = np.arange(samples, dtype=float)
    noise = np.fromfile(bench.series("noise", samples))
    signals: dict[str, Signal] = {
        "A nest, (n − i)·(−1)ⁱ": (samples - i) * (1 - 2 * (i % 2)),
        "A damped sine of period 4": np.exp(-i / samples) * np.sin(i * np.pi / 2),
        "A falling trend": noise - i,
        "White noise": noise,
        "White noise, tied at one decimal": noise.round(1),
    }
    runs = {
        "--memory 128MiB": ["--memory", "128MiB"],
        "540MiB, --window 1000": ["--memory", "540MiB", "--window", "1000"],
        "540MiB, --diagrams": ["--memory", "540MiB", "--diagrams", "--min-persistence", "1e9"],
    }
    path = bench.scratch / "signal.npy"
    rows = []
    for title, signal in signals.items():
        np.save(path, signal)
        done = [bench.analyze(path, *flags, workers=2, may_fail=True) for flags in runs.values()]
        rows.append([title, *map(peak_text, done)])
    return Table(f"Peak memory for {samples:,} synthetic samples", ["Series", *runs], rows)


def write_audio(bench: Bench, subtype: str, minutes: int) -> Path:
    """Write a WAV file that repeats a minute of speech, with new dither each time."""
    path = bench.scratch / "long.wav"
    with soundfile.SoundFile(path, "w", inputs.AUDIO_RATE, 1, subtype, format="RF64") as file:
        for seed in range(minutes):
            file.write(inputs.minute_of_speech(bench, 1, seed))
    return path


def long_audio(bench: Bench) -> Table:
    """Measure hours of audio under a small budget, beside two minutes of it."""
    rows = []
    for subtype, minutes in bench.size({"PCM_16": 348, "FLOAT": 70}, {"PCM_16": 2}).items():
        short = bench.analyze(write_audio(bench, subtype, 2), report=True)
        long = bench.analyze(
            write_audio(bench, subtype, minutes), "--memory", "256MiB", report=True
        )
        per_sample = long.seconds / long.samples
        ratio = per_sample / (short.seconds / short.samples)
        figures = [megabytes(long.peak_bytes), duration(per_sample), f"{number(ratio)} ×"]
        rows.append([subtype, f"{long.samples:,}", *figures])
    header = ["WAV", "Samples", "Peak memory", "A sample", "÷ that of two minutes"]
    return Table("One long recording under --memory 256MiB, one worker", header, rows)
