"""The functions that take one series as an array."""

import operator
import warnings
from typing import Any, Literal, cast

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import ArrayLike, NDArray

from ._errors import BananaWarning
from ._worker import Floats, Reply, worker

# The worker refers to a kind of pair or a metric by its position in these tuples.
KINDS = ("ordinary", "relative", "essential")
METRICS = ("bottleneck", "wasserstein", "sliced")

# A float64 holds every integer up to this size exactly.
MAX_EXACT_INTEGER = 2**53

# The worker takes the seed as a signed 64-bit integer.
MAX_SEED = 2**63 - 1


def exceeds_float_precision(integers: NDArray[Any]) -> bool:
    """Report whether the conversion to float64 may round any of the integers."""
    return bool(((integers > MAX_EXACT_INTEGER) | (integers < -MAX_EXACT_INTEGER)).any())


def floats(x: ArrayLike) -> Floats:
    """Return the samples as a contiguous float64 array, with NaN for each missing sample."""
    array = np.asarray(x)
    if array.dtype.kind == "O":  # None, pandas.NA or decimals among the numbers
        array = np.where(pd.isna(array), np.nan, array)
    if array.dtype.kind not in "biufO":  # booleans, integers, floats and objects
        raise TypeError(f"a series has real numbers, and this has {array.dtype}")
    if array.ndim != 1:
        raise ValueError(f"a series has one dimension, and this has the shape {array.shape}")
    if array.dtype.kind in "iu" and exceeds_float_precision(array):
        warnings.warn("integers beyond 2⁵³ are rounded", BananaWarning, stacklevel=3)
    if isinstance(x, np.ma.MaskedArray):
        array = np.where(np.ma.getmaskarray(x), np.nan, array)
    return np.ascontiguousarray(array, np.float64)


def with_labels(table: pd.DataFrame, x: ArrayLike, *ends: str) -> pd.DataFrame:
    """Add the labels of x's index to a table, unless that index only numbers the samples.

    For each name in `ends`, such as "birth", the column `birth_at` gets the labels at the
    positions in `birth_index`.
    """
    if isinstance(x, pd.Series) and not x.index.equals(pd.RangeIndex(len(x))):
        for end in ends:
            table[f"{end}_at"] = x.index.to_flat_index().take(table[f"{end}_index"].to_numpy())
    return table


def kinds(ordinary: int, count: int) -> "pd.Series[str]":
    """Return the column `kind` for `count` pairs, of which `ordinary` are ordinary pairs.

    The worker lists the essential pair first, then the ordinary pairs, then the relative pairs.
    """
    essential = min(count, 1)
    relative = max(count - essential - ordinary, 0)
    runs = [("essential", essential), ("ordinary", ordinary), ("relative", relative)]
    chunks = [pa.repeat(pa.scalar(kind, pa.large_string()), times) for kind, times in runs]
    return cast("pd.Series[str]", pa.chunked_array(chunks).to_pandas())


def pairs_table(reply: Reply, values: Floats) -> pd.DataFrame:
    """Return the table of the pairs that the worker has found in a series of these values.

    The reply has four int32 numbers for each pair: the birth index, the death index, the
    parent's birth index and the depth. The columns `birth` and `death` are values.
    """
    ordinary, data = reply
    rows = data.view(np.int32).reshape(-1, 4)
    # The seven numeric columns share one block, which is quicker to allocate than seven arrays.
    block = np.empty((7, len(rows)))
    birth_values, death_values, persistence, parent_indices = block[:4]
    birth_indices, death_indices, depths = block[4:].view(np.int64)
    birth_indices[:], death_indices[:], parent_indices[:], depths[:] = rows.T
    parent_indices[:1] = np.nan  # The essential pair has no parent.
    # The indices are in range. With "clip", NumPy writes to `out` without a buffer.
    values.take(birth_indices, out=birth_values, mode="clip")
    values.take(death_indices, out=death_values, mode="clip")
    np.subtract(death_values, birth_values, out=persistence)
    np.abs(persistence, out=persistence)
    columns = {
        "kind": kinds(ordinary, len(rows)),
        "birth": birth_values,
        "death": death_values,
        "persistence": persistence,
        "birth_index": birth_indices,
        "death_index": death_indices,
        "parent_birth_index": parent_indices,
        "depth": depths,
    }
    return pd.DataFrame(columns, copy=False)


def pairs(
    x: ArrayLike,
    *,
    min_persistence: float = 0,
    ties: Literal["noise", "position"] = "noise",
    seed: int = 1,
) -> pd.DataFrame:
    """Return the persistence pairs of a series, with the columns of pairs.parquet but no key.

    `birth` and `death` are values, and `birth_index` and `death_index` are positions in x. For a
    pandas Series with an index of its own, `birth_at` and `death_at` are the index's labels.
    """
    if ties not in ("noise", "position"):
        raise ValueError(f"ties={ties!r}: want noise or position")
    if not min_persistence >= 0 or not 0 <= operator.index(seed) <= MAX_SEED:
        raise ValueError("min_persistence must be 0 or more, and seed from 0 to 2**63 − 1")
    values = floats(x)
    by_position = ties == "position"
    reply = worker().call("pairs", values, first=seed, other=by_position, value=min_persistence)
    return with_labels(pairs_table(reply, values), x, "birth", "death")


def cycles(x: ArrayLike) -> pd.DataFrame:
    """Return a row for each cycle of a series, with the columns of cycles.parquet but no key.

    The table's `attrs` hold `period_samples`, `periodicity` and `period_cv`. A series that is not
    periodic has no rows, and its period is NaN. For a pandas Series with an index of its own,
    `peak_at` holds the index's labels.
    """
    _, data = worker().call("cycles", floats(x))
    # The first row describes the whole series, and each other row describes a cycle.
    rows = data.view(np.float64).reshape(-1, 3)
    peaks, lengths, persistence = rows[1:].T
    table = pd.DataFrame(
        {
            "peak_index": peaks.astype(np.int64),
            "length_samples": np.where(lengths > 0, lengths, np.nan),
            "persistence": persistence,
        }
    )
    names = ("period_samples", "periodicity", "period_cv")
    table.attrs = dict(zip(names, rows[0].tolist(), strict=True))
    return with_labels(table, x, "peak")


def simplify(x: ArrayLike, eps: float) -> "NDArray[np.float64] | pd.Series[Any]":
    """Return a series without its pairs of persistence at most eps.

    The other peaks and troughs keep their places and values, no value moves by more than eps,
    and missing values stay. For a pandas Series, the result is a Series with the same index.
    """
    _, data = worker().call("simplify", floats(x), value=eps)
    values = data.view(np.float64)
    return pd.Series(values, x.index, name=x.name) if isinstance(x, pd.Series) else values


def distance(
    x: ArrayLike,
    y: ArrayLike,
    metric: Literal["bottleneck", "wasserstein", "sliced"] = "bottleneck",
) -> float:
    """Return the distance between the ordinary pairs of two series, as `analyze distances` does."""
    if metric not in METRICS:
        raise ValueError(f"metric={metric!r}: want bottleneck, wasserstein or sliced")
    a, b = floats(x), floats(y)
    _, data = worker().call("distance", a, b, first=len(a), other=METRICS.index(metric))
    return float(data.view(np.float64)[0])
