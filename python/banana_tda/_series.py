"""The class Series, whose trees stay in the worker process and follow each edit."""

import operator
import threading
import weakref
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, DTypeLike

from ._inputs import Batch, Floats, floats
from ._pairs import KINDS, pairs_table
from ._worker import Worker, worker


class Change(NamedTuple):
    """A pair that an edit has added or removed. `birth` and `death` are values, not indices."""

    added: bool
    kind: str
    birth: float
    death: float


class Series:
    """A list of finite numbers that keeps its banana trees up to date.

    The first edit takes linear time, and each later edit takes about logarithmic time. Equal
    neighbours are not merged, and of two equal values the earlier counts as the lower.
    """

    def __init__(self, x: ArrayLike = ()) -> None:
        values = floats(x)
        owner = worker()
        handle, _ = owner.call("new", values)
        self._adopt(owner, handle, len(values))

    def _adopt(self, owner: Worker, handle: int, length: int) -> None:
        """Make this object stand for the series that the worker holds under a handle."""
        self._worker = owner
        self._handle = handle
        self._length = length
        self._watcher: Callable[[Change], object] | None = None
        self._lock = threading.RLock()  # keeps the length in step with the worker's
        weakref.finalize(self, owner.free, handle).atexit = False

    def _edit(
        self, name: str, growth: int, data: Floats | None = None, at: int = 0, value: float = 0
    ) -> int:
        """Send an edit to the worker, and return the number that it replies with.

        `growth` is the change in the length of the series.
        """
        result, changes = self._worker.call(name, data, first=self._handle, other=at, value=value)
        self._length += growth
        if self._watcher:
            rows = changes.view(np.float64).reshape(-1, 4).tolist()
            for handle, kind, birth_value, death_value in rows:
                # The handle is positive for a pair that was added, and negative otherwise.
                if abs(handle) == self._handle:
                    self._watcher(Change(handle > 0, KINDS[int(kind)], birth_value, death_value))
        return result

    def _position(self, index: int, *, or_end: bool = False) -> int:
        """Return an index as a position from 0. With `or_end`, the length is a valid index too."""
        position = operator.index(index)
        last = self._length if or_end else self._length - 1
        if not -self._length <= position <= last:
            raise IndexError(f"index {position} is outside a series of {self._length} values")
        return position + self._length if position < 0 else position

    def __len__(self) -> int:
        return self._length

    @overload
    def __getitem__(self, index: int) -> float: ...
    @overload
    def __getitem__(self, index: slice) -> Floats: ...
    def __getitem__(self, index: int | slice) -> float | Floats:
        if isinstance(index, slice):
            return self.values()[index]
        with self._lock:
            _, data = self._worker.call("get", first=self._handle, other=self._position(index))
        return float(data.view(np.float64)[0])

    def __setitem__(self, index: int, value: float) -> None:
        with self._lock:
            self._edit("set", 0, at=self._position(index), value=float(value))

    def __delitem__(self, index: int | slice) -> None:
        with self._lock:
            if not isinstance(index, slice):
                self._edit("delete", -1, at=self._position(index), value=1)
            elif index.step not in (None, 1):
                raise ValueError("only a slice without a step can be deleted")
            elif positions := range(self._length)[index]:
                self._edit("delete", -len(positions), at=positions.start, value=len(positions))

    def insert(self, index: int, value: float) -> None:
        """Insert a value before the value at the given index."""
        with self._lock:
            self._edit("insert", 1, at=self._position(index, or_end=True), value=float(value))

    def append(self, values: ArrayLike) -> None:
        """Add one value at the end, or many."""
        more = floats(values if np.ndim(values) else np.atleast_1d(values))
        with self._lock:
            self._edit("append", len(more), more)

    def cut(self, index: int) -> "Series":
        """Remove the values from that index on, and return them as a series of their own."""
        with self._lock:
            position = self._position(index, or_end=True)
            length = self._length - position
            handle = self._edit("cut", -length, at=position)
            right = Series.__new__(Series)
            right._adopt(self._worker, handle, length)
        return right

    def concat(self, other: "Series") -> None:
        """Move all values of another series to the end of this one. The other is left empty."""
        if not isinstance(other, Series) or other is self:
            raise ValueError("concat takes another Series; append takes an array")
        # All calls take the two locks in the same order, so that they cannot deadlock.
        first, second = sorted((self, other), key=id)
        with first._lock, second._lock:
            other._worker.check()
            self._edit("concat", other._length, at=other._handle)
            other._length = 0

    def values(self) -> Floats:
        """Return a copy of the values."""
        _, data = self._worker.call("values", first=self._handle)
        return data.view(np.float64)

    def pairs(self) -> pd.DataFrame:
        """Return the pairs of persistence above 0, as `banana_tda.pairs` does, in linear time."""
        with self._lock:
            _, reply = self._worker.call("diagram", first=self._handle)
            return pairs_table(reply, Batch.of([self.values()]))

    def watch(self, watcher: Callable[[Change], object] | None) -> None:
        """Make each later edit call a function with every pair that it adds or removes."""
        self._worker.call("watch", first=self._handle)
        self._watcher = watcher

    def __iter__(self) -> Iterator[float]:
        return map(float, self.values())

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Any:
        return np.asarray(self.values(), dtype)

    def __reduce__(self) -> tuple[type["Series"], tuple[Floats]]:
        return Series, (self.values(),)

    def __repr__(self) -> str:
        return f"<banana_tda.Series of {self._length:,} values>"
