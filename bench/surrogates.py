"""Compare --surrogates with NumPy and GUDHI, and two workers with one.

The peer draws each surrogate with NumPy and makes one pass of GUDHI over it. That gives
it the diagram, but not the nesting from which we take the depths and the trails.
"""

from collections.abc import Callable, Iterator

import inputs
import numpy as np
from harness import Bench, Signal, gudhi_once, timed
from tables import Table, comparison, faster

MODELS = ["rounded", "steps", "spectrum"]


def numpy_model(model: str, signal: Signal) -> Callable[[], Signal]:
    """Return a function that draws one surrogate of the signal."""
    rng = np.random.default_rng(1)
    length = len(signal)
    steps = np.diff(signal)
    amplitudes = np.abs(np.fft.rfft(signal))
    # A walk that is rounded finely repeats a sample with probability resolution / √(2π).
    resolution = np.sqrt(2 * np.pi) * np.mean(steps == 0)

    def rounded() -> Signal:
        walk = rng.standard_normal(length).cumsum()
        return np.round(walk / resolution) if resolution else walk

    def shuffled() -> Signal:
        return rng.permutation(steps).cumsum()

    def random_phases() -> Signal:
        phases = np.exp(2j * np.pi * rng.random(len(amplitudes)))
        return np.fft.irfft(amplitudes * phases, length)

    return {"rounded": rounded, "steps": shuffled, "spectrum": random_phases}[model]


def run(bench: Bench) -> Iterator[Table]:
    ecg = inputs.long_ecg(bench)
    walk = np.fromfile(bench.series("walk-0", bench.size(100_000, 1000)))
    signals = [
        ("ECG", ecg[: bench.size(10_000, 500)]),
        ("ECG of a prime length", ecg[: bench.size(100_003, 503)]),
        ("Unbiased walk", walk),
    ]
    rows = [one_worker(bench, model, *named) for model in MODELS for named in signals]
    yield comparison("Whole process, one worker, a surrogate", "NumPy and GUDHI", rows)

    path = bench.scratch / "signal.npy"
    np.save(path, ecg[: bench.size(len(ecg), 2000)])
    two, one = bench.race(
        lambda: bench.analyze(path, "--surrogates", "all", workers=2).seconds,
        lambda: bench.analyze(path, "--surrogates", "all").seconds,
    )
    yield comparison("Two workers", "One", [faster("--surrogates all on one ECG lead", two, one)])


def one_worker(bench: Bench, model: str, title: str, signal: Signal) -> list[str]:
    """Return a row that compares our time for a surrogate with the time of the peer."""
    path = bench.scratch / "signal.npy"
    np.save(path, signal)
    count = bench.size(2 * 10**7 // len(signal), 5)  # enough to dwarf the start of the process
    flags = ["--surrogates", model, "--surrogate-count", count]
    draw = numpy_model(model, signal)
    ours, theirs = bench.race(
        lambda: bench.analyze(path, *flags).seconds / count,
        lambda: timed(lambda: gudhi_once(draw() for _ in range(count))) / count,
    )
    return faster(f"`{model}`: {title}, {len(signal):,} samples", ours, theirs)
