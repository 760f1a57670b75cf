"""Durations, and the labels and times that the index of a pandas Series gives its samples."""

import datetime
import numbers
import re
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Span = float | str | datetime.timedelta | np.timedelta64

# An index has a rate if at least this share of its steps is within the tolerance of the median
# step. Timestamps that were rounded, and a few gaps, are thus allowed.
MIN_REGULAR_SHARE = 0.9
STEP_TOLERANCE = 0.25


def duration(value: object) -> pd.Timedelta | None:
    """Return a Timedelta, or a text such as "2s" or "30D", as a Timedelta, and else None."""
    if isinstance(value, datetime.timedelta | np.timedelta64):
        return pd.Timedelta(value)
    if not isinstance(value, str) or not re.search(r"\d.*[^\d\s.]\s*$", value):  # It has no unit.
        return None
    try:
        return pd.Timedelta(re.sub(r"(?<=\d)d(?![a-z])", "D", value))
    except ValueError:
        return None


def times_of(x: object) -> NDArray[Any] | None:
    """Return the dates or durations in the index of x, or None. A date with a zone is in UTC."""
    index = x.index if isinstance(x, pd.Series) else None
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if isinstance(index, pd.DatetimeIndex) and index.tz is not None:
        index = index.tz_convert(None)
    return index.to_numpy() if isinstance(index, pd.DatetimeIndex | pd.TimedeltaIndex) else None


def in_seconds(durations: Any) -> Any:
    """Return a duration, or many, in seconds with all their digits."""
    return durations / np.timedelta64(1, "s")


def step_seconds(x: object, name: str) -> float:
    """Return the time from one sample of x to the next, for the argument of the given name."""
    times = times_of(x)
    if times is None or len(times) < 2:
        raise ValueError(f"{name} is a duration, and the series has no time index; give samples")
    steps = in_seconds(np.diff(times))
    errors = np.abs(steps - np.median(steps))
    regular = steps[errors < STEP_TOLERANCE * np.median(steps)]
    if len(regular) < MIN_REGULAR_SHARE * len(steps):
        raise ValueError(f"{name} is a duration, and the times do not rise evenly; give samples")
    return float(regular.mean())


def in_samples(span: Span, x: object, name: str) -> float:
    """Return a number of samples, or a duration beside the time index of x, in samples."""
    length = duration(span)
    if length is not None:
        return float(in_seconds(length) / step_seconds(x, name))
    if not isinstance(span, numbers.Real) or not np.isfinite(span):
        raise ValueError(f"{name}={span!r}: want a number of samples, or a duration such as '10s'")
    return float(span)


def add_times(table: pd.DataFrame, x: object, column: str) -> None:
    """Set the columns `seconds` and `timestamp`, for the samples whose positions are in a column.

    They are null unless x has a time index.
    """
    times = times_of(x)
    seconds: Any = np.nan
    dates = np.full(len(table), np.datetime64("NaT", "us"))
    if times is not None and len(table) > 0:
        chosen = times[table[column].to_numpy()]
        seconds = in_seconds(chosen - times[0])
        if np.issubdtype(times.dtype, np.datetime64):
            dates[:] = chosen
    table["seconds"], table["timestamp"] = seconds, dates


def add_labels(table: pd.DataFrame, x: object, *ends: str) -> None:
    """Add the labels of x's index to a table, unless that index only numbers the samples.

    For each name in `ends`, such as "birth", the column `birth_at` gets the labels at the
    positions in `birth_index`.
    """
    if isinstance(x, pd.Series) and not x.index.equals(pd.RangeIndex(len(x))):
        for end in ends:
            table[f"{end}_at"] = x.index.to_flat_index().take(table[f"{end}_index"].to_numpy())
