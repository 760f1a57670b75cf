import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from gudhi.sklearn.cubical_persistence import CubicalPersistence
from pandas.testing import assert_frame_equal
from sklearn.utils.estimator_checks import check_estimator

import banana_tda as banana
from banana_tda.sklearn import Features

RANDOM = np.random.default_rng(1)
WAVE = 20 * np.sin(np.arange(3000) / 9) + RANDOM.normal(0, 2, 3000)
KEY = ["dataset", "record", "channel_index", "channel"]


@pytest.mark.parametrize("dtype", ["f8", "f4", "f2", "i1", ">i4", "i8", "u2"])
@pytest.mark.parametrize("gaps", [False, True])
def test_results_are_those_of_the_command(command, dtype, gaps):
    x = (WAVE + 40).astype(dtype)
    if gaps:
        x = np.where(RANDOM.random(3000) < 0.02, np.nan, x)
    np.save("x.npy", x)
    table = command("x.npy", "--diagrams", "--cycles", "--features", "--seed", "7", "--no-report")
    assert_frame_equal(banana.pairs(x, seed=7), table("pairs").drop(columns=KEY), check_exact=True)
    cycles = banana.cycles(x)
    assert_frame_equal(cycles, table("cycles").drop(columns=KEY), check_exact=True)
    assert cycles.attrs == table("series").loc[0, list(cycles.attrs)].to_dict()
    features = Features().set_output(transform="pandas").fit_transform([x])
    assert_frame_equal(features, table("features").drop(columns=[*KEY, "label"]), check_exact=True)


def test_distances_are_those_of_the_command():
    result = banana.analyze(np.stack([WAVE[:1500], WAVE[1500:]], 1), diagrams=True)
    for metric in ("bottleneck", "wasserstein", "sliced"):
        want = result.distances(metric).distance.item()
        assert banana.distance(WAVE[:1500], WAVE[1500:], metric) == want > 0
    assert result.vectorize("betti", resolution=7).shape == (2, 4 + 7)


@pytest.mark.parametrize(
    "x",
    [
        [3, 9, None, 5, 7, 1],
        np.array([1, 0, 7, 0, 5, 0, np.inf, 0, 9, 0, 3])[::-2],
        np.ma.masked_equal([3, 9, -1, 5, 7, 1], -1),
        pd.Series([3, 9, pd.NA, 5, 7, 1], dtype="Int16"),
        pd.Series([3, 9, None, 5, 7, 1], dtype="float32[pyarrow]"),
        pl.Series([3, 9, None, 5, 7, 1]),
    ],
)
def test_input_as_people_have_it(x):
    found = banana.pairs(x).query("kind == 'ordinary'")
    assert sorted(zip(found.birth_index, found.death_index, strict=True)) == [(0, 1), (3, 4)]
    np.testing.assert_equal(np.asarray(banana.simplify(x, 2))[[0, 1, 3, 4, 5]], [3, 9, 6, 6, 1])


@pytest.mark.parametrize("eps", [0, 1, 2.5, 6, 100])
def test_simplify_leaves_the_pairs_that_gudhi_finds_longer(eps):
    def finite_pairs(x, least):
        pairs = CubicalPersistence(homology_dimensions=0).fit_transform([x])[0][:-1]
        return sorted(map(tuple, pairs[pairs[:, 1] - pairs[:, 0] > least]))

    for length in range(2, 300, 3):
        x = np.random.default_rng(length).integers(-3, 4, length).cumsum().astype(float)
        simple = banana.simplify(x, eps)
        assert np.abs(simple - x).max() <= eps
        for sign in (1, -1):
            assert finite_pairs(sign * simple, 0) == finite_pairs(sign * x, eps)


def test_labels_come_back():
    x = pd.Series(WAVE, pd.date_range("2024-01-01", periods=3000, freq="h", tz="UTC"), name="x")
    found, cycles = banana.pairs(x), banana.cycles(x)
    assert found.death_at[0] == x.idxmax() and list(x[found.birth_at]) == list(found.birth)
    assert list(cycles.peak_at) == list(x.index[cycles.peak_index])
    assert banana.simplify(x, 5).index.equals(x.index)
    assert len(banana.plot(x, top=3).lines) == 1 + 3 + 2
    lines = banana.plot_diagram([3, 9, 5, 7]).lines
    assert [len(line.get_xdata()) for line in lines] == [1, 1, 1, 2]


