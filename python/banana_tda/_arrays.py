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

KINDS = ("ordinary", "relative", "essential")
METRICS = ("bottleneck", "wasserstein", "sliced")


def floats(x: ArrayLike) -> Floats:
    """Return the samples in one block of memory, with NaN for each that is missing."""
    array = np.asarray(x)
    if array.dtype.kind == "O":  # None, pandas.NA or decimals among the numbers
        array = np.where(pd.isna(array), np.nan, array)
    if array.dtype.kind not in "biufO":
        raise TypeError(f"a series has real numbers, and this has {array.dtype}")
    if array.ndim != 1:
        raise ValueError(f"a series has one dimension, and this has the shape {array.shape}")
    if array.dtype.kind in "iu" and ((array > 2**53) | (array < -(2**53))).any():
        warnings.warn("integers beyond 2⁵³ are rounded", BananaWarning, stacklevel=3)
    if isinstance(x, np.ma.MaskedArray):
        array = np.where(np.ma.getmaskarray(x), np.nan, array)
    return np.ascontiguousarray(array, np.float64)


def with_labels(table: pd.DataFrame, x: ArrayLike, *ends: str) -> pd.DataFrame:
    """Add `END_at` for each `END_index`, if x has an index that says more than the position."""
    if isinstance(x, pd.Series) and not x.index.equals(pd.RangeIndex(len(x))):
        for end in ends:
            table[f"{end}_at"] = x.index.to_flat_index().take(table[f"{end}_index"].to_numpy())
    return table


def kinds(ordinary: int, count: int) -> "pd.Series[str]":
    """Return the column of kinds: the essential pair, the ordinary ones, and the relative."""
    runs = [("essential", min(count, 1)), ("ordinary", ordinary)]
    runs.append(("relative", max(count - 1 - ordinary, 0)))
    chunks = [pa.repeat(pa.scalar(kind, pa.large_string()), times) for kind, times in runs]
    return cast("pd.Series[str]", pa.chunked_array(chunks).to_pandas())


def pairs_table(reply: Reply, values: Floats) -> pd.DataFrame:
    ordinary, data = reply
    rows = data.view(np.int32).reshape(-1, 4)
    # One large block of memory is quicker to get than seven.
    block = np.empty((7, len(rows)))
    birth, death, persistence, parents = block[:4]
    births, deaths, depths = block[4:].view(np.int64)
    births[:], deaths[:], parents[:], depths[:] = rows.T
    parents[:1] = np.nan
    values.take(births, out=birth, mode="clip")
    values.take(deaths, out=death, mode="clip")
    np.abs(np.subtract(death, birth, out=persistence), out=persistence)
    columns = {
        "kind": kinds(ordinary, len(rows)),
        "birth": birth,
        "death": death,
        "persistence": persistence,
        "birth_index": births,
        "death_index": deaths,
        "parent_birth_index": parents,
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
    """Return the persistence pairs of a series, with the columns of pairs.parquet less the key.

    For a pandas Series with an index of its own, `birth_at` and `death_at` have its labels.
    """
    if ties not in ("noise", "position"):
        raise ValueError(f"ties={ties!r}: want noise or position")
    if not min_persistence >= 0 or not 0 <= operator.index(seed) < 2**63:
        raise ValueError("min_persistence must be 0 or more, and seed from 0 to 2**63 − 1")
    values, by_position = floats(x), ties == "position"
    reply = worker().call("pairs", values, first=seed, other=by_position, value=min_persistence)
    return with_labels(pairs_table(reply, values), x, "birth", "death")


def cycles(x: ArrayLike) -> pd.DataFrame:
    """Return a row for each cycle of a series, with the columns of cycles.parquet less the key.

    Its `attrs` have `period_samples`, `periodicity` and `period_cv`. A series that is not
    periodic has no rows, and a period of NaN. A pandas index comes back as `peak_at`.
    """
    rows = worker().call("cycles", floats(x))[1].view(np.float64).reshape(-1, 3)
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
    and missing values stay. A pandas Series gives one with the same index.
    """
    values = worker().call("simplify", floats(x), value=eps)[1].view(np.float64)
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
