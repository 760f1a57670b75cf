"""The functions that draw a series or its diagram. No other module needs matplotlib."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ._inputs import floats
from ._pairs import pairs

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# These colours are from the palette of Okabe and Ito, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, VERMILION = "#0072b2", "#e69f00", "#009e73", "#d55e00"
COLOURS = {"ordinary": BLUE, "relative": ORANGE, "essential": GREEN}
NEAR_BLACK = "#24292f"

# A kind with more points than this gets smaller markers, so that they overlap less.
MAX_LARGE_MARKERS = 200


def new_axes(width: float, height: float) -> "Axes":
    """Return the axes of a new figure, whose size is given in inches."""
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("plotting needs matplotlib: pip install matplotlib") from error
    return pyplot.subplots(figsize=(width, height), layout="constrained")[1]


def plot(x: ArrayLike, top: int = 10, ax: "Axes | None" = None) -> "Axes":
    """Draw a series with its `top` most persistent ordinary pairs, and return the axes."""
    values = floats(x)
    found = pairs(values)
    shown = found[found.kind == "ordinary"].nlargest(top, "persistence")
    times = np.arange(len(values))
    if isinstance(x, pd.Series) and x.index.dtype.kind in "iufM":  # numbers or dates
        times = x.index.to_numpy()
    ax = ax or new_axes(9, 3)
    ax.plot(times, values, color=NEAR_BLACK, linewidth=0.7)
    birth_times, death_times = times[shown.birth_index], times[shown.death_index]
    # A dashed line rises from each birth to the death's value, and then runs to the death.
    corner_times = np.array([birth_times, birth_times, death_times])
    corner_values = np.array([shown.birth, shown.death, shown.death])
    ax.plot(corner_times, corner_values, "--", color=VERMILION, linewidth=0.8)
    ax.plot(birth_times, shown.birth, "o", color=BLUE, label="birth")
    ax.plot(death_times, shown.death, "^", color=VERMILION, label="death")
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False)
    return ax


def plot_diagram(x: ArrayLike | pd.DataFrame, ax: "Axes | None" = None) -> "Axes":
    """Draw the persistence diagram of a series, or of a table of pairs, and return the axes.

    Each pair is a point, with its birth value on the x axis and its death value on the y axis.
    """
    found = x if isinstance(x, pd.DataFrame) else pairs(x)
    ax = ax or new_axes(4.5, 4.5)
    for kind, colour in COLOURS.items():
        points = found.loc[found.kind == kind, ["birth", "death"]].drop_duplicates()
        size = 3 if len(points) > MAX_LARGE_MARKERS else 5
        ax.plot(points.birth, points.death, "o", color=colour, markersize=size, label=kind)
    diagonal = [found.birth.min(), found.death.max()]
    ax.plot(diagonal, diagonal, color="grey", linewidth=0.6)
    ax.set(xlabel="birth", ylabel="death", aspect="equal")
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False, columnspacing=0.5)
    return ax
