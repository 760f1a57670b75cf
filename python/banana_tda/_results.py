"""The functions that run the command and read the tables that it writes."""

import contextlib
import datetime
import numbers
import os
import subprocess
import sys
import tempfile
import warnings
import weakref
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO, Any, Self, overload

import numpy as np
import pandas as pd

from banana_tda_command import BINARY

from ._arrays import floats
from ._errors import BananaError, BananaWarning

Place = str | os.PathLike[str]

# The exit codes with which the command has written a result.
DONE, SOME_FAILED = 0, 1

# The words before the colon in the lines that the command prints to its standard error.
FATAL_PREFIXES = ("analyze", "panic", "fatal error")
WARNING_PREFIXES = ("warning", "error", "note")
COUNT_PREFIXES = ("Skipped", "Failed")


def flag_value(value: object) -> str:
    """Return the value of a keyword as the command takes it."""
    if isinstance(value, os.PathLike):
        return str(os.fspath(value))
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds():f}s"
    if isinstance(value, dict):  # as in missing={"wave": 99}
        return ",".join(f"{key}={item}" for key, item in value.items())
    if isinstance(value, Iterable) and not isinstance(value, str):
        return ",".join(map(str, value))
    return str(value)


def as_flags(keywords: dict[str, object]) -> list[str]:
    """Return the command's flag for each keyword whose value is not None."""
    header = keywords.get("header")
    if isinstance(header, bool):
        keywords = {**keywords, "header": "yes" if header else "no"}
    given = {name.rstrip("_"): value for name, value in keywords.items() if value is not None}
    return [f"--{name.replace('_', '-')}={flag_value(value)}" for name, value in given.items()]


def run(args: list[str], quiet: bool, stdin: IO[bytes] | int = subprocess.DEVNULL) -> str:
    """Run the command, pass on its messages, and return the path that it has written."""
    warning_texts: list[str] = []
    error_lines: list[str] = []
    written = ""
    with subprocess.Popen(
        [BINARY, *args], stdin=stdin, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    ) as process:
        try:
            for raw in process.stderr or ():
                line = raw.decode(errors="replace").rstrip("\r\n")
                kind, _, text = line.partition(": ")
                if error_lines or kind in FATAL_PREFIXES:
                    error_lines.append(line.removeprefix("analyze: ").strip())
                elif kind in WARNING_PREFIXES:
                    warning_texts.append(text)
                elif line.startswith(("Results are in ", "Wrote ")):
                    written = line.removeprefix("Results are in ").removeprefix("Wrote ")
                elif not quiet and kind not in COUNT_PREFIXES:
                    print(line, file=sys.stderr)  # progress
        except BaseException:
            process.terminate()  # The command keeps its finished work.
            raise
    for text in warning_texts:
        warnings.warn(text, BananaWarning, stacklevel=3)
    if process.returncode not in (DONE, SOME_FAILED):
        raise BananaError("\n".join(error_lines) or f"analyze ended with {process.returncode}")
    return written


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
        table = pd.read_parquet(path)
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
    features = Table("features=True")

    def __init__(self, path: Place) -> None:
        self.path = Path(path).absolute()
        if not (self.path / "summary.parquet").is_file():
            raise BananaError(f"{path} holds no complete result: there is no summary.parquet")

    def vectorize(self, kind: str, *, quiet: bool = False, **flags: object) -> pd.DataFrame:
        """Return the table that `analyze vectorize` writes."""
        args = ["vectorize", str(self.path), *as_flags({"kind": kind, **flags})]
        return pd.read_parquet(run(args, quiet))

    def distances(self, metric: str, *, quiet: bool = False, **flags: object) -> pd.DataFrame:
        """Return the table that `analyze distances` writes."""
        args = ["distances", str(self.path), *as_flags({"metric": metric, **flags})]
        return pd.read_parquet(run(args, quiet))

    def __repr__(self) -> str:
        summary = self.summary.set_index("dataset").astype(object).T
        return f"Result in {self.path}\n{summary.to_string(float_format='{:.3g}'.format)}"

    def _repr_html_(self) -> str:
        return self.summary.to_html(index=False, na_rep="", float_format="{:.3g}".format)


def open(path: Place) -> Result:
    """Return the result that is in a folder."""
    return Result(path)


def save(data: Any, file: IO[bytes]) -> None:
    """Write an array or a table to a file that the command can read, and rewind the file."""
    if isinstance(data, np.ndarray):
        np.save(file, data, allow_pickle=False)
    elif hasattr(data, "to_frame"):
        save(data.to_frame(), file)
    elif isinstance(data, pd.DataFrame):
        if isinstance(data.index, pd.PeriodIndex):
            data = data.to_timestamp()
        # Unless it only numbers the rows, the index may be the time or the id.
        keep_index = any(data.index.names) or data.index.dtype.kind not in "iu"
        data.reset_index(drop=not keep_index).rename(columns=str).to_parquet(file, index=False)
    else:
        data.write_parquet(file)  # a polars DataFrame
    file.seek(0)


def flatten(inputs: Iterable[Any]) -> list[Any]:
    """Return the inputs of `analyze` in one list, with lists, tuples and iterators unpacked."""
    flat: list[Any] = []
    for given in inputs:
        if isinstance(given, list | tuple | Iterator):
            flat.extend(given)
        else:
            flat.append(given)
    return flat


def analyze(*inputs: Any, out: Place | None = None, quiet: bool = False, **flags: object) -> Result:
    """Run `analyze` on files or folders, on `dataset=`, or on one DataFrame or array.

    Each flag of the command is a keyword, such as `diagrams=True`, `window="10s"` or
    `group_by=["site", "id"]`, and `--from` is `from_`. The result is written to the folder
    `out`. The default is a folder in `results/`. For data in memory it is a temporary folder,
    which is removed when the Result is garbage-collected.

    An input that fails gives a warning and a row of `Result.skipped`.
    """
    paths = flatten(inputs)
    if paths and isinstance(paths[0], numbers.Real):
        paths = [floats(paths)]
    with contextlib.ExitStack() as stack, contextlib.ExitStack() as scratch:
        stdin: IO[bytes] | int = subprocess.DEVNULL
        if len(paths) == 1 and hasattr(paths[0], "shape"):
            stdin = stack.enter_context(tempfile.TemporaryFile())
            save(paths[0], stdin)
            paths = ["-"]
            out = out or scratch.enter_context(tempfile.TemporaryDirectory(prefix="banana-"))
        args = [*as_flags({"out": out, **flags}), "--", *map(os.fspath, paths)]
        written = run(args, quiet, stdin)
        result = Result(out or written)
        weakref.finalize(result, scratch.pop_all().close)
    return result
