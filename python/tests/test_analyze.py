"""Test how `analyze` takes data in memory and keywords, and what its Result keeps."""

import datetime
import multiprocessing
import os
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest

import banana_tda as banana
from banana_tda._command import as_flags

pytestmark = pytest.mark.filterwarnings("error::banana_tda.BananaWarning")

RANDOM = np.random.default_rng(1)
WALKS = RANDOM.normal(size=(12, 60)).cumsum(1)
NAMES = list("lkjihgabcdef")
LONG = pd.DataFrame(
    {
        "site": np.repeat(["west", "east"], 6 * 60),
        "sensor": np.tile(np.repeat([30, 4, 100, 2, 1, 7], 60), 2),
        "date": np.tile(pd.date_range("2024-01-01", periods=60), 12),
        "level": WALKS.ravel(),
    }
)


@pytest.mark.parametrize(
    ("data", "flags"),
    [
        (WALKS, {"series_in": "rows"}),
        (list(WALKS), {}),
        (WALKS.tolist(), {}),
        (WALKS.reshape(12, 1, 60), {}),
        (pd.DataFrame(WALKS), {"series_in": "rows"}),
        (pd.DataFrame(WALKS, NAMES), {"series_in": "rows"}),
        (LONG, {"group_by": ["site", "sensor"]}),
        (pl.from_pandas(LONG), {}),
    ],
)
def test_results_keep_the_order_of_the_input(data, flags):
    result = banana.analyze(data, diagrams=True, no_report=True, **flags)
    records = list(result.series.record)
    assert list(result.series.max_value) == list(WALKS.max(1))
    assert list(result.pairs.record.unique()) == records
    assert list(result.vectorize("betti").group) == list(result.series.group)
    assert list(result.distances("sliced", nearest=1).record_a) == records


def test_a_three_dimensional_array_has_cases_and_channels():
    series = banana.analyze(WALKS.reshape(4, 3, 60)).series
    assert list(series.max_value) == list(WALKS.max(1))
    assert list(series.channel_index) == [0, 1, 2] * 4


def test_a_series_that_is_left_out_gets_a_warning():
    with pytest.warns(banana.BananaWarning, match=r"left out 1 series.*#2 channel 0 \(constant\)"):
        result = banana.analyze([*WALKS[:2], np.ones(9), *WALKS[2:]])
    assert list(result.series.max_value) == list(WALKS.max(1))


def test_a_column_that_is_left_out_gets_a_warning_unless_it_counts_the_rows():
    banana.analyze(pd.DataFrame({"t": np.arange(60), "x": WALKS[0]}))
    frame = pd.DataFrame({"site": ["a", "b"] * 30, "t": np.arange(60) // 2, "x": WALKS[0]})
    with pytest.warns(banana.BananaWarning, match="left out the numeric columns t;"):
        banana.analyze(frame, group_by="site")
    banana.analyze(frame, group_by="site", time="t")


def test_an_array_of_either_orientation_gets_a_warning():
    for shape in [(40, 20), (19, 20)]:
        with pytest.warns(banana.BananaWarning, match="series.in"):
            banana.analyze(RANDOM.normal(size=shape))
    assert len(banana.analyze(WALKS.T).series) == 12


def test_keywords_take_python_values():
    for keywords, want in [
        ({"window": "30D"}, "--window=2592000s"),
        ({"window": "500ms"}, "--window=500ms"),
        ({"window": 1e4}, "--window=10000"),
        ({"from_": np.timedelta64(1500, "ns")}, "--from=0.0000015s"),
        ({"epochs": datetime.timedelta(seconds=10)}, "--epochs=10s"),
        ({"period": ("0.25s", pd.Timedelta(seconds=2))}, "--period=0.25s:2s"),
        ({"period": [40, 250]}, "--period=40:250"),
        ({"around": (pd.Timedelta("-200ms"), "0.6s")}, "--around=-0.2s:0.6s"),
        ({"range": (-2, 2)}, "--range=-2:2"),
        ({"range": [(-2, None), (0, 1.5)]}, "--range=-2:,0:1.5"),
        ({"surrogates": ["steps", "spectrum"]}, "--surrogates=steps,spectrum"),
        ({"stray_cells": "missing"}, "--stray-cells=missing"),
    ]:
        assert as_flags(keywords) == [want]


def test_a_channel_with_a_comma():
    frame = pd.DataFrame({"Temp, °C": WALKS[0], "Temp": WALKS[1]})
    assert list(banana.analyze(frame, channels=["Temp, °C"]).series.channel) == ["Temp, °C"]


def test_events_from_a_frame():
    x = pd.Series(WALKS.ravel(), pd.timedelta_range(0, periods=720, freq="s"), name="x")
    events = pd.DataFrame({"start": [10, 300], "end": pd.to_timedelta([70, 400], "s")})
    series = banana.analyze(x, events=events.assign(label=["rest", "walk, fast"])).series
    assert list(series.label) == ["rest", "walk, fast"] and list(series.samples) == [60, 100]


def test_surrogates():
    table = banana.analyze(WALKS[0], surrogates=["steps"], surrogate_count=9).surrogates
    assert list(table.model) == ["steps"] and list(table.surrogates) == [9]


def test_notes_are_no_warnings(capsys):
    Path("log.csv").write_text("time_s,x\n" + "".join(f"{i},{i * 7 % 5}\n" for i in range(50)))
    banana.analyze("log.csv")
    assert capsys.readouterr().err == ""
    banana.analyze("log.csv", verbose=True)
    assert "time_s" in capsys.readouterr().err


@pytest.mark.parametrize("name", [b"a\tb", b"caf\xe9"])
def test_a_result_with_an_odd_path(name):
    path = os.fsdecode(name + b".npy")
    np.save(path, WALKS[:2].T)
    result = banana.analyze(path, diagrams=True)
    assert result.path == Path("results", path).absolute() and len(result.series) == 2
    assert len(result.distances("sliced")) == 1


def analyze_walks(count):
    return banana.analyze(list(WALKS[:count]), diagrams=True)


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_result_keeps_its_folder_among_processes():
    held = [analyze_walks(2)]
    child = multiprocessing.get_context("fork").Process(target=held.clear)
    child.start()
    child.join()
    assert len(held[0].pairs) > 0

    with multiprocessing.get_context("fork").Pool(1) as pool:
        (result,) = pool.map(analyze_walks, [12])
    assert list(result.series.max_value) == list(WALKS.max(1))
    folder = result.path
    result = pickle.loads(pickle.dumps(result))
    assert not folder.exists() and len(result.vectorize("betti")) == 12
