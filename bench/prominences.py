"""--peaks and banana.peaks beside scipy.signal.find_peaks."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import scipy.signal
from harness import Bench, Signal, timed
from tables import Table, comparison, duration, faster

import banana_tda as banana


def run(bench: Bench) -> Iterator[Table]:
    walk = np.random.default_rng(1).normal(size=bench.size(10**6, 10**4)).cumsum()
    yield differences(bench, walk)

    times = bench.race(
        lambda: timed(lambda: banana.peaks(walk), 3), lambda: timed(lambda: scipy_peaks(walk), 3)
    )
    row = faster(f"Peaks, prominences and widths of {len(walk):,} samples", *times)
    yield comparison("From Python, on a synthetic walk", "SciPy", [row])
    yield worst_cases(bench)


def scipy_peaks(signal: Signal) -> pd.DataFrame:
    indices, found = scipy.signal.find_peaks(signal, prominence=0, width=0)
    columns = {"prominence": found["prominences"], "width_samples": found["widths"]}
    return pd.DataFrame({"peak_index": indices, **columns})


def differences(bench: Bench, walk: Signal) -> Table:
    path = bench.scratch / "walk.npy"
    np.save(path, walk)
    bench.analyze(path, "--peaks")
    ours, theirs = pd.read_parquet(bench.out / "peaks.parquet"), scipy_peaks(walk)
    largest = (ours[theirs.columns] - theirs).abs().max(skipna=False)
    row = [f"{len(theirs):,}", *(f"{difference:g}" for difference in largest)]
    return Table("Largest difference from SciPy, on a synthetic walk", ["Peaks", *theirs], [row])


def worst_cases(bench: Bench) -> Table:
    """On a rising zigzag, a search outward from each peak takes quadratic time."""

    def seconds_a_sample(length: int) -> float:
        place = np.arange(length, dtype=float)
        zigzag = place + 3 * (place % 2)
        return timed(lambda: banana.peaks(zigzag), 3) / length

    lengths = bench.size([10**5, 10**6, 10**7], [10**3])
    rows = [[f"{length:,}", duration(seconds_a_sample(length))] for length in lengths]
    return Table("`banana.peaks` on a rising zigzag", ["Samples", "Time a sample"], rows)
