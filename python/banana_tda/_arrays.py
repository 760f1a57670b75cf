"""The functions that take series as arrays, other than `pairs`."""

import operator
from typing import Any, Literal

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import ArrayLike, NDArray
from pyarrow import parquet

from ._command import is_sequence
from ._errors import warn
from ._inputs import Batch, Floats, checked_batch_of, floats
from ._pairs import Ties, checked_seed
from ._times import Span, add_labels, add_times, duration, in_samples
from ._worker import Progress, worker

Metric = Literal["bottleneck", "wasserstein", "sliced"]
Pairs = Literal["ordinary", "all"]

# The worker refers to a kind of mark by its position in this tuple.
MARKS = (None, "peak", "trough", "event")

# This is the memory layout of a peak in the worker's reply.
PEAK = np.dtype(
    [("peak_index", "i8"), ("value", "f8"), ("prominence", "f8"), ("width_samples", "f8")]
)

KEY = ["dataset", "record", "channel_index", "channel"]

# One call to the worker measures at most this many windows, and at most this many samples in
# all of its windows together. That bounds its memory, and its time between reports of progress.
MAX_CALL_WINDOWS = 1 << 15
MAX_CALL_SAMPLES = 1 << 30


def peaks(
    x: ArrayLike,
    min_prominence: float | str | None = None,
    mark: Literal["peak", "trough"] = "peak",
) -> pd.DataFrame:
    """Return a row for each peak of a series, with the columns of peaks.parquet but no key.

    `min_prominence` is a number in the unit of the series, or a share of the series' standard
    deviation or range, such as "0.5sd" or "10%". For a pandas Series with an index of its own,
    `peak_at` holds the index's labels.
    """
    if mark not in ("peak", "trough"):
        raise ValueError(f"mark={mark!r}: want peak or trough")
    threshold = "" if min_prominence is None else str(min_prominence)
    options = {"MinProminence": threshold, "Troughs": mark == "trough"}
    _, reply = worker().call("peaks", floats(x), options)
    table = pd.DataFrame(reply.view(PEAK), copy=False)
    add_times(table, x, "peak_index")
    add_labels(table, x, "peak")
    return table


def cycles(
    x: ArrayLike,
    period: tuple[Span, Span] | None = None,
    mark: Literal["peak", "trough", "event"] | None = None,
) -> pd.DataFrame:
    """Return a row for each cycle of a series, with the columns of cycles.parquet but no key.

    `period` is the shortest and the longest period, in samples, or as durations if x has a time
    index. `mark` says what marks a cycle. Both are detected if they are not given.

    The table's `attrs` hold `period_samples`, `periodicity`, `period_cv`, `cycle_mark` and
    `cycle_confidence`. A confidence below 0.5 raises a BananaWarning. So does a series that is
    not periodic, which has no rows and a period of NaN. For a pandas Series with an index of its
    own, `peak_at` holds the index's labels.
    """
    options: dict[str, object] = {"Mark": mark or ""}
    if period is not None:
        if not is_sequence(period) or len(period) != 2:
            raise ValueError(f"period={period!r}: want the shortest and the longest period")
        shortest, longest = (in_samples(span, x, "period") for span in period)
        if not 0 < shortest < longest:
            raise ValueError(
                f"period={period!r}: want a shortest period above 0, then a longer one"
            )
        if shortest < 1 and duration(period[0]) is None:
            raise ValueError(f"period={period!r}: numbers count samples; write seconds as '0.25s'")
        options |= {"MinPeriod": shortest, "MaxPeriod": longest}
    mark_number, reply = worker().call("cycles", floats(x), options)
    # The first row describes the whole series, and each other row describes a cycle.
    rows = reply.view(np.float64).reshape(-1, 4)
    positions, lengths, persistence, values = rows[1:].T
    table = pd.DataFrame(
        {
            "peak_index": positions.astype(np.int64),
            "length_samples": np.where(lengths > 0, lengths, np.nan),
            "persistence": persistence,
            "value": values,
        }
    )
    names = ("period_samples", "periodicity", "period_cv", "cycle_confidence")
    table.attrs = dict(zip(names, rows[0].tolist(), strict=True))
    table.attrs["cycle_mark"] = MARKS[mark_number]
    add_times(table, x, "peak_index")
    add_labels(table, x, "peak")
    return table


def whole_samples(span: Span, x: ArrayLike, name: str) -> int:
    """Return a length as a positive number of samples. Only a duration is rounded."""
    samples = in_samples(span, x, name)
    if round(samples) < 1 or (isinstance(span, float) and not span.is_integer()):
        raise ValueError(f"{name}={span!r}: want a whole number of samples, at least 1")
    return round(samples)


