"""Test peaks, cycles and windows, with spans in samples and beside a time index."""

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from scipy.signal import find_peaks

import banana_tda as banana
from banana_tda import _arrays

RANDOM = np.random.default_rng(1)
WAVE = 20 * np.sin(np.arange(3000) / 9) + RANDOM.normal(0, 2, 3000)
KEY = ["dataset", "record", "channel_index", "channel"]
DATES = pd.date_range("2024-03-30", periods=3000, freq="min", tz="Europe/Vienna")


@pytest.mark.parametrize(("mark", "sign"), [("peak", 1), ("trough", -1)])
@pytest.mark.parametrize(
    ("threshold", "value"),
    [(None, 0), (3, 3), ("0.5sd", WAVE.std() / 2), ("10%", np.ptp(WAVE) / 10)],
)
def test_peaks_are_those_of_scipy(mark, sign, threshold, value):
    found = banana.peaks(WAVE, min_prominence=threshold, mark=mark)
    positions, want = find_peaks(sign * WAVE, prominence=value, width=0)
    assert list(found.peak_index) == list(positions) and list(found.value) == list(WAVE[positions])
    np.testing.assert_allclose(found.prominence, want["prominences"])
    np.testing.assert_allclose(found.width_samples, want["widths"])


@pytest.mark.parametrize("index", [None, DATES, DATES - DATES[0]])
def test_rows_are_those_of_the_command(index, monkeypatch):
    monkeypatch.setattr(_arrays, "MAX_CALL_WINDOWS", 7)
    x = pd.Series(np.round(WAVE), index, name="x")
    period, window = (40, 80), 100
    if index is not None:
        period, window = (pd.Timedelta(minutes=40), "80min"), pd.Timedelta(minutes=100)
    flags = {"period": period, "mark": "trough", "min_prominence": "1sd", "window_structure": True}
    result = banana.analyze(x, window=window, step=30, **flags)
    for want, got in [
        (result.peaks, banana.peaks(x, "1sd", "trough")),
        (result.cycles, banana.cycles(x, period, "trough")),
        (result.windows, banana.windows(x, window, 30, structure=True)),
    ]:
        assert len(got) > 50
        assert_frame_equal(got.drop(columns="peak_at", errors="ignore"), want.drop(columns=KEY))


def test_cycles_say_when_they_are_in_doubt():
    attrs = banana.cycles(WAVE).attrs
    assert attrs["cycle_mark"] == "peak" and attrs["cycle_confidence"] > 0.5
    with pytest.warns(banana.BananaWarning, match="with period") as caught:
        assert banana.cycles(np.arange(100)).attrs["cycle_mark"] is None
    assert caught[0].filename == __file__


def test_a_series_shorter_than_its_window():
    with pytest.warns(banana.BananaWarning, match="no windows"):
        none = banana.windows(WAVE[:5], 10)
    assert none.empty and none.dtypes.equals(banana.windows(WAVE, 10).dtypes)


def test_bad_spans():
    uneven = pd.Series(WAVE, pd.to_datetime(RANDOM.random(3000).cumsum(), unit="s"))
    for message, call in {
        "no time index": lambda: banana.windows(WAVE, pd.Timedelta(seconds=5)),
        "do not rise evenly": lambda: banana.cycles(uneven, period=("1s", "9s")),
        "whole number": lambda: banana.windows(WAVE, 2.5),
        "at least 1": lambda: banana.windows(WAVE, 10, step=0),
        "then a longer": lambda: banana.cycles(WAVE, period=(80, 40)),
        "numbers count samples": lambda: banana.cycles(WAVE, period=(0.25, 2)),
        "shortest and the longest": lambda: banana.cycles(WAVE, period=50),
        "^mark": lambda: banana.cycles(WAVE, mark="top"),
        "^min_prominence": lambda: banana.peaks(WAVE, min_prominence="high"),
    }.items():
        with pytest.raises(ValueError, match=message):
            call()
