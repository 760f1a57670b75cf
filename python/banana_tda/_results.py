"""The class Result, which reads the tables that the command writes."""

import os
import re
import shutil
import tempfile
import weakref
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self, overload

import numpy as np
import pandas as pd

from ._command import Place, as_flags, read_table, run
from ._errors import BananaError


class TemporaryFolder:
    """A folder that is removed when this object is garbage-collected in the process that made it.

    A pickled copy carries the files with it, and gets a folder of its own when it is loaded.
    """

    def __init__(self, files: Mapping[Path, bytes] | None = None) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="banana-"))
        weakref.finalize(self, remove_own_folder, self.path, os.getpid())
        for name, content in (files or {}).items():
            (self.path / name).parent.mkdir(parents=True, exist_ok=True)
            (self.path / name).write_bytes(content)

    def __reduce__(self) -> tuple[type[Self], tuple[dict[Path, bytes]]]:
        files = filter(Path.is_file, self.path.rglob("*"))
        return type(self), ({file.relative_to(self.path): file.read_bytes() for file in files},)


def remove_own_folder(path: Path, owner: int) -> None:
    """Remove a folder, unless this process is only a forked child of its owner."""
    if os.getpid() == owner:
        shutil.rmtree(path, ignore_errors=True)


class Table:
    """An attribute of a Result that reads the table of the same name when it is first used.

    `keyword` is the argument of `analyze` that asks for the table. It is empty for a table
    that every run writes.
    """

    def __init__(self, keyword: str = "") -> None:
        self.keyword = keyword

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name
        self.__doc__ = f"The table {name}.parquet, which is read when it is first used."

    @overload
    def __get__(self, result: None, owner: type | None = None) -> Self: ...
    @overload
    def __get__(self, result: "Result", owner: type | None = None) -> pd.DataFrame: ...
    def __get__(self, result: "Result | None", owner: type | None = None) -> Self | pd.DataFrame:
        if result is None:
            return self
        path = result.path / f"{self.name}.parquet"
        if self.keyword and not path.exists():
            advice = f"analyze its inputs with {self.keyword}"
            raise BananaError(f"{result.path} has no {self.name}; {advice}")
        table = result._in_input_order(read_table(path))
        setattr(result, self.name, table)  # Later uses find this attribute first.
        return table


class Result:
    """A result folder, whose tables are DataFrames."""

    series = Table()
    summary = Table()
    skipped = Table()
    pairs = Table("diagrams=True")
    windows = Table("window=...")
    cycles = Table("cycles=True")
    peaks = Table("peaks=True")
    features = Table("features=True")
    surrogates = Table("surrogates=...")

    # For data in memory, `analyze` sets the folder unless `out` is given, and the position that
    # each record has in the input. The files have the records in the order of their names.
    _folder: TemporaryFolder | None = None
    _positions: Mapping[str, int] | None = None

    def __init__(self, path: Place) -> None:
        self.path = Path(path).absolute()
        if not (self.path / "summary.parquet").is_file():
            raise BananaError(f"{path} holds no complete result: there is no summary.parquet")

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        if self._folder:
            self.path = self._folder.path

    def _in_input_order(self, table: pd.DataFrame) -> pd.DataFrame:
        """Return a table with its records in the order of the input."""
        if not self._positions or "record" not in table:
            return table
        order = np.argsort(table["record"].map(self._positions).to_numpy(), kind="stable")
        return table.take(order).reset_index(drop=True)

    def _query(self, command: str, name: str, quiet: bool, flags: dict[str, Any]) -> pd.DataFrame:
        """Run a command on this result, and return the table that it writes."""
        run([command, str(self.path), *as_flags(flags)], quiet)
        return read_table(Path(flags.get("out") or self.path / f"{name}.parquet"))

    def vectorize(self, kind: str, *, quiet: bool = False, **flags: object) -> pd.DataFrame:
        """Return the table that `analyze vectorize` writes."""
        table = self._query("vectorize", f"vectors-{kind}", quiet, {"kind": kind, **flags})
        return self._in_input_order(table)

    def distances(self, metric: str, *, quiet: bool = False, **flags: object) -> pd.DataFrame:
        """Return the table that `analyze distances` writes."""
        table = self._query("distances", f"distances-{metric}", quiet, {"metric": metric, **flags})
        if not self._positions:
            return table
        if flags.get("nearest"):
            return sort_by_series(table, self._positions, ["a"])
        return sort_by_series(
            with_earlier_first(table, self._positions), self._positions, ["a", "b"]
        )

    def __repr__(self) -> str:
        summary = self.summary.set_index("dataset").astype(object).T
        return f"Result in {self.path}\n{summary.to_string(float_format='{:.3g}'.format)}"

    def _repr_html_(self) -> str:
        return self.summary.to_html(index=False, na_rep="", float_format="{:.3g}".format)


def with_earlier_first(distances: pd.DataFrame, positions: Mapping[str, int]) -> pd.DataFrame:
    """Return a table of distances in which series a of each row is the earlier in the input."""
    other = {"a": "b", "b": "a"}
    swapped = distances.rename(
        columns=lambda name: re.sub("(?<=_)[ab]$", lambda m: other[m[0]], name)
    )
    is_in_order = distances["record_a"].map(positions) <= distances["record_b"].map(positions)
    return pd.concat([distances[is_in_order], swapped[~is_in_order]])


def sort_by_series(
    distances: pd.DataFrame, positions: Mapping[str, int], sides: list[str]
) -> pd.DataFrame:
    """Sort a table of distances by the positions in the input of the series on the given sides."""
    keys = []
    for side in sides:
        keys += [distances[f"record_{side}"].map(positions), distances[f"channel_index_{side}"]]
    return distances.take(np.lexsort(keys[::-1])).reset_index(drop=True)


def open(path: Place) -> Result:
    """Return the result that is in a folder."""
    return Result(path)
