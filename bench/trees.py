"""Measure building both trees and their shape, on one thread and in reused memory."""

from collections.abc import Iterator
from pathlib import Path

import inputs
import numpy as np
from harness import Bench, gudhi_once, timed
from tables import Table, comparison, within

HARD_SERIES = {
    "noise": "White noise",
    "walk-1": "Walk, μ = 1",
    "local-worst": "Local worst case",
    "cut-worst": "Cut worst case",
}


def run(bench: Bench) -> Iterator[Table]:
    items = bench.size(10**6, 10**4)
    ecg: list[Path] = []
    for header in inputs.headers(bench, "ptb")[: bench.size(3, 1)]:
        for lead in inputs.leads(header):
            ecg.append(bench.scratch / f"lead-{len(ecg)}.f64")
            lead.tofile(ecg[-1])
    walk = bench.series("walk-0", items)
    rows = [
        within(f"Unbiased walk of {items:,} items", *beside_gudhi(bench, [walk])),
        within(f"ECG, {len(ecg)} PTB leads", *beside_gudhi(bench, ecg)),
    ]
    yield comparison("Both trees and their shape, a sample", "GUDHI, one direction", rows)

    rows = [
        within(title, *compare_builds(bench, name, items, "walk-0", items))
        for name, title in HARD_SERIES.items()
    ]
    yield comparison(f"Hard series of {items:,} items, an item", "Unbiased walk", rows)

    rows = [
        within(title, *compare_builds(bench, name, 10 * items, name, items, rounds=1))
        for name, title in {"walk-0": "Unbiased walk", **HARD_SERIES}.items()
    ]
    yield comparison(f"Growth to {10 * items:,} items, an item", f"At {items:,}", rows)


def beside_gudhi(bench: Bench, paths: list[Path]) -> tuple[float, float]:
    """Return our time and GUDHI's time for the series in the files, per sample."""
    signals = [np.fromfile(path) for path in paths]
    samples = sum(map(len, signals))
    ours, theirs = bench.race(
        lambda: bench.probe("build", *paths)["build"],
        lambda: timed(lambda: gudhi_once(signals), repeats=4),
        rounds=7,
    )
    return ours / samples, theirs / samples


def compare_builds(
    bench: Bench, name: str, items: int, other: str, other_items: int, rounds: int = 5
) -> tuple[float, float]:
    """Return the times to build the trees of two synthetic series, per item."""
    first, second = bench.race(
        lambda: bench.probe("build", bench.series(name, items))["build"] / items,
        lambda: bench.probe("build", bench.series(other, other_items))["build"] / other_items,
        rounds=rounds,
    )
    return first, second
