"""analyze stream: its pace beside GUDHI on each window, and its memory as it goes on."""

import sys
from collections.abc import Iterator

import inputs
import numpy as np
import soundfile
from harness import ROOT, Bench, gudhi_once, output, timed
from tables import Table, megabytes, number


def run(bench: Bench) -> Iterator[Table]:
    length, samples = bench.size((100_000, 10**6), (1000, 5000))
    ecg = np.round(200 * inputs.long_ecg(bench)).astype(np.int16)
    text, audio, long = (bench.scratch / name for name in ("ecg.csv", "ecg.wav", "long.wav"))
    np.savetxt(text, np.resize(ecg, samples) / 200, "%.3f")
    soundfile.write(audio, np.resize(ecg, samples), 360)
    soundfile.write(long, np.resize(ecg, bench.size(100, 2) * samples), 360)

    some = [ecg[start : start + length].astype(float) for start in range(200)]
    peer = len(some) / timed(lambda: gudhi_once(some), repeats=3)
    command = [ROOT / "bench" / "launch.py", bench.programs / "analyze", "stream"]
    rows = []
    for path, count in ((text, samples), (audio, samples), (long, soundfile.info(long).frames)):
        flags = ["--window", length, "--step", 1]
        seconds, peak = map(
            float, output(sys.executable, "-IS", *command, *flags, stdin=path).split()
        )
        pace = count / seconds
        rows.append(
            [f"{count:,}, {path.suffix}", number(pace), number(pace / peer), megabytes(peak)]
        )
    header = ["Samples of ECG", "Samples a second", "÷ GUDHI's windows a second", "Peak memory"]
    yield Table(f"stream --window {length} --step 1, with every line printed", header, rows)
