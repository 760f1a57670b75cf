"""The one place where the user's arrays become series of numbers."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ._errors import warn

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

# A float64 holds every integer up to this size exactly.
MAX_EXACT_INTEGER = 2**53

# Rows that are no longer than this are taken for a mistake: a column of samples, or points of
# a time and a value. So few samples have no pair but the essential pair.
MAX_POINT_COORDINATES = 2

TIME_INDEXES = (pd.DatetimeIndex, pd.TimedeltaIndex, pd.PeriodIndex)

# A batch is split at this many samples, so that progress shows and other threads get their turn.
BATCH_SAMPLES = 1 << 19
# Each series counts as this many extra samples, for the work that does not depend on its length.
OVERHEAD_SAMPLES = 100


def exceeds_float_precision(integers: NDArray[Any]) -> bool:
    """Report whether the conversion to float64 may round any of the integers."""
    return bool(((integers > MAX_EXACT_INTEGER) | (integers < -MAX_EXACT_INTEGER)).any())


def reals(x: ArrayLike) -> NDArray[Any]:
    """Return an array of real numbers of any shape, with NaN for each missing sample.

    A plain array of numbers keeps its type, and is not copied.
    """
    array = np.asarray(x)
    if array.dtype.kind not in "biufO":  # booleans, integers, floats and objects
        raise TypeError(f"a series has real numbers, and this has {array.dtype}")
    if array.dtype.kind == "O":  # None, pandas.NA or decimals among the numbers
        array = np.where(pd.isna(array), np.nan, array)
    if np.ma.isMaskedArray(x):
        mask = np.ma.getmaskarray(x)
        return np.where(mask, np.nan, as_float64(np.where(mask, 0, array)))
    return array.astype(np.float64) if array.dtype.kind == "O" else array


def as_float64(array: NDArray[Any]) -> Floats:
    """Return real numbers as a contiguous float64 array, and warn if that rounds them."""
    if array.dtype.kind in "iu" and exceeds_float_precision(array):
        warn("integers beyond 2⁵³ are rounded")
    return np.ascontiguousarray(array, np.float64)


def floats(x: ArrayLike) -> Floats:
    """Return one series as a contiguous float64 array, with NaN for each missing sample."""
    array = reals(x)
    if array.ndim != 1:
        raise ValueError(f"a series has one dimension, and this has the shape {array.shape}")
    return as_float64(array)


def is_nested(x: Any) -> bool:
    """Report whether x is a list, or a column of a table, whose elements are sequences."""
    if not isinstance(x, list | tuple):
        if len(getattr(x, "shape", ())) != 1:
            return False
        x = np.asarray(x)
    return len(x) > 0 and np.iterable(x[0]) and not isinstance(x[0], str | bytes)


def is_many(x: Any) -> bool:
    """Report whether x holds many series, rather than the samples of one."""
    return len(getattr(x, "shape", ())) > 1 or is_nested(x)


@dataclass(frozen=True)
class Batch:
    """Many series, stored one after another.

    If the series are the channels of cases, `channels` is their number in each case, and the
    channels of a case follow each other. Otherwise `channels` is None.
    """

    values: Floats
    lengths: Integers
    channels: int | None = None

    @classmethod
    def of(cls, series: Sequence[Floats], channels: int | None = None) -> Self:
        """Return the batch of a list of series."""
        lengths = np.array([len(one) for one in series], np.int64)
        values = series[0] if len(series) == 1 else np.concatenate([np.empty(0), *series])
        return cls(values, lengths, channels)

    def __len__(self) -> int:
        return len(self.lengths)

    def offsets(self) -> Integers:
        """Return the position in `values` at which each series starts, and then their end."""
        return np.concatenate([[0], self.lengths.cumsum()])

    def followed_by(self, other: "Batch") -> "Batch":
        """Return the series of this batch and then those of another."""
        values = np.concatenate([self.values, other.values])
        return Batch(values, np.concatenate([self.lengths, other.lengths]))

    def channel(self, index: int) -> "Batch":
        """Return the batch of one channel of every case."""
        if self.channels in (None, 1):
            return self
        series = np.split(self.values, self.offsets()[1:-1])
        return Batch.of(series[index :: self.channels])

    def split(self) -> Iterator["Batch"]:
        """Yield consecutive parts, each for one short call to the worker."""
        offsets = self.offsets()
        work = offsets[:-1] + OVERHEAD_SAMPLES * np.arange(len(self))
        _, starts = np.unique(work // BATCH_SAMPLES, return_index=True)
        for start, end in pairwise([*starts, len(self)]):
            yield Batch(self.values[offsets[start] : offsets[end]], self.lengths[start:end])


def batch_of(X: Any) -> Batch:
    """Return the series in X.

    X is a 2-D array with a series in each row, a list of series, a 3-D array of
    (case, channel, time), or a list of cases that each hold the same number of series.
    """
    if not isinstance(X, list | tuple) and not is_nested(X):
        array = reals(X)
        if array.ndim not in (2, 3):
            raise ValueError(
                f"many series take two or three dimensions, not the shape {array.shape}"
            )
        lengths = np.full(math.prod(array.shape[:-1]), array.shape[-1], np.int64)
        channels = array.shape[1] if array.ndim == 3 else None
        return Batch(as_float64(array).reshape(-1), lengths, channels)
    items = list(X)
    if not items or not is_many(items[0]):
        return Batch.of([floats(one) for one in items])
    if hasattr(items[0], "columns"):
        raise TypeError("a list of DataFrames is not taken; join them, with a column of ids")
    cases = [list(case if is_nested(case) else reals(case)) for case in items]
    if len({len(case) for case in cases}) > 1:
        raise ValueError("all cases must have the same number of channels")
    return Batch.of([floats(one) for case in cases for one in case], len(cases[0]))


def checked_batch_of(X: Any) -> Batch:
    """Return the series in X, unless its rows cannot have been meant as series."""
    if isinstance(X, pd.DataFrame) and isinstance(X.index, TIME_INDEXES):
        raise ValueError("a series has a row of its own, but these rows are times; pass X.T")
    batch = batch_of(X)
    if len(batch) > 1 and 0 < batch.lengths.max() <= MAX_POINT_COORDINATES:
        raise ValueError(
            f"a series has a row of its own, but none of these {len(batch):,} rows has more than "
            f"{MAX_POINT_COORDINATES} samples; if the series are the columns, transpose the array"
        )
    return batch
