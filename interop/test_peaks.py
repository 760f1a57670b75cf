"""--peaks against SciPy, and the manual's recipe for rainflow counting."""

import re

import numpy as np
import pandas as pd
import pytest
import rainflow
import scipy.signal
from conftest import ROOT

RANDOM = np.random.default_rng(1)
UNTIED = {
    "noise": RANDOM.normal(size=5000),
    "plateaus": RANDOM.normal(size=3000).cumsum().repeat(RANDOM.integers(1, 5, 3000)),
    "walk": RANDOM.normal(size=50_000).cumsum(),
    "zigzag": np.arange(2000) + 3.5 * (np.arange(2000) % 2),
}


@pytest.mark.parametrize(
    ("flags", "sign", "threshold"),
    [
        (["--peaks"], 1, lambda x: 0),
        (["--peaks", "--mark", "trough"], -1, lambda x: 0),
        (["--min-prominence", "2"], 1, lambda x: 2),
        (["--min-prominence", "0.5sd"], 1, lambda x: 0.5 * x.std()),
        (["--min-prominence", "10%", "--mark", "trough"], -1, lambda x: 0.1 * np.ptp(x)),
    ],
)
def test_values_are_those_of_scipy(analyze, tmp_path, flags, sign, threshold):
    paths = {name: tmp_path / f"{name}.npy" for name in UNTIED}
    for name, x in UNTIED.items():
        np.save(paths[name], x)
    analyze(*paths.values(), *flags, "--sample-rate", 50, "--no-report", "--out", tmp_path / "out")
    table = pd.read_parquet(tmp_path / "out" / "peaks.parquet")
    for name, x in UNTIED.items():
        indices, want = scipy.signal.find_peaks(sign * x, prominence=threshold(x), width=0)
        got = table[table.record.str.endswith(f"{name}.npy")]
        assert list(got.peak_index) == list(indices)
        assert list(got.value) == list(x[indices])
        assert list(got.prominence) == list(want["prominences"])
        assert list(got.width_samples) == pytest.approx(want["widths"], abs=1e-9)
        assert list(got.seconds) == pytest.approx(indices / 50)


def test_ties_and_missing_samples(analyze, tmp_path):
    np.save(tmp_path / "x.npy", [0, 4, 3, np.nan, 4, 0])
    analyze(tmp_path / "x.npy", "--peaks", "--no-report", "--out", tmp_path / "out")
    table = pd.read_parquet(tmp_path / "out" / "peaks.parquet")
    assert list(table.peak_index) == [1, 4]
    assert list(table.prominence) == [1, 4]
    assert table.width_samples[1] == 4


def test_the_rainflow_recipe_gives_the_counts_of_the_rainflow_package(
    analyze, tmp_path, monkeypatch
):
    page = (ROOT / "docs" / "cycles.md").read_text()
    recipe = re.search(r"## Rainflow counting.*?```python\n(.*?)```", page, re.DOTALL)[1]
    random = np.random.default_rng(2)
    loads = [random.normal(size=random.integers(10, 400)) for _ in range(100)]
    loads += [load.cumsum() for load in loads]
    loads += [np.round(3 * load) for load in loads[:100]]  # with many ties
    monkeypatch.chdir(tmp_path)
    (tmp_path / "loads").mkdir()
    for i, load in enumerate(loads):
        np.save(f"loads/{i:03}.npy", load)
    analyze("loads", "--diagrams", "--no-report", "--out", "results")

    names = {}
    exec(recipe, names)
    for i, load in enumerate(loads):
        want = rainflow.count_cycles(load)
        assert list(names["counts"][f"loads/{i:03}.npy"].droplevel(0).items()) == want
