"""Peak memory of the whole process: by the sample, and by the number of files."""

from collections.abc import Iterator

import inputs
import numpy as np
from harness import Bench
from numpy.typing import ArrayLike
from tables import Table, megabytes, number


def run(bench: Bench) -> Iterator[Table]:
    samples = bench.size(10**7, 10**5)
    noise = np.fromfile(bench.series("noise", samples))
    signals: dict[str, ArrayLike] = {
        "ECG, int16": np.resize(np.round(200 * inputs.long_ecg(bench)), samples).astype(np.int16),
        "Unbiased walk, float64": np.fromfile(bench.series("walk-0", samples)),
        "White noise, float32": noise.astype(np.float32),
        "White noise, float64": noise,
        "White noise, float64, tied at nine decimals": noise.round(9),
    }
    rows = []
    for title, signal in signals.items():
        path = bench.scratch / "signal.npy"
        np.save(path, signal)
        peak = bench.analyze(path).peak_bytes
        rows.append([title, megabytes(peak), number(peak / samples), verdict(peak <= 64 * samples)])
    header = ["Series", "Peak memory", "Bytes a sample", "At most 64"]
    yield Table(f"One series of {samples:,} samples", header, rows)

    counts = bench.size([6, 60], [1, 2])
    folders = [inputs.ptb(bench, count)[0] for count in counts]
    rows = [
        [title, *(megabytes(bench.analyze(f, *flags, workers=2).peak_bytes) for f in folders)]
        for title, flags in {"Default": [], "--diagrams": ["--diagrams"]}.items()
    ]
    header = ["Run", *(f"{count} PTB records" for count in counts)]
    yield Table("Peak memory by the number of files, two workers", header, rows)
