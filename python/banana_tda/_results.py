"""Running the command, and reading what it writes."""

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
from functools import cached_property
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from banana_tda_command import BINARY

from ._arrays import floats
from ._errors import BananaError, BananaWarning

Place = str | os.PathLike[str]
DONE, SOME_FAILED = 0, 1


def as_flags(keywords: dict[str, object]) -> list[str]:
    def spell(value: object) -> str:
        if isinstance(value, os.PathLike):
            return str(os.fspath(value))
        if isinstance(value, datetime.timedelta):
            return f"{value.total_seconds():f}s"
        if isinstance(value, dict):  # as in missing={"wave": 99}
            return ",".join(f"{key}={item}" for key, item in value.items())
        if isinstance(value, Iterable) and not isinstance(value, str):
            return ",".join(map(str, value))
        return str(value)

    if isinstance(header := keywords.get("header"), bool):
        keywords = {**keywords, "header": "yes" if header else "no"}
    given = {name.rstrip("_"): value for name, value in keywords.items() if value is not None}
    return [f"--{name.replace('_', '-')}={spell(value)}" for name, value in given.items()]


def run(args: list[str], quiet: bool, stdin: IO[bytes] | int = subprocess.DEVNULL) -> str:
    """Run the command, pass on what it says, and return the path that it says it has written."""
    doubts: list[str] = []
    refusal: list[str] = []
    written = ""
    with subprocess.Popen(
        [BINARY, *args], stdin=stdin, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    ) as process:
        try:
            for raw in process.stderr or ():
                line = raw.decode(errors="replace").rstrip("\r\n")
                kind, _, text = line.partition(": ")
                if refusal or kind in ("analyze", "panic", "fatal error"):
                    refusal.append(line.removeprefix("analyze: ").strip())
                elif kind in ("warning", "error", "note"):
                    doubts.append(text)
                elif line.startswith(("Results are in ", "Wrote ")):
                    written = line.removeprefix("Results are in ").removeprefix("Wrote ")
                elif not quiet and kind not in ("Skipped", "Failed"):
                    print(line, file=sys.stderr)  # progress
        except BaseException:
            process.terminate()  # which keeps the finished work
            raise
    for doubt in doubts:
        warnings.warn(doubt, BananaWarning, stacklevel=3)
    if process.returncode not in (DONE, SOME_FAILED):
        raise BananaError("\n".join(refusal) or f"analyze ended with {process.returncode}")
    return written


def table(name: str, keyword: str = "") -> "cached_property[pd.DataFrame]":
    def read(self: "Result") -> pd.DataFrame:
        path = self.path / f"{name}.parquet"
        if keyword and not path.exists():
            raise BananaError(f"{self.path} has no {name}; analyze its inputs with {keyword}")
        return pd.read_parquet(path)

    read.__doc__ = f"The table {name}.parquet, which is read when it is first used."
    return cached_property(read)


class Result:
    """A result folder, whose tables are DataFrames."""

    series, summary, skipped = table("series"), table("summary"), table("skipped")
    pairs, windows = table("pairs", "diagrams=True"), table("windows", "window=...")
    cycles, features = table("cycles", "cycles=True"), table("features", "features=True")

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
    if isinstance(data, np.ndarray):
        np.save(file, data, allow_pickle=False)
    elif hasattr(data, "to_frame"):
        save(data.to_frame(), file)
    elif isinstance(data, pd.DataFrame):
        if isinstance(data.index, pd.PeriodIndex):
            data = data.to_timestamp()
        # Unless it only numbers the rows, the index may be the time or the id.
        keep = any(data.index.names) or data.index.dtype.kind not in "iu"
        data.reset_index(drop=not keep).rename(columns=str).to_parquet(file, index=False)
    else:
        data.write_parquet(file)  # of polars
    file.seek(0)


def analyze(*inputs: Any, out: Place | None = None, quiet: bool = False, **flags: object) -> Result:
    """Run `analyze` on files or folders, on `dataset=`, or on one DataFrame or array.

    Each flag of the command is a keyword, such as `diagrams=True`, `window="10s"` or
    `group_by=["site", "id"]`, and `--from` is `from_`. The result goes to `out`. By default that
    is in `results/`, or for data in memory a temporary folder, which goes with the Result.

    An input that fails is a warning, and a row of `Result.skipped`.
    """
    many = (list, tuple, Iterator)
    paths = [p for given in inputs for p in (given if isinstance(given, many) else [given])]
    if paths and isinstance(paths[0], numbers.Real):
        paths = [floats(paths)]
    with contextlib.ExitStack() as stack, contextlib.ExitStack() as scratch:
        stdin: IO[bytes] | int = subprocess.DEVNULL
        if len(paths) == 1 and hasattr(paths[0], "shape"):
            save(paths[0], stdin := stack.enter_context(tempfile.TemporaryFile()))
            paths = ["-"]
            out = out or scratch.enter_context(tempfile.TemporaryDirectory(prefix="banana-"))
        args = [*as_flags({"out": out, **flags}), "--", *map(os.fspath, paths)]
        written = run(args, quiet, stdin)
        result = Result(out or written)
        weakref.finalize(result, scratch.pop_all().close)
    return result
