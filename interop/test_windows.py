"""Compare each row of windows.parquet with GUDHI, and with a run on that window alone."""

import numpy as np
import pandas as pd
import pytest
import wfdb
from gudhi.sklearn.cubical_persistence import CubicalPersistence

COUNTS = ["items", "critical_items", "ordinary_pairs"]
EXTREMES = ["max_persistence", "min_value", "max_value"]
MEASURES = [*COUNTS, "total_persistence", "persistence_entropy", *EXTREMES]


def synthetic(name):
    rng = np.random.default_rng(1)
    walk = rng.normal(size=1500).cumsum()
    gappy = np.where(rng.random(1500) < 0.3, np.nan, walk.round())
    gappy[400:700], gappy[900:1200] = np.nan, 2
    return {
        "tied": rng.integers(0, 4, 1500).astype(float),
        "gappy": gappy,
        "trending": walk + np.arange(1500),
        "spiky": np.where(np.arange(1500) % 400 == 7, 1e18, walk),
    }[name]


def measures(samples):
    """Compute a window's measures with NumPy and GUDHI."""
    valid = samples[np.isfinite(samples)]
    items = valid[np.diff(valid, prepend=np.inf) != 0]
    if len(items) < 2:
        value = items[0] if len(items) else np.nan
        return [len(items), len(items), 0, 0, np.nan, np.nan, value, value]
    turns = np.count_nonzero(np.diff(np.diff(items) > 0))
    diagram = CubicalPersistence(homology_dimensions=0).fit_transform([items])[0][:-1]
    lifetimes = diagram[:, 1] - diagram[:, 0]
    shares = lifetimes / lifetimes.sum()
    entropy = -np.sum(shares * np.log(shares)) if len(shares) else np.nan
    extremes = [max(lifetimes, default=np.nan), items.min(), items.max()]
    return [len(items), turns + 2, len(lifetimes), lifetimes.sum(), entropy, *extremes]


def check(analyze, out, args, samples, length, step):
    """Check that both strategies give the same windows, and that these agree with GUDHI."""
    tables = []
    for strategy in ("maintain", "rebuild"):
        flags = ["--window", length, "--step", step, "--window-strategy", strategy]
        analyze(*args, *flags, "--no-report", "--out", out / strategy)
        tables.append(pd.read_parquet(out / strategy / "windows.parquet"))
    pd.testing.assert_frame_equal(*tables, check_exact=True)

    starts = range(0, len(samples) - length + 1, step)
    assert list(tables[0].start) == list(starts)
    assert list(tables[0].end) == [start + length for start in starts]
    want = [measures(samples[start : start + length]) for start in starts]
    np.testing.assert_allclose(tables[0][MEASURES].astype(float), want, rtol=1e-12, atol=1e-13)


@pytest.mark.parametrize("name", ["tied", "gappy", "trending", "spiky"])
@pytest.mark.parametrize(("length", "step"), [(200, 1), (64, 37)])
def test_synthetic_windows_equal_gudhi(analyze, tmp_path, name, length, step):
    samples = synthetic(name)
    np.save(tmp_path / "signal.npy", samples)
    check(analyze, tmp_path, [tmp_path / "signal.npy"], samples, length, step)


@pytest.mark.parametrize(
    ("record", "channel"), [("physionet/training/ptb/g1/S0001", 1), ("wfdb/v102s", 0)]
)
def test_real_windows_equal_gudhi(analyze, shared, tmp_path, record, channel):
    path = shared / "data" / record
    samples = wfdb.rdrecord(path, channels=[channel]).p_signal[:, 0]
    check(analyze, tmp_path, [f"{path}.hea", "--channels", channel], samples, 5000, 97)


def test_a_window_has_the_bits_of_a_series_of_its_own(analyze, tmp_path):
    samples = synthetic("tied")
    np.save(tmp_path / "whole.npy", samples)
    flags = ["--window", 300, "--step", 100, "--window-structure", "--no-report"]
    analyze(tmp_path / "whole.npy", *flags, "--out", tmp_path / "windows")
    windows = pd.read_parquet(tmp_path / "windows" / "windows.parquet")

    (tmp_path / "parts").mkdir()
    for start in windows.start:
        np.save(tmp_path / "parts" / f"{start:04}.npy", samples[start : start + 300])
    analyze(tmp_path / "parts", "--no-report", "--out", tmp_path / "series")
    series = pd.read_parquet(tmp_path / "series" / "series.parquet")

    structure = [name for name in windows if name.startswith(("up_", "down_"))]
    assert len(structure) == 24
    columns = MEASURES + structure
    pd.testing.assert_frame_equal(windows[columns], series[columns], check_exact=True)
