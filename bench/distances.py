"""Vectors and distances beside GUDHI and Hera, and the search for the nearest."""

import multiprocessing
from collections.abc import Callable, Iterator
from functools import partial

import gudhi
import gudhi.hera
import inputs
import numpy as np
import pandas as pd
from gudhi import representations
from gudhi.sklearn.cubical_persistence import CubicalPersistence
from harness import Bench, Signal, output, timed
from tables import Table, duration, faster, number

VECTORS = {
    "betti": representations.BettiCurve(),
    "landscape": representations.Landscape(),
    "image": representations.PersistenceImage(weight=lambda point: point[1]),
}
DISTANCES: dict[str, Callable[[Signal, Signal], float]] = {
    "bottleneck": gudhi.bottleneck_distance,
    "wasserstein": partial(gudhi.hera.wasserstein_distance, order=1, internal_p=np.inf),
    "sliced": lambda a, b: representations.SlicedWassersteinDistance(num_directions=50)(a, b),
}


def pairs_of(signal: Signal) -> Signal:
    pairs: Signal = CubicalPersistence(homology_dimensions=0).fit_transform([signal])[0][:-1]
    return pairs


def run(bench: Bench) -> Iterator[Table]:
    ecg = inputs.long_ecg(bench)[: bench.size(None, 2000)]
    yield vectors(bench, ecg)
    yield distances(bench, ecg)
    yield growth(bench)
    yield nearest(bench)
    yield nearest_among_many(bench)


def command(bench: Bench, name: str, *flags: object) -> float:
    """Time a command on the latest result, as a whole process."""
    return timed(lambda: output(bench.programs / "analyze", name, bench.out, *flags))


def vectors(bench: Bench, ecg: Signal) -> Table:
    pairs, rows = pairs_of(ecg), []
    pairs.tofile(bench.scratch / "pairs.f64")
    np.save(bench.scratch / "ecg.npy", ecg)
    bench.analyze(bench.scratch / "ecg.npy", "--diagrams")
    ours = bench.probe("vectors", bench.scratch / "pairs.f64")
    for kind, peer in VECTORS.items():
        whole, theirs = bench.race(
            partial(command, bench, "vectorize", "--kind", kind, "--workers", 1),
            partial(timed, partial(peer.fit_transform, [pairs])),
        )
        rows.append([*faster(kind, ours[kind], theirs), duration(whole)])
    header = ["Kind", "Ours", "GUDHI", "Ratio", "Our command, from the table"]
    return Table(f"Vectors of {len(pairs):,} pairs of ECG", header, rows)


def our_distance(bench: Bench, metric: str, a: Signal, b: Signal) -> dict[str, float]:
    """Return the `distance` of two arrays of pairs, and the `seconds` that it takes."""
    paths = [bench.scratch / "a.f64", bench.scratch / "b.f64"]
    a.tofile(paths[0])
    b.tofile(paths[1])
    return bench.probe("distance", metric, *paths)


