"""Persistent homology of time series, with banana trees.

`analyze` turns files or a DataFrame into tables. `pairs`, `cycles`, `simplify` and
`distance` take arrays, and a `Series` keeps its pairs up to date as it is edited. All the work
is done by the Go binary that comes with this package.
"""

from ._arrays import cycles, distance, pairs, simplify
from ._errors import BananaError, BananaWarning
from ._plots import plot, plot_diagram
from ._results import Result, analyze, open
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
    "open",
    "pairs",
    "plot",
    "plot_diagram",
    "simplify",
]
