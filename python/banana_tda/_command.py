"""The functions that turn keywords into flags, run the command, and read its tables."""

import os
import re
import subprocess
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import IO, Any

import pandas as pd
import pyarrow as pa

from banana_tda_command import BINARY

from ._errors import BananaError, warn
from ._times import duration, in_seconds

Place = str | os.PathLike[str]

# The exit codes with which the command has written a result.
DONE, SOME_FAILED = 0, 1

# The words before the colon in the lines that the command prints to its standard error.
FATAL_PREFIXES = ("analyze", "panic", "fatal error")
WARNING_PREFIXES = ("warning", "error")
# These lines say what the Result shows anyway.
CLOSING_LINES = ("Skipped: ", "Failed: ", "Results are in ", "Wrote ")

# This matches a duration as the command spells it. Any other spelling is left to pandas.
COMMAND_DURATION = re.compile(r"[-+]?([\d.]+(ns|us|µs|ms|s|m|h))+")


def read_table(path: Path, columns: list[str] | None = None) -> pd.DataFrame:
    """Read a table that the command has written. Its path need not be valid UTF-8."""
    with pa.OSFile(os.fsencode(path)) as file:
        return pd.read_parquet(file, columns=columns)


def is_sequence(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def span_text(value: object) -> str:
    """Return a number of samples, or a duration, as the command takes it."""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    length = duration(value)
    if length is None or COMMAND_DURATION.fullmatch(str(value)):
        return str(value)
    return f"{in_seconds(length):.9f}".rstrip("0").rstrip(".") + "s"


def spans_text(value: Any) -> str:
    """Return two spans as A:B."""
    return ":".join(map(span_text, value)) if is_sequence(value) else str(value)


def range_text(value: Any) -> str:
    """Return two ends as A:B, where None is an open end, or two such ranges as A:B,C:D."""
    if not is_sequence(value):
        return str(value)
    if all(map(is_sequence, value)):
        return ",".join(map(range_text, value))
    return ":".join("" if end is None else str(end) for end in value)


def channels_text(value: Any) -> str:
    """Return a list of channels, with a backslash before each comma inside a name."""
    if not is_sequence(value):
        return str(value)
    return ",".join(str(name).replace(",", "\\,") for name in value)


def header_text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return str(value)


def plain_text(value: Any) -> str:
    """Return the value of a keyword that has no form of its own."""
    if isinstance(value, os.PathLike):
        return str(os.fspath(value))
    if isinstance(value, dict):  # as in missing={"wave": 99}
        return ",".join(f"{key}={item}" for key, item in value.items())
    return ",".join(map(str, value)) if is_sequence(value) else str(value)


# The function that writes the value of each keyword, where that is not plain_text.
FORMS = {
    **dict.fromkeys(["window", "step", "from", "to", "epochs"], span_text),
    **dict.fromkeys(["period", "around"], spans_text),
    **dict.fromkeys(["range", "lines"], range_text),
    "channels": channels_text,
    "header": header_text,
}


def as_flags(keywords: Mapping[str, object]) -> list[str]:
    """Return the command's flag for each keyword whose value is not None."""
    given = {name.rstrip("_"): value for name, value in keywords.items() if value is not None}
    texts = {name: FORMS.get(name, plain_text)(value) for name, value in given.items()}
    return [f"--{name.replace('_', '-')}={text}" for name, text in texts.items()]


def run(args: list[str], quiet: bool, stdin: IO[bytes] | int = subprocess.DEVNULL) -> None:
    """Run the command, and pass on its messages."""
    warning_texts: list[str] = []
    error_lines: list[str] = []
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
                elif not quiet and not line.startswith(CLOSING_LINES):
                    print(line, file=sys.stderr)  # progress and notes
        except BaseException:
            process.terminate()  # The command keeps its finished work.
            raise
    for text in warning_texts:
        warn(text)
    if process.returncode not in (DONE, SOME_FAILED):
        raise BananaError("\n".join(error_lines) or f"analyze ended with {process.returncode}")
