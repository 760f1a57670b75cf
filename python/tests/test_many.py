"""Test the calls that take many series, and the transformers."""

import itertools
import pickle

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from sklearn.utils.estimator_checks import check_estimator

import banana_tda as banana
from banana_tda import _inputs, _pairs, _worker
from banana_tda.sklearn import Features, Vectors

RANDOM = np.random.default_rng(1)
WALKS = RANDOM.normal(size=(12, 60)).cumsum(1)
RAGGED = [WALKS[0], [], np.ones(5), np.round(WALKS[1]), [3, 9, None, 5], WALKS[2, :7]]


@pytest.mark.parametrize(
    "X", [WALKS, np.asfortranarray(WALKS), WALKS[:1], RAGGED, pd.Series(RAGGED), WALKS.tolist()]
)
def test_pairs_of_many_are_the_pairs_of_each(X):
    found = banana.pairs(X, min_persistence=0.5)
    assert found.columns[0] == "series" and found.series.is_monotonic_increasing
    for i, x in enumerate(X):
        own = found[found.series == i].drop(columns="series").reset_index(drop=True)
        assert_frame_equal(own, banana.pairs(x, min_persistence=0.5))


def test_long_runs_of_one_kind(monkeypatch):
    want = banana.pairs(WALKS[0])
    monkeypatch.setattr(_pairs, "BLOCK_ROWS", 4)
    assert_frame_equal(banana.pairs(WALKS[0]), want)


def test_pairs_of_cases_and_of_nothing():
    found, flat = banana.pairs(WALKS.reshape(4, 3, -1)), banana.pairs(WALKS)
    assert list(3 * found.series + found.channel) == list(flat.series)
    assert list(banana.pairs(WALKS[:0]).dtypes) == list(flat.dtypes)


def test_rows_that_cannot_be_series_are_refused():
    for X in (WALKS.reshape(-1, 1), pd.DataFrame(WALKS, pd.date_range("2024", periods=12))):
        with pytest.raises(ValueError, match="a series has a row of its own"):
            banana.pairs(X)
    with pytest.raises(ValueError, match="choose one channel"):
        banana.distances(WALKS.reshape(4, 3, -1))
    with pytest.raises(ValueError, match="same number of channels"):
        Features().fit([WALKS[:2], WALKS[:3]])


@pytest.mark.parametrize("metric", ["bottleneck", "wasserstein", "sliced"])
@pytest.mark.parametrize("pairs", ["ordinary", "all"])
def test_distances_are_a_matrix_in_the_order_of_the_input(metric, pairs):
    want = [[banana.distance(x, y, metric, pairs) for y in RAGGED] for x in RAGGED]
    np.testing.assert_equal(banana.distances(RAGGED, metric=metric, pairs=pairs, n_jobs=-1), want)
    np.testing.assert_equal(banana.distances(RAGGED[:2], RAGGED, metric, pairs), want[:2])

    table = banana.analyze(list(WALKS), diagrams=True).distances(metric, pairs=pairs)
    matrix = banana.distances(WALKS, metric=metric, pairs=pairs)
    assert list(table.distance) == [matrix[pair] for pair in itertools.combinations(range(12), 2)]


def test_all_pairs_show_the_deepest_dip():
    assert banana.distance([0, -1, 0], [0, -100, 0]) == 0
    assert banana.distance([0, -1, 0], [0, -100, 0], pairs="all") == 99
    with pytest.raises(ValueError, match="want ordinary or all"):
        banana.distances(WALKS, pairs="some")


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("betti", {"range": (-2, 2), "resolution": 9}),
        ("landscape", {"range": (None, 2), "layers": 2}),
        ("image", {"range": ((-3, 1), (0, 4)), "bandwidth": 0.5}),
        ("image", {}),
    ],
)
def test_vectors_are_those_of_the_command(kind, options):
    want = banana.analyze(WALKS, series_in="rows", diagrams=True).vectorize(kind, **options)
    vectors = Vectors(kind, **options).set_output(transform="pandas").fit(WALKS)
    assert_frame_equal(vectors.transform(WALKS), want.loc[:, "v0":], check_exact=True)
    # The grid stays that of fit, and a series without pairs keeps its row.
    again = pickle.loads(pickle.dumps(vectors)).transform([np.ones(9), WALKS[3], 50 * WALKS[0]])
    assert not again.loc[0].any() and list(again.loc[1]) == list(want.loc[3, "v0":])


def test_vectors_pass_the_checks_of_scikit_learn():
    assert len(check_estimator(Vectors())) > 30
    with pytest.raises(ValueError, match="layers is for a landscape"):
        Vectors("betti", layers=2).fit(WALKS)
    with pytest.warns(banana.BananaWarning, match="bandwidth 1 shows little"):
        Vectors("image").fit(WALKS / 1000)


@pytest.mark.parametrize("transformer", [Features, Vectors])
def test_channels_follow_each_other(transformer):
    cases = WALKS.reshape(4, 3, -1)
    want = np.hstack([transformer().fit_transform(cases[:, c]) for c in range(3)])
    for X in (cases, list(cases)):
        fitted = transformer().fit(X)
        np.testing.assert_equal(fitted.transform(X), want)
    names = fitted.get_feature_names_out()
    assert len(names) == want.shape[1] and names[-1].startswith("channel2_")
    with pytest.raises(ValueError, match="X has 2 channels"):
        fitted.transform(cases[:, :2])


def test_features_of_short_series_suit_a_support_vector_machine():
    noise = RANDOM.normal(size=(20, 40))
    X, y = np.vstack([noise, noise.cumsum(1)]), [0] * 20 + [1] * 20
    assert make_pipeline(Features(), StandardScaler(), SVC()).fit(X, y).score(X, y) == 1
    assert np.isnan(Features(fill_value=np.nan).transform(X)[:, -1]).all()


def test_masks_count_everywhere():
    masked = np.ma.masked_greater(WALKS, 3)
    filled = masked.filled(np.nan)
    assert_frame_equal(banana.pairs(masked), banana.pairs(filled))
    np.testing.assert_equal(banana.distances(list(masked)), banana.distances(filled))
    for transformer in (Features(), Vectors()):
        np.testing.assert_equal(transformer.fit_transform(masked), transformer.transform(filled))
    assert list(banana.analyze(masked.T).series.missing_samples) == list(masked.mask.sum(1))


def test_batches_change_nothing_and_show_progress(monkeypatch, capsys):
    want = Features().transform(RAGGED)
    monkeypatch.setattr(_inputs, "BATCH_SAMPLES", 150)
    monkeypatch.setattr(_worker, "PROGRESS_SECONDS", 0)
    np.testing.assert_equal(Features().transform(RAGGED), want)
    lines = capsys.readouterr().err.splitlines()
    assert len(lines) > 2 and lines[-1] == "features: 100%"