def windows(
    x: ArrayLike,
    window: Span,
    step: Span | None = None,
    *,
    structure: bool = False,
    ties: Ties = "noise",
    seed: int = 1,
) -> pd.DataFrame:
    """Return a row for each full window of a series, as in windows.parquet but with no key.

    `window` and `step` are in samples, or are durations if x has a time index. The default step
    is the length of a window. With `structure`, the rows also have the shapes of both trees.
    """
    values = floats(x)
    length = whole_samples(window, x, "window")
    stride = length if step is None else whole_samples(step, x, "step")
    options = {
        "window": str(length),
        "step": str(stride),
        "window_structure": bool(structure),
        "ties": ties,
        "seed": checked_seed(ties, seed),
    }
    if len(values) < length:
        warn(f"there are no windows, since the series has fewer than {length:,} samples")
    call_stride = stride * min(MAX_CALL_WINDOWS, MAX_CALL_SAMPLES // length + 1)
    progress, parts = Progress("windows"), []
    for start in range(0, max(len(values) - length + 1, 1), call_stride):
        progress.show(start / max(len(values), 1))
        end = start + call_stride - stride + length
        _, reply = worker().call("windows", values[start:end], options)
        part = read_windows(reply, structure)
        part[["start", "end"]] += start
        parts.append(part)
    table = pd.concat(parts, ignore_index=True)
    add_times(table, x, "start")
    return table


def read_windows(reply: NDArray[np.uint8], structure: bool) -> pd.DataFrame:
    """Return the wanted columns of the Parquet file in a reply."""
    file = parquet.ParquetFile(pa.BufferReader(pa.py_buffer(reply)))
    names = [name for name in file.schema.names if name not in KEY]
    if not structure:
        names = [name for name in names if not name.startswith(("up_", "down_"))]
    table: pd.DataFrame = file.read(names, use_threads=False).to_pandas()
    return table


def simplify(x: ArrayLike, eps: float) -> "NDArray[np.float64] | pd.Series[Any]":
    """Return a series without its pairs of persistence at most eps.

    The other peaks and troughs keep their places and values, no value moves by more than eps,
    and missing values stay. For a pandas Series, the result is a Series with the same index.
    """
    _, data = worker().call("simplify", floats(x), value=eps)
    values = data.view(np.float64)
    return pd.Series(values, x.index, name=x.name) if isinstance(x, pd.Series) else values


def distance(
    x: ArrayLike, y: ArrayLike, metric: Metric = "bottleneck", pairs: Pairs = "ordinary"
) -> float:
    """Return the distance between the diagrams of two series, as `analyze distances` does.

    By default only the ordinary pairs count, so the depth of a series' deepest dip makes no
    difference. With `pairs="all"`, the relative pairs and the essential pairs are matched too.
    """
    rows, columns = Batch.of([floats(x)]), Batch.of([floats(y)])
    return float(distance_matrix(rows, columns, metric, pairs, None)[0, 0])


def distances(
    X: Any,
    Y: Any = None,
    metric: Metric = "bottleneck",
    pairs: Pairs = "ordinary",
    n_jobs: int | None = None,
) -> Floats:
    """Return the `distance` from each series in X to each in Y, as a len(X) by len(Y) array.

    X and Y are 2-D arrays with a series in each row, or lists of series of any lengths. Y is X by
    default. `n_jobs` is the number of processors, with −1 for all.
    """
    rows, columns = checked_batch_of(X), None if Y is None else checked_batch_of(Y)
    if any(batch and batch.channels not in (None, 1) for batch in (rows, columns)):
        raise ValueError("a distance compares single series; choose one channel, as in X[:, 0]")
    return distance_matrix(rows, columns, metric, pairs, n_jobs)


def distance_matrix(
    rows: Batch, columns: Batch | None, metric: Metric, pairs: Pairs, n_jobs: int | None
) -> Floats:
    """Return the distances between two batches, or within one batch if `columns` is None."""
    options = {
        "Metric": metric,
        "Pairs": pairs,
        "Jobs": operator.index(n_jobs or 1),
        "Rows": len(rows),
        "Symmetric": columns is None,
    }
    both = rows if columns is None else rows.followed_by(columns)
    _, reply = worker().call("distance", both, options, progress=Progress("distances"))
    return reply.view(np.float64).reshape(len(rows), len(rows if columns is None else columns))
