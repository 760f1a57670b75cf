"""Measure the rate of `analyze stream` beside GUDHI on each window, and its peak memory."""

import sys
from collections.abc import Iterator

import inputs
import numpy as np
import soundfile
from harness import ROOT, Bench, gudhi_once, output, timed
from tables import Table, megabytes, number

RATE = 360  # of the ECG, in hertz
PEER_WINDOWS = 200  # GUDHI is too slow for all windows, so it is timed on this many.


def run(bench: Bench) -> Iterator[Table]:
    length, samples = bench.size((100_000, 10**6), (1000, 5000))
    ecg = inputs.digital_ecg(bench)
    text, audio, long = (bench.scratch / name for name in ("ecg.csv", "ecg.wav", "long.wav"))
    np.savetxt(text, np.resize(ecg, samples) / inputs.ECG_GAIN, "%.3f")
    soundfile.write(audio, np.resize(ecg, samples), RATE)
    soundfile.write(long, np.resize(ecg, bench.size(100, 2) * samples), RATE)

    peer_windows = [ecg[start : start + length].astype(float) for start in range(PEER_WINDOWS)]
    peer_pace = len(peer_windows) / timed(lambda: gudhi_once(peer_windows), repeats=3)
    command = [ROOT / "bench" / "launch.py", bench.programs / "analyze", "stream"]
    rows = []
    for path, count in ((text, samples), (audio, samples), (long, soundfile.info(long).frames)):
        flags = ["--window", length, "--step", 1]
        printed = output(sys.executable, "-IS", *command, *flags, stdin=path)
        seconds, peak = map(float, printed.split())
        # CUT
        pace = count / seconds
        rows.append(
            [f"{count:,}, {path.suffix}", number(pace), number(pace / peer_pace), megabytes(peak)]
        )
    header = ["Samples of ECG", "Samples a second", "÷ GUDHI's windows a second", "Peak memory"]
    yield Table(f"stream --window {length} --step 1, with every line printed", header, rows)
