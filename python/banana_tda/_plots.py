"""Pictures of a series. Only these need matplotlib."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ._arrays import floats, pairs

if TYPE_CHECKING:
    from matplotlib.axes import Axes

COLOURS = {"ordinary": "#0072b2", "relative": "#e69f00", "essential": "#009e73"}


def new_axes(width: float, height: float) -> "Axes":
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("plotting needs matplotlib: pip install matplotlib") from error
    return pyplot.subplots(figsize=(width, height), layout="constrained")[1]


def plot(x: ArrayLike, top: int = 10, ax: "Axes | None" = None) -> "Axes":
    """Draw a series with its `top` most persistent ordinary pairs, and return the axes."""
    values, found = floats(x), pairs(x)
    shown = found[found.kind == "ordinary"].nlargest(top, "persistence")
    times = np.arange(len(values))
    if isinstance(x, pd.Series) and x.index.dtype.kind in "iufM":
        times = x.index.to_numpy()
    ax = ax or new_axes(9, 3)
    ax.plot(times, values, color="#24292f", linewidth=0.7)
    births, deaths = times[shown.birth_index], times[shown.death_index]
    corners = [births, births, deaths], [shown.birth, shown.death, shown.death]
    ax.plot(*map(np.array, corners), "--", color="#d55e00", linewidth=0.8)
    ax.plot(births, shown.birth, "o", color="#0072b2", label="birth")
    ax.plot(deaths, shown.death, "^", color="#d55e00", label="death")
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False)
    return ax


def plot_diagram(x: ArrayLike | pd.DataFrame, ax: "Axes | None" = None) -> "Axes":
    """Draw the persistence diagram of a series, or of a table of pairs, and return the axes."""
    found = x if isinstance(x, pd.DataFrame) else pairs(x)
    ax = ax or new_axes(4.5, 4.5)
    for kind, colour in COLOURS.items():
        points = found.loc[found.kind == kind, ["birth", "death"]].drop_duplicates()
        size = 3 if len(points) > 200 else 5
        ax.plot(points.birth, points.death, "o", color=colour, markersize=size, label=kind)
    ends = [found.birth.min(), found.death.max()]
    ax.plot(ends, ends, color="grey", linewidth=0.6)
    ax.set(xlabel="birth", ylabel="death", aspect="equal")
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False, columnspacing=0.5)
    return ax
