"""Persistent homology of time series, with banana trees.

`analyze` turns files or a DataFrame into tables. `pairs`, `peaks`, `cycles`, `windows`,
`simplify`, `distance` and `distances` take arrays, and a `Series` keeps its pairs up to date as it
is edited. All the work is done by the Go binary that comes with this package.
"""

from ._analyze import analyze
from ._arrays import cycles, distance, distances, peaks, simplify, windows
from ._errors import BananaError, BananaWarning
from ._pairs import pairs
from ._plots import plot, plot_diagram
from ._results import Result, open
from ._series import Change, Series

__all__ = [
    "BananaError",
    "BananaWarning",
    "Change",
    "Result",
    "Series",
    "analyze",
    "cycles",
    "distance",
    "distances",
    "open",
    "pairs",
    "peaks",
    "plot",
    "plot_diagram",
    "simplify",
    "windows",
]
