"""A series whose trees stay in the worker, and follow each edit."""

import operator
import threading
import weakref
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, DTypeLike

from ._arrays import KINDS, floats, pairs_table
from ._worker import Floats, Worker, worker


class Change(NamedTuple):
    """A pair that an edit has added or removed, by its values."""

    added: bool
    kind: str
    birth: float
    death: float


class Series:
    """A list of finite numbers that keeps its banana trees up to date.

    An edit takes about logarithmic time, but the first takes linear time. Values are taken as
    they stand: of two equal ones, the earlier is the lower.
    """

    def __init__(self, x: ArrayLike = ()) -> None:
        values, owner = floats(x), worker()
        self._adopt(owner, owner.call("new", values)[0], len(values))

    def _adopt(self, owner: Worker, handle: int, length: int) -> None:
        self._worker, self._handle, self._length = owner, handle, length
        self._watcher: Callable[[Change], object] | None = None
        self._lock = threading.RLock()  # keeps the length in step with the worker's
        weakref.finalize(self, owner.free, handle).atexit = False

    def _edit(self, name: str, grows: int, *data: Floats, at: int = 0, value: float = 0) -> int:
        result, changes = self._worker.call(name, *data, first=self._handle, other=at, value=value)
        self._length += grows
        if self._watcher:
            for handle, kind, birth, death in changes.view(np.float64).reshape(-1, 4).tolist():
                if abs(handle) == self._handle:
                    self._watcher(Change(handle > 0, KINDS[int(kind)], birth, death))
        return result

    def _place(self, index: int, *, or_end: bool = False) -> int:
        place = operator.index(index)
        if not -self._length <= place < self._length + or_end:
            raise IndexError(f"index {place} is outside a series of {self._length} values")
        return place + self._length if place < 0 else place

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
            _, data = self._worker.call("get", first=self._handle, other=self._place(index))
        return float(data.view(np.float64)[0])

    def __setitem__(self, index: int, value: float) -> None:
        with self._lock:
            self._edit("set", 0, at=self._place(index), value=float(value))

    def __delitem__(self, index: int | slice) -> None:
        with self._lock:
            if not isinstance(index, slice):
                self._edit("delete", -1, at=self._place(index), value=1)
            elif index.step not in (None, 1):
                raise ValueError("only a slice without a step can be deleted")
            elif places := range(self._length)[index]:
                self._edit("delete", -len(places), at=places.start, value=len(places))

    def insert(self, index: int, value: float) -> None:
        """Put a value before the one at that index."""
        with self._lock:
            self._edit("insert", 1, at=self._place(index, or_end=True), value=float(value))

    def append(self, values: ArrayLike) -> None:
        """Add one value at the end, or many."""
        more = floats(values if np.ndim(values) else np.atleast_1d(values))
        with self._lock:
            self._edit("append", len(more), more)

    def cut(self, index: int) -> "Series":
        """Remove the values from that index on, and return them as a series of their own."""
        with self._lock:
            place, right = self._place(index, or_end=True), Series.__new__(Series)
            length = self._length - place
            right._adopt(self._worker, self._edit("cut", -length, at=place), length)
        return right

    def concat(self, other: "Series") -> None:
        """Move all values of another series to the end of this one. The other is left empty."""
        if not isinstance(other, Series) or other is self:
            raise ValueError("concat takes another Series; append takes an array")
        first, second = sorted((self, other), key=id)  # so that no two calls wait for each other
        with first._lock, second._lock:
            other._worker.check()
            self._edit("concat", other._length, at=other._handle)
            other._length = 0

    def values(self) -> Floats:
        """Return a copy of the values."""
        return self._worker.call("values", first=self._handle)[1].view(np.float64)

    def pairs(self) -> pd.DataFrame:
        """Return the pairs of persistence above 0, as `banana_tda.pairs` does, in linear time."""
        with self._lock:
            return pairs_table(self._worker.call("diagram", first=self._handle), self.values())

    def watch(self, watcher: Callable[[Change], object] | None) -> None:
        """Have each later edit of this series call a function with the pairs that come and go."""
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
