"""Vectors and distances beside GUDHI and Hera, and the search for the nearest."""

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
    yield nearest(bench)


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


def distances(bench: Bench, ecg: Signal) -> Table:
    random, length = np.random.default_rng(1), bench.size(40_000, 400)
    walk, other = random.normal(size=(2, length)).cumsum(1)
    cases = {
        "Two stretches of ECG": (ecg[: len(ecg) // 10], ecg[-len(ecg) // 10 :]),
        "Two walks": (walk, other),
        "A walk, and the same with faint noise": (walk, walk + random.normal(0, 0.01, length)),
    }
    paths, rows = [bench.scratch / "a.f64", bench.scratch / "b.f64"], []
    for metric, peer in DISTANCES.items():
        for title, signals in cases.items():
            a, b = map(pairs_of, signals)
            a.tofile(paths[0])
            b.tofile(paths[1])
            ours = bench.probe("distance", metric, *paths)
            row = faster(f"{metric}: {title}", ours["seconds"], timed(partial(peer, a, b), 2))
            rows.append([*row, f"{ours['distance'] / peer(a, b) - 1:+.1e}"])
    header = ["Distance", "Ours", "GUDHI or Hera", "Ratio", "Relative difference"]
    return Table(f"Distances of about {len(a):,} pairs", header, rows)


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