@pytest.mark.filterwarnings("ignore:no cycles")
@pytest.mark.parametrize("x", [[], [1], [2, 2, 2], [np.nan, np.nan]])
def test_series_without_pairs(x):
    assert banana.pairs(x).empty and banana.cycles(x).empty and banana.distance(x, x) == 0
    assert list(banana.pairs(x).dtypes) == list(banana.pairs(WAVE).dtypes)


def test_bad_input():
    for x in (["a"], [1j], np.arange(3).astype("M8[s]"), [[1, 2], [3, 4]], 5):
        with pytest.raises((TypeError, ValueError), match="a series has"):
            banana.pairs(x)
    with pytest.warns(banana.BananaWarning, match="rounded"):
        banana.pairs(np.array([2**60, 2**60 + 1], "u8"))
    with pytest.raises(ValueError, match="eps is -1"):
        banana.simplify(WAVE, -1)


def test_series_follows_a_list():
    model, series, diagram = list(WAVE[:50]), banana.Series(WAVE[:50]), set()
    diagram.update(series.pairs()[["kind", "birth", "death"]].itertuples(index=False, name=None))
    series.watch(lambda change: (diagram.add if change.added else diagram.remove)(change[1:]))
    for step in range(300):
        i, v = int(RANDOM.integers(-len(model), len(model))), RANDOM.normal(0, 10)
        for s in (model, series):
            match step % 5:
                case 0:
                    s[i] = v
                case 1:
                    s.insert(i, v)
                case 2:
                    del s[i]
                case 3:
                    s.append(v)
                case _:
                    del s[3 : 3 + step % 3]
        right = series.cut(step % len(model))
        assert list(right) == model[len(series) :]
        series.concat(right)
        assert len(right) == 0 and len(series) == len(model) and series[-1] == model[-1]
    assert_frame_equal(series.pairs(), banana.pairs(model))
    assert diagram == set(series.pairs()[["kind", "birth", "death"]].itertuples(False, None))
    assert list(pickle.loads(pickle.dumps(series))) == model
    with pytest.raises(IndexError):
        series[len(model)] = 1
    with pytest.raises(ValueError, match="NaN"):
        series.append([1, np.nan])
    assert list(series) == model


def test_features_pass_the_checks_of_scikit_learn():
    assert len(check_estimator(Features())) > 30
    ragged = [WAVE[:n] for n in range(0, 3000, 7)]
    want = Features().fit_transform(ragged)
    np.testing.assert_equal(pickle.loads(pickle.dumps(Features(-1))).transform(ragged), want)
    assert np.isnan(want[0]).all() and np.isfinite(want[30:]).all()


@pytest.mark.filterwarnings("ignore::banana_tda.BananaWarning")
def test_analyze_heeds_the_index():
    days = pd.Series(WAVE[:100], pd.period_range("2024-01-01", periods=100, freq="D"))
    result = banana.analyze(days[::-1], from_=10, window=pd.Timedelta(days=30), diagrams=True)
    assert list(result.windows.start) == [10, 40, 70]
    assert result.pairs.death_index[0] == 10 + WAVE[10:100].argmax()
    rows = pd.DataFrame(WAVE.reshape(3, -1), index=["p", "q", "r"])
    assert list(banana.analyze(rows, series_in="rows").series.group) == ["p", "q", "r"]
    assert banana.analyze([3, 9, None, 5]).series.missing_samples.item() == 1


def test_analyze_takes_frames_and_tells_of_failures(tmp_path):
    long = pd.DataFrame({"site": ["a", "b"] * 1500, "t": np.arange(3000) // 2, "x": WAVE})
    for frame in (long, long.set_index(["site", "t"]), pl.from_pandas(long)):
        with pytest.warns(banana.BananaWarning, match="left out"):
            result = banana.analyze(frame, group_by=["site"], window=500, no_report=True)
        assert list(result.series.group) == ["a", "b"] and len(result.windows) == 6
    with pytest.raises(banana.BananaError, match="diagrams=True"):
        _ = result.pairs
    folder = result.path
    del result
    assert not folder.exists()

    (tmp_path / "-<b>.wav").touch()
    np.save("x.npy", WAVE)
    with pytest.warns(banana.BananaWarning, match="<b>.wav: the file is empty"):
        result = banana.analyze(["x.npy", "-<b>.wav"], diagrams=False)
    assert banana.open("results/x.npy").skipped.equals(result.skipped)
    assert "critical_fraction" in result._repr_html_() and "critical_fraction" in repr(result)
    with pytest.raises(banana.BananaError, match="unknown flag: --windows"):
        banana.analyze("x.npy", windows=5)
