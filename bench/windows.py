"""Compare sliding windows with GUDHI on each window, and check the choice of strategy."""

from collections.abc import Iterator

import inputs
import numpy as np
from harness import Bench, Signal, gudhi_once, timed
from tables import Table, comparison, duration, faster, number

PEER_WINDOWS = 200  # GUDHI is too slow for all windows, so it is timed on about this many.


def run(bench: Bench) -> Iterator[Table]:
    length, samples = bench.size((100_000, 650_000), (2_000, 10_000))
    signals = {
        "ECG": inputs.long_ecg(bench)[:samples],
        "Unbiased walk": np.fromfile(bench.series("walk-0", samples)),
    }
    rows = [step_one(bench, title, signal, length) for title, signal in signals.items()]
    title = f"--window {length} --step 1, whole process with the output written, a window"
    yield comparison(title, "GUDHI on each", rows)

    steps = bench.size(
        [1, 10, 100, 300, 1000, 2000, 3000, 5000, 10_000, 20_000, 50_000, length], [1, 100, length]
    )
    rows = [choice(bench, *named, length, step) for named in signals.items() for step in steps]
    header = ["Signal", "Step", "Chosen", "Maintain", "Rebuild", "Chosen ÷ better"]
    yield Table(f"The choice of strategy at a length of {length:,}, a window", header, rows)


def step_one(bench: Bench, title: str, signal: Signal, length: int) -> list[str]:
    """Return a row that compares our time per window at a step of 1 with GUDHI's time."""
    path = bench.scratch / "signal.npy"
    np.save(path, signal)
    count = len(signal) - length + 1
    peer_windows = [
        signal[start : start + length] for start in range(0, count, count // PEER_WINDOWS)
    ]
    ours, theirs = bench.race(
        lambda: bench.analyze(path, "--window", length, "--step", 1).seconds / count,
        lambda: timed(lambda: gudhi_once(peer_windows)) / len(peer_windows),
    )
    return faster(f"{title}, {count:,} windows", ours, theirs)


def choice(bench: Bench, title: str, signal: Signal, length: int, step: int) -> list[str]:
    """Return a row with the time per window of each strategy, and of the automatic choice."""
    path = bench.scratch / "signal.f64"
    signal.tofile(path)
    times = bench.probe("windows", path, length, step)
    ratio = times["auto"] / min(times["maintain"], times["rebuild"])
    cells = [duration(times[name] / times["windows"]) for name in ("auto", "maintain", "rebuild")]
    return [title, f"{step:,}", *cells, number(ratio)]
