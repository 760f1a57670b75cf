"""Measure the rate of `analyze stream` beside GUDHI on each window, and its peak memory."""

import sys
from collections.abc import Iterator
from pathlib import Path

import inputs
import numpy as np
import soundfile
from harness import ROOT, Bench, gudhi_once, output, timed
from tables import Table, megabytes, number

RATE = 360  # of the ECG, in hertz
PEER_WINDOWS = 200  # GUDHI is too slow for all windows, so it is timed on this many.
ID_WINDOW, ROWS_PER_ID = 50, 60


def run(bench: Bench) -> Iterator[Table]:
    yield one_series(bench)
    yield many_ids(bench)


def stream(bench: Bench, path: Path, *flags: object) -> tuple[float, float]:
    """Run `analyze stream` on a file, and return its seconds and its peak memory in bytes."""
    command = [ROOT / "bench" / "launch.py", bench.programs / "analyze", "stream"]
    seconds, peak = output(sys.executable, "-IS", *command, *flags, stdin=path).split()
    return float(seconds), float(peak)


def one_series(bench: Bench) -> Table:
    """Measure long windows of an ECG, as text and as WAV."""
    length, samples = bench.size((100_000, 10**6), (1000, 5000))
    ecg = inputs.digital_ecg(bench)
    text, audio, long = (bench.scratch / name for name in ("ecg.csv", "ecg.wav", "long.wav"))
    np.savetxt(text, np.resize(ecg, samples) / inputs.ECG_GAIN, "%.3f")
    soundfile.write(audio, np.resize(ecg, samples), RATE)
    soundfile.write(long, np.resize(ecg, bench.size(100, 2) * samples), RATE)

    peer_windows = [ecg[start : start + length].astype(float) for start in range(PEER_WINDOWS)]
    peer_pace = len(peer_windows) / timed(lambda: gudhi_once(peer_windows), repeats=3)
    rows = []
    for path, count in ((text, samples), (audio, samples), (long, soundfile.info(long).frames)):
        seconds, peak = stream(bench, path, "--window", length, "--step", 1)
        pace = count / seconds
        rows.append(
            [f"{count:,}, {path.suffix}", number(pace), number(pace / peer_pace), megabytes(peak)]
        )
    header = ["Samples of ECG", "Samples a second", "÷ GUDHI's windows a second", "Peak memory"]
    return Table(f"stream --window {length} --step 1, with every line printed", header, rows)


def many_ids(bench: Bench) -> Table:
    """Measure a long table of synthetic walks, whose ids take turns."""
    path = bench.scratch / "ids.csv"
    rows = []
    for ids in bench.size([1, 20_000, 100_000], [1, 100]):
        walks = np.random.default_rng(1).normal(size=(ROWS_PER_ID, ids)).cumsum(axis=0)
        table = np.column_stack([np.tile(np.arange(ids), ROWS_PER_ID), walks.ravel()])
        np.savetxt(path, table, "sensor%d,%.3f", header="id,value", comments="")
        for step in (ID_WINDOW, 1):
            flags = ["--group-by", "id", "--window", ID_WINDOW, "--step", step]
            seconds, peak = stream(bench, path, *flags)
            rows.append([f"{ids:,}", str(step), number(len(table) / seconds), megabytes(peak)])
    title = f"stream --group-by id --window {ID_WINDOW}, with {ROWS_PER_ID} rows for each id"
    return Table(title, ["Ids", "Step", "Rows a second", "Peak memory"], rows)
