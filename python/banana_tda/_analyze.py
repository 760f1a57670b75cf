"""The function `analyze`, and how it hands data in memory to the command."""

import contextlib
import glob
import os
import re
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import parquet

from ._command import Place, as_flags, is_sequence, plain_text, read_table, run, span_text
from ._errors import warn
from ._inputs import Batch, batch_of, checked_batch_of, floats, is_nested, reals
from ._order import record_positions
from ._results import Result, TemporaryFolder
from ._times import in_seconds

# A warning names at most this many series.
MAX_NAMED = 5


def analyze(*inputs: Any, out: Place | None = None, quiet: bool = False, **flags: object) -> Result:
    """Run `analyze` on files or folders, on `dataset=`, or on data in memory.

    The data is a DataFrame, an array or a list of series. A 2-D array with a series in each row
    needs `series_in="rows"`, and a 3-D array is (case, channel, time). The tables of the result
    keep the order of the data.

    Each flag of the command is a keyword, such as `diagrams=True`, `window="10s"`,
    `period=("0.25s", "2s")` or `group_by=["site", "id"]`, and `--from` is `from_`. `events` may be
    a DataFrame. The result is written to the folder `out`. The default is a folder in `results/`.
    For data in memory it is a temporary folder, which lasts as long as the Result.

    An input that fails, and a series that is left out, give a warning and a row of
    `Result.skipped`.
    """
    items = flatten(inputs)
    with contextlib.ExitStack() as stack:
        events = flags.get("events")
        if isinstance(events, pd.DataFrame):
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="banana-"))
            flags["events"] = save_events(events, Path(folder, "events.csv"))
        if all(isinstance(item, str | bytes | os.PathLike) for item in items):
            result = analyze_files([os.fsdecode(item) for item in items], out, quiet, flags)
        else:
            result = analyze_data(data_of(items), out, quiet, flags)
    if not flags.get("dataset"):  # The rules of a dataset leave series out by design.
        warn_of_skipped(result)
    return result


def flatten(inputs: Iterable[Any]) -> list[Any]:
    """Return the inputs of `analyze` in one list, with lists, tuples and iterators unpacked."""
    flat: list[Any] = []
    for given in inputs:
        if isinstance(given, list | tuple | Iterator):
            flat.extend(given)
        else:
            flat.append(given)
    return flat


def save_events(events: pd.DataFrame, path: Path) -> Path:
    """Write a table of events for the command, and return its path."""
    spans = events.filter(["start", "end"]).astype(object).map(span_text, na_action="ignore")
    events.assign(**{str(name): spans[name] for name in spans}).to_csv(path, index=False)
    return path


def analyze_files(
    paths: list[str], out: Place | None, quiet: bool, flags: dict[str, Any]
) -> Result:
    """Run the command on files or datasets."""
    out = out or default_out(paths, flags.get("dataset"))
    run([*as_flags({"out": out, **flags}), "--", *paths], quiet)
    return Result(out)


def default_out(paths: list[str], datasets: Any) -> Path:
    """Return the command's default folder, which is named after the datasets or the first path."""
    if datasets:
        names = map(str, datasets) if is_sequence(datasets) else str(datasets).split(",")
        return Path("results", "+".join(dict.fromkeys(names)))
    first = paths[0] if paths else ""
    if not os.path.exists(first):  # On Windows, the command expands patterns.
        first = min(glob.glob(first), default=first)
    return Path("results", os.path.basename(os.path.abspath(first)) or "local")


def is_frame(data: Any) -> bool:
    """Report whether the data is a DataFrame of pandas or polars."""
    return hasattr(data, "columns")


def data_of(items: list[Any]) -> Any:
    """Return inputs in memory as a DataFrame, an array of one or two dimensions, or a batch."""
    first = items[0]
    if not hasattr(first, "__len__"):
        return floats(items)
    if len(items) > 1 or not hasattr(first, "shape"):
        return checked_batch_of(items)
    if is_frame(first):
        return first
    if hasattr(first, "to_frame"):
        return first.to_frame()
    if len(first.shape) > 2 or is_nested(first):
        return batch_of(first)
    return reals(first)


