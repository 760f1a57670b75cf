"""The order that the records of a result had in the data that was analyzed.

The command names the record of a row or of a group `PATH#ID`, and sorts the records by those
names as text, so that row 10 comes before row 2.
"""

import re
from collections.abc import Iterator
from itertools import permutations
from pathlib import Path

import pyarrow as pa

from ._command import read_table
from ._errors import warn

# An id may join the values of several columns. The search tries at most this many together.
MAX_ID_COLUMNS = 3

# The record of an epoch ends in its number.
EPOCH = re.compile(r"@\d+$")


def record_positions(folder: Path, candidates: pa.Table) -> dict[str, int] | None:
    """Return the position in the input of each record of a result, or None if it has no groups.

    `candidates` has the columns of the input from which the ids may have come.
    """
    groups = groups_of_records(folder)
    ids = set(groups.values())
    if len(ids) < 2:
        return None
    for order in possible_orders(ids, candidates):
        places = {name: place for place, name in enumerate(order)}
        if ids == places.keys():
            records = sorted(groups, key=lambda record: places[groups[record]])
            return {record: position for position, record in enumerate(records)}
    warn("the records are in the order of their ids as text; match them by the column group")
    return None


def groups_of_records(folder: Path) -> dict[str, str]:
    """Return the id of each record that has one, whether it was analyzed or skipped."""
    series = read_table(folder / "series.parquet", columns=["record", "group"]).dropna()
    skipped = read_table(folder / "skipped.parquet", columns=["record"]).record
    groups = {name: EPOCH.sub("", name.partition("#")[2]) for name in skipped if "#" in name}
    return groups | dict(zip(series.record, series.group, strict=True))


def possible_orders(ids: set[str], candidates: pa.Table) -> Iterator[list[str]]:
    """Yield lists that may be the ids in the order of the input, the most likely list first."""
    parts = {part for name in ids for part in (name, *name.split("/"))}
    names = [name for name in candidates.column_names if starts_with_any(candidates[name], parts)]
    columns = candidates.select(names).to_pandas()
    for count in range(1, MAX_ID_COLUMNS + 1):
        for chosen in permutations(names, count):
            first_rows = columns[list(chosen)].drop_duplicates().index.to_numpy()
            texts = [as_ids(candidates[name].take(first_rows)) for name in chosen]
            yield list(map("/".join, zip(*texts, strict=True)))
    if all(name.isdecimal() for name in ids):  # The command has numbered the rows.
        yield sorted(ids, key=int)


def starts_with_any(column: pa.ChunkedArray, ids: set[str]) -> bool:
    """Report whether the first value of a column is among the ids."""
    try:
        return as_ids(column[:1])[0] in ids
    except (pa.ArrowNotImplementedError, pa.ArrowInvalid):  # Lists and bytes have no text.
        return False


def as_ids(column: pa.ChunkedArray) -> list[str]:
    """Return the values of a column as the command spells them in an id."""
    return [(text or "").strip() or "(blank)" for text in column.cast(pa.string()).to_pylist()]
