"""Compare our vectors and distances with GUDHI's, on real leads and synthetic series."""

import itertools
import json

import gudhi
import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
import wfdb
from gudhi import representations as rep
from gudhi.sklearn.cubical_persistence import CubicalPersistence
from gudhi.wasserstein import wasserstein_distance


@pytest.fixture(scope="module")
def signals(shared):
    ecg = wfdb.rdrecord(shared / "data" / "wfdb" / "100", sampto=20_000).p_signal[:, 0]
    random = np.random.default_rng(1)
    walk = random.normal(0, 0.05, 3000).cumsum()
    near = walk + random.normal(0, 1e-3, 3000)
    return [ecg[:6000], ecg[6000:11_000], walk, near, random.normal(size=2000), np.arange(9.0)]


@pytest.fixture(scope="module")
def result(analyze, signals, tmp_path_factory):
    folder = tmp_path_factory.mktemp("diagrams")
    for i, signal in enumerate(signals):
        np.save(folder / f"{i}.npy", signal)
    analyze(folder, "--diagrams", "--no-report", "--out", folder / "out")
    return folder / "out"


@pytest.fixture(scope="module")
def diagrams(signals):
    """Return GUDHI's diagram of each signal, as birth and death values of the finite pairs."""
    return [d[:-1] for d in CubicalPersistence(homology_dimensions=0).fit_transform(signals)]


def lifetime(point):
    """Return the weight of a point of an image, which GUDHI gives as (birth value, lifetime)."""
    return point[1]


@pytest.mark.parametrize(
    ("flags", "peer"),
    [
        ("betti", rep.BettiCurve()),
        ("betti --range=-0.5:0.5 --resolution 41", rep.BettiCurve(41, [-0.5, 0.5])),
        ("betti --range 0: --memory 1kB", rep.BettiCurve(100, [0, np.nan])),
        ("landscape", rep.Landscape()),
        ("landscape --layers 30 --resolution 7 --range=-1:1", rep.Landscape(30, 7, [-1, 1])),
        ("image", rep.PersistenceImage(weight=lifetime)),
        (
            "image --bandwidth 0.05 --resolution 9 --range=-1:0,0:2",
            rep.PersistenceImage(0.05, lifetime, [9, 9], [-1, 0, 0, 2]),
        ),
    ],
)
def test_vectors(analyze, result, diagrams, flags, peer):
    done = analyze("vectorize", result, "--kind", *flags.split())
    assert "1 of 6 series have no ordinary pairs" in done.stderr
    path = result / f"vectors-{flags.split()[0]}.parquet"
    got = pd.read_parquet(path).loc[:, "v0":]
    np.testing.assert_allclose(got, peer.fit_transform(diagrams), rtol=1e-9, atol=1e-12)
    settings = json.loads(pq.read_metadata(path).metadata[b"banana.vectors"])
    assert settings.get("grid") == (list(peer.grid_) if hasattr(peer, "grid_") else None)


@pytest.mark.parametrize(
    ("metric", "peer", "tolerance"),
    [
        ("bottleneck", lambda a, b: gudhi.bottleneck_distance(a, b, 0), 1e-12),
        ("wasserstein", lambda a, b: wasserstein_distance(a, b, order=1, internal_p=np.inf), 0.01),
        ("sliced", rep.SlicedWassersteinDistance(num_directions=50), 1e-9),
    ],
)
def test_distances(analyze, result, diagrams, metric, peer, tolerance):
    analyze("distances", result, "--metric", metric)
    table = pd.read_parquet(result / f"distances-{metric}.parquet")
    ratio = table.distance / [peer(a, b) for a, b in itertools.combinations(diagrams, 2)]
    assert ratio.between(1 - 1e-9, 1 + tolerance).all()