def table_of(data: Any) -> pa.Table:
    """Return a DataFrame as an Arrow table, or a batch as a table with a row for each case."""
    if isinstance(data, Batch):
        channels = [data.channel(index) for index in range(data.channels or 1)]
        lists = [pa.LargeListArray.from_arrays(one.offsets(), one.values) for one in channels]
        return pa.table(lists, names=[str(index) for index in range(len(lists))])
    if not isinstance(data, pd.DataFrame):
        return data.to_arrow()  # a polars DataFrame
    if isinstance(data.index, pd.PeriodIndex):
        data = data.to_timestamp()
    if isinstance(data.index, pd.TimedeltaIndex):
        data = data.set_axis(in_seconds(data.index).rename("time (s)"))
    # Unless it only numbers the rows, the index may be the time or the id.
    keep_index = any(data.index.names) or data.index.dtype.kind not in "iu"
    columns = data.reset_index(drop=not keep_index).rename(columns=str)
    return pa.Table.from_pandas(columns, preserve_index=False)


def analyze_data(data: Any, out: Place | None, quiet: bool, flags: dict[str, Any]) -> Result:
    """Run the command on the result of `data_of`, which it gets on its standard input."""
    table = None if isinstance(data, np.ndarray) else table_of(data)
    if isinstance(data, Batch):
        flags = {"series_in": "rows", **flags}
    folder = None if out else TemporaryFolder()
    path = folder.path if folder else Path(out or "")
    with tempfile.TemporaryFile() as file:
        if table is None:
            np.save(file, data, allow_pickle=False)
        else:
            parquet.write_table(table, file)
        file.seek(0)
        run([*as_flags({"out": path, **flags}), "--", "-"], quiet, file)
    result = Result(path)
    result._folder = folder
    result._positions = record_positions(path, id_candidates(table, flags))
    if table is not None:
        warn_of_unused_columns(result, table, flags)
    return result


def id_candidates(table: pa.Table | None, flags: dict[str, Any]) -> pa.Table:
    """Return the columns of the input from which the command may have taken the ids."""
    if table is None:
        return pa.table({})
    chosen = plain_text(flags.get("group_by")).split(",")
    if set(chosen) <= set(table.column_names):
        return table.select(chosen)
    if flags.get("series_in") == "rows":  # The numbers after the first column are samples.
        later = [field.name for field in list(table.schema)[1:] if is_numeric(field.type)]
        return table.drop_columns(later)
    return table


def warn_of_unused_columns(result: Result, table: pa.Table, flags: dict[str, Any]) -> None:
    """Warn of the numeric columns of a DataFrame that were left out with no visible reason.

    Such a column is no plain counter, is not named by a keyword, and has given neither the time
    nor the groups. It was left out for its name or its trend, so it may be a lost series.
    """
    if flags.get("channels") or flags.get("series_in") in ("rows", "grid"):
        return
    effects = ["sample_rate_hz", "start_timestamp"] + ([] if flags.get("group_by") else ["group"])
    series = read_table(result.path / "series.parquet", ["channel", *effects])
    if series[effects].notna().any(axis=None):
        return
    named = [plain_text(flags.get(name)) for name in ("time", "group_by", "label", "events")]
    used = {*series.channel, *result.skipped.channel, *re.split("[,:]", ",".join(named))}
    left_out = [f.name for f in table.schema if is_numeric(f.type) and f.name not in used]
    unused = [name for name in left_out if not (np.diff(table[name].to_numpy()) > 0).all()]
    if unused:
        warn(
            f"left out the numeric columns {listing(unused)}; "
            "name them with time= or group_by= if that is right, and with channels= if not"
        )


def is_numeric(column_type: pa.DataType) -> bool:
    return bool(pa.types.is_integer(column_type) or pa.types.is_floating(column_type))


def warn_of_skipped(result: Result) -> None:
    """Warn of the series that have no result. The command has named only those that failed."""
    skipped = result.skipped
    skipped = skipped[~skipped.failed & skipped.channel_index.notna()]
    if len(skipped) > 0:
        rows = skipped[["record", "channel_index", "reason"]].itertuples(index=False)
        names = [f"{record} channel {index:.0f} ({reason})" for record, index, reason in rows]
        warn(f"left out {len(names):,} series, which `skipped` lists: {listing(names)}")


def listing(names: list[str]) -> str:
    """Return the first few names, for a message."""
    return ", ".join(names[:MAX_NAMED]) + (", ..." if len(names) > MAX_NAMED else "")
