"""Compare updating both trees with computing one diagram from scratch with GUDHI."""

import statistics
from collections.abc import Iterator

import numpy as np
from harness import Bench, gudhi_once, timed
from tables import Table, comparison, faster, within

OPERATIONS = {
    "set": "Set, δ = ±5",
    "slide": "Slide by one (mean)",
    "cut": "Cut near the middle",
    "concat": "Concatenate",
}
DRIFTS = [0, 0.2, 1]


def run(bench: Bench) -> Iterator[Table]:
    items = bench.size(10**6, 10**4)
    rows = [row for mu in DRIFTS for row in beside_gudhi(bench, mu, items)]
    title = f"Updates of a walk of {items:,} items; the sliding window has half of them"
    yield comparison(title, "GUDHI afresh", rows)

    rows = []
    walk = np.fromfile(bench.series("walk-0", items))
    for name in ("local-worst", "cut-worst"):
        times = bench.probe("worst", bench.series(name, items))
        gudhi = timed(lambda: gudhi_once([walk]), repeats=5)
        for when in ("first", "later"):
            updates = [update for update in times if update.endswith(when)]
            slowest = max(updates, key=times.__getitem__)
            rows.append(within(f"{name}: {slowest}", times[slowest], gudhi))
    title = "The slowest update on each worst case, as the first after a build and as a later one"
    yield comparison(title, "GUDHI on a walk as long", rows)

    small = bench.probe("update", bench.series("walk-0", items // 10))
    large = bench.probe("update", bench.series("walk-0", items * 10))
    rows = [within(title, large[op], small[op]) for op, title in OPERATIONS.items()]
    yield comparison(f"Growth to {items * 10:,} items, unbiased walk", f"At {items // 10:,}", rows)


def beside_gudhi(bench: Bench, mu: float, items: int) -> Iterator[list[str]]:
    """Yield a row for each operation on a walk with the drift mu."""
    path = bench.series(f"walk-{mu}", items)
    walk = np.fromfile(path)

    def gudhi_time(length: int) -> float:
        return timed(lambda: gudhi_once([walk[:length]]), repeats=3)

    rounds = [
        {**bench.probe("update", path), "whole": gudhi_time(items), "half": gudhi_time(items // 2)}
        for _ in range(bench.size(3, 1))
    ]
    times = {name: statistics.median(one[name] for one in rounds) for name in rounds[0]}
    for op, title in OPERATIONS.items():
        theirs = times["half" if op == "slide" else "whole"]
        yield faster(f"μ = {mu}: {title}", times[op], theirs)