def distances(bench: Bench, ecg: Signal) -> Table:
    random, length = np.random.default_rng(1), bench.size(40_000, 400)
    walk, other = random.normal(size=(2, length)).cumsum(1)
    cases = {
        "Two stretches of ECG": (ecg[: len(ecg) // 10], ecg[-len(ecg) // 10 :]),
        "Two walks": (walk, other),
        "A walk, and the same with faint noise": (walk, walk + random.normal(0, 0.01, length)),
    }
    rows = []
    for metric, peer in DISTANCES.items():
        for title, signals in cases.items():
            a, b = map(pairs_of, signals)
            ours = our_distance(bench, metric, a, b)
            row = faster(f"{metric}: {title}", ours["seconds"], timed(partial(peer, a, b), 2))
            rows.append([*row, f"{ours['distance'] / peer(a, b) - 1:+.1e}"])
    header = ["Distance", "Ours", "GUDHI or Hera", "Ratio", "Relative difference"]
    return Table(f"Distances of about {len(a):,} pairs", header, rows)


def hard_cases(length: int) -> dict[str, tuple[Signal, Signal]]:
    """Return synthetic series whose pairs are crowded, or all have to move."""
    random, t = np.random.default_rng(1), np.arange(length, dtype=np.float64)
    wave, phase = np.sin(0.9 * t), t * t / length
    walk = random.normal(size=length).cumsum()
    return {
        "damped": (wave * np.exp(-t / length), wave * np.exp(-1.2 * t / length)),
        "chirped": (np.sin(0.5 * phase), np.sin(0.6 * phase)),
        "noisy": (random.normal(size=length), random.normal(size=length)),
        "nearly equal": (walk, walk + random.normal(0, 0.01, length)),
    }


def time_peer(metric: str, a: Signal, b: Signal) -> float:
    return timed(partial(DISTANCES[metric], a, b))


def time_peer_up_to(limit: float, metric: str, a: Signal, b: Signal) -> float | None:
    """Time the peer in a process of its own, or return None if it takes over `limit` seconds."""
    with multiprocessing.get_context("fork").Pool(1) as pool:
        try:
            return pool.apply_async(time_peer, (metric, a, b)).get(limit)
        except multiprocessing.TimeoutError:
            return None


def growth(bench: Bench) -> Table:
    """Time each distance at two lengths, of which the second is ten times the first."""
    short, limit = bench.size(5_000, 50), bench.size(10.0, 1.0)
    cases, rows = [hard_cases(short), hard_cases(10 * short)], []
    for metric in DISTANCES:
        for title in cases[0]:
            times, cells = [], []
            for case in cases:
                a, b = map(pairs_of, case[title])
                ours = our_distance(bench, metric, a, b)["seconds"]
                theirs = time_peer_up_to(limit, metric, a, b)
                speed_up = number(theirs / ours) if theirs else f"over {number(limit / ours)}"
                times.append(ours)
                cells += [duration(ours), f"{speed_up} ×"]
            rows.append([f"{metric}: {title}", *cells, f"{number(times[1] / times[0])} ×"])
    header = ["Distance", f"{short:,} samples", "Speed-up", f"{10 * short:,} samples", "Speed-up"]
    return Table("Distances at two lengths, beside GUDHI or Hera", [*header, "Growth"], rows)


def nearest(bench: Bench) -> Table:
    """The full matrices of two metrics take minutes, so one lead in twelve checks those."""

    def neighbours(metric: str, *flags: object) -> tuple[float, pd.DataFrame]:
        seconds = command(bench, "distances", "--metric", metric, *flags)
        table = pd.read_parquet(bench.out / f"distances-{metric}.parquet")
        a, b = (table[f"record_{end}"] + table[f"channel_{end}"] for end in "ab")
        return seconds, pd.DataFrame({"a": a, "b": b, "distance": table.distance})

    folder, rows = bench.data / "physionet", []
    bench.analyze("--dataset", "physionet", folder, "--diagrams", "--limit", bench.size(99, 1))
    for metric in DISTANCES:
        for channels in ["all"] if metric == "bottleneck" else ["all", "II"]:
            seconds, found = neighbours(metric, "--nearest", 5, "--channels", channels)
            row = [metric, str(found.a.nunique()), duration(seconds), "not run", ""]
            if metric == "bottleneck" or channels != "all":
                full_seconds, full = neighbours(metric, "--channels", channels)
                both = pd.concat([full, full.rename(columns={"a": "b", "b": "a"})])
                best = both.sort_values(["a", "distance"]).groupby("a").head(5).distance
                same = list(best) == list(found.sort_values(["a", "distance"]).distance)
                row[3:] = f"{number(full_seconds / seconds)} ×", "yes" if same else "NO"
            rows.append(row)
    header = ["Metric", "Leads", "Time", "The full matrix takes", "Same neighbours"]
    return Table("--nearest 5 among ECG leads, all workers", header, rows)


def nearest_among_many(bench: Bench) -> Table:
    """Time the search among short synthetic walks, and among ten times as many."""
    few = bench.size(1_000, 10)
    walks = np.random.default_rng(1).normal(size=(10 * few, 150)).cumsum(1)
    times: dict[str, list[float]] = {metric: [] for metric in DISTANCES}
    for count in (few, 10 * few):
        np.save(bench.scratch / "walks.npy", walks[:count])
        bench.analyze(bench.scratch / "walks.npy", "--series-in", "rows", "--diagrams")
        for metric, seconds in times.items():
            seconds.append(command(bench, "distances", "--metric", metric, "--nearest", 3))
    rows = [
        [metric, duration(first), duration(second), f"{number(second / first)} ×"]
        for metric, (first, second) in times.items()
    ]
    header = ["Metric", f"{few:,} series", f"{10 * few:,} series", "Growth"]
    return Table("--nearest 3 among walks of 150 samples, all workers", header, rows)
