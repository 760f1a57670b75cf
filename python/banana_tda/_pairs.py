"""The function `pairs`, and the table that it makes from the worker's reply."""

import operator
import sys
from typing import Any, Literal, cast

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from ._inputs import Batch, Integers, checked_batch_of, floats, is_many
from ._times import add_labels
from ._worker import Progress, worker

Ties = Literal["noise", "position"]

# The worker refers to a kind of pair by its position in this tuple.
KINDS = ("ordinary", "relative", "essential")
# The rows of each series have their kinds in this order.
ROW_KINDS = pa.array(["essential", "ordinary", "relative"], pa.large_string())

MAX_SEED = 2**63 - 1

# A long run of one kind is made of slices of a block of this many rows, and so takes no memory.
BLOCK_ROWS = 1 << 15


def checked_seed(ties: Ties, seed: int) -> int:
    """Check the arguments that say how ties are broken, and return the seed."""
    if ties not in ("noise", "position"):
        raise ValueError(f"ties={ties!r}: want noise or position")
    if not 0 <= operator.index(seed) <= MAX_SEED:
        raise ValueError("seed must be from 0 to 2**63 − 1")
    return operator.index(seed)


def kind_column(counts: Integers) -> "pd.Series[str]":
    """Return the column `kind`, given how many pairs of each of ROW_KINDS each series has."""
    if len(counts) != 1 or counts.sum() < BLOCK_ROWS:
        codes = (np.arange(counts.size) % len(ROW_KINDS)).astype(np.int8)
        return cast("pd.Series[str]", ROW_KINDS.take(codes.repeat(counts.ravel())).to_pandas())
    chunks = []
    for kind, count in zip(ROW_KINDS, counts[0].tolist(), strict=True):
        block = pa.repeat(kind, min(count, BLOCK_ROWS))
        chunks += [block[: count - done] for done in range(0, count, BLOCK_ROWS)]
    return cast("pd.Series[str]", pa.chunked_array(chunks, ROW_KINDS.type).to_pandas())


def pairs_table(reply: NDArray[np.uint8], batch: Batch, numbered: bool = False) -> pd.DataFrame:
    """Return the table of the pairs that the worker has found in a batch.

    The reply has two counts for each series: its essential and ordinary pairs together, and its
    relative pairs. The columns of the birth indices, the death indices, the parents' birth
    indices and the depths follow. With `numbered`, the table begins with the series of each row.
    """
    numbers = reply.view(np.int32)
    head, body = numbers[: 2 * len(batch)], numbers[2 * len(batch) :]
    rising, relative = head.reshape(-1, 2).T.astype(np.int64)
    essential = np.minimum(rising, 1)
    rows = rising + relative

    # The seven numeric columns share one block, which is quicker to allocate than seven arrays.
    block = np.empty((7, len(body) // 4))
    birth_values, death_values, persistence, parent_indices = block[:4]
    birth_indices, death_indices, depths = block[4:].view(np.int64)
    birth_indices[:], death_indices[:], parent_indices[:], depths[:] = body.reshape(4, -1)
    parent_indices[(rows.cumsum() - rows)[rows > 0]] = np.nan  # An essential pair has no parent.

    starts = batch.offsets()[:-1].repeat(rows) if len(batch) > 1 else None
    for indices, values in ((birth_indices, birth_values), (death_indices, death_values)):
        # The indices are in range. With "clip", NumPy writes to `out` without a buffer.
        batch.values.take(indices if starts is None else indices + starts, out=values, mode="clip")
    with np.errstate(over="ignore"):
        np.subtract(death_values, birth_values, out=persistence)
    np.abs(persistence, out=persistence)
    columns = {
        **(series_columns(batch, rows) if numbered else {}),
        "kind": kind_column(np.column_stack([essential, rising - essential, relative])),
        "birth": birth_values,
        "death": death_values,
        "persistence": persistence,
        "birth_index": birth_indices,
        "death_index": death_indices,
        "parent_birth_index": parent_indices,
        "depth": depths,
    }
    return pd.DataFrame(columns, copy=False)


def series_columns(batch: Batch, rows: Integers) -> dict[str, Integers]:
    """Return the columns that name the series of each row, given how many rows each series has."""
    positions = np.arange(len(batch))
    if batch.channels is None:
        return {"series": positions.repeat(rows)}
    cases, channels = np.divmod(positions, batch.channels)
    return {"series": cases.repeat(rows), "channel": channels.repeat(rows)}


def pairs(
    x: Any, *, min_persistence: float = 0, ties: Ties = "noise", seed: int = 1
) -> pd.DataFrame:
    """Return the persistence pairs of a series, with the columns of pairs.parquet but no key.

    `birth` and `death` are values, and `birth_index` and `death_index` are positions in x. For a
    pandas Series with an index of its own, `birth_at` and `death_at` are the index's labels.

    x may also be many series: a 2-D array with a series in each row, or a list of series. The
    column `series` then has the position of each series in x. For a 3-D array of
    (case, channel, time), `series` is the case and `channel` the channel.
    """
    if not min_persistence >= 0:
        raise ValueError("min_persistence must be 0 or more")
    options = {
        "Seed": checked_seed(ties, seed),
        "ByPosition": ties == "position",
        "MinPersistence": min(float(min_persistence), sys.float_info.max),  # JSON has no infinity.
    }
    many = is_many(x)
    batch = checked_batch_of(x) if many else Batch.of([floats(x)])
    _, reply = worker().call("pairs", batch, options, progress=Progress("pairs"))
    table = pairs_table(reply, batch, numbered=many)
    if not many:
        add_labels(table, x, "birth", "death")
    return table
