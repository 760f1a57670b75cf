"""Check the surrogates against NumPy, and the verdict and the interval on real recordings."""

import numpy as np
import pandas as pd
import pytest
import wfdb

STATISTICS = ["critical_fraction", "max_depth", "mean_leaf_depth", "longest_trail"]


def table(folder, name):
    return pd.read_parquet(folder / f"{name}.parquet")


def statistics(folder):
    """Return the four statistics of each series of a result."""
    series = table(folder, "series").rename(columns=lambda name: name.removeprefix("up_"))
    series["longest_trail"] = series[["longest_in_trail", "longest_mid_trail"]].max(axis=1)
    return series[STATISTICS]


def numpy_surrogate(model, signal, rng):
    if model == "rounded":
        return rng.normal(size=len(signal)).cumsum()
    if model == "steps":
        return np.r_[0, rng.permutation(np.diff(signal)).cumsum()]
    coefficients = np.fft.rfft(np.r_[signal, signal[::-1]])
    return np.fft.irfft(coefficients * rng.choice([-1, 1], len(coefficients)))[: len(signal)]


@pytest.mark.parametrize("model", ["rounded", "steps", "spectrum"])
def test_numpy_surrogates_give_the_same_scores(analyze, tmp_path, model):
    count = 600
    rng = np.random.default_rng(1)
    signal = np.sin(np.arange(1000) / 20) + 0.05 * rng.standard_t(3, 1000)
    np.save(tmp_path / "signal.npy", signal)
    flags = ["--surrogates", model, "--surrogate-count", count, "--no-report"]
    analyze("signal.npy", *flags, "--out", "ours", cwd=tmp_path)
    drawn = {f"s{i}": numpy_surrogate(model, signal, rng) for i in range(count)}
    np.savez(tmp_path / "drawn.npz", **drawn)
    analyze("drawn.npz", "--no-report", "--out", "theirs", cwd=tmp_path)

    real, surrogates = statistics(tmp_path / "ours").iloc[0], statistics(tmp_path / "theirs")
    assert len(surrogates) == count
    row = table(tmp_path / "ours", "surrogates").iloc[0]
    expected = (real - surrogates.mean()) / surrogates.std()
    scores = [row[f"{name}_z"] for name in STATISTICS]
    assert scores == pytest.approx(list(expected), rel=0.2, abs=0.25)
    ratio = real.max_depth / surrogates.max_depth.mean()
    assert row.max_depth_ratio == pytest.approx(ratio, rel=0.04)


def test_rows_depend_on_neither_workers_nor_shards(analyze, tmp_path):
    rng = np.random.default_rng(2)
    (tmp_path / "in").mkdir()
    for length in [5, 300, 1009, 20_000]:
        np.save(tmp_path / f"in/{length}.npy", rng.normal(size=length).cumsum().round(1))
    common = ["in", "--surrogates", "all", "--surrogate-count", 19, "--no-report"]
    analyze(*common, "--workers", 1, "--out", "whole", cwd=tmp_path)
    for i in range(2):
        analyze(*common, "--workers", 4, "--shard", f"{i}/2", "--out", f"part{i}", cwd=tmp_path)
    printed = analyze("merge", "part0", "part1", "--out", "merged", cwd=tmp_path).stdout

    rows = table(tmp_path / "whole", "surrogates")
    pd.testing.assert_frame_equal(rows, table(tmp_path / "merged", "surrogates"), check_exact=True)
    assert list(rows.model) == ["rounded", "steps", "spectrum"] * 4
    assert list(rows.record[rows.p_value.isna()]) == ["in/5.npy"] * 3
    assert "leaves out 1 of the 4 series" in " ".join(printed.split())


def test_ecg_differs_from_a_walk_and_has_an_interval(analyze, shared, tmp_path):
    printed = analyze(shared / "data/physionet", "--no-report", "--out", tmp_path).stdout
    assert "This data differs from a random walk." in printed

    series, summary = table(tmp_path, "series"), table(tmp_path, "summary").iloc[0]
    means = series.groupby("record").up_max_depth_ratio.mean()
    bootstrap = np.random.default_rng(3).choice(means, (4000, len(means))).mean(axis=1)
    interval = [summary.max_depth_ratio_low, summary.max_depth_ratio_high]
    assert interval == pytest.approx(np.quantile(bootstrap, [0.025, 0.975]), abs=0.01)


def test_shuffled_ecg_is_no_walk(analyze, shared, tmp_path):
    lead = wfdb.rdrecord(str(shared / "data/wfdb/100"), sampto=4000).p_signal[:, 0]
    np.save(tmp_path / "shuffled.npy", np.random.default_rng(4).permutation(lead))
    printed = analyze("shuffled.npy", "--no-report", "--out", "out", cwd=tmp_path).stdout
    assert "This data differs from a random walk." in printed
