"""Transformers for scikit-learn: the columns of features.parquet, and vectors of diagrams."""

import json
import operator
from collections.abc import Mapping, Sequence
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

try:
    from sklearn.base import BaseEstimator, TransformerMixin
    from sklearn.utils.validation import check_is_fitted, validate_data
except ImportError as error:
    raise ImportError("banana_tda.sklearn needs scikit-learn 1.6 or later") from error

from ._command import range_text
from ._inputs import Batch, Floats, batch_of, is_nested, reals
from ._worker import Progress, worker

__all__ = ["Features", "Vectors"]


class _SeriesTransformer(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """What the transformers share: the forms of X, and the calls to the worker."""

    n_jobs: int | None

    def _batch(self, X: Any, reset: bool) -> Batch:
        """Return the series in X. With `reset`, record its shape, and otherwise check it."""
        is_matrix = not isinstance(X, list | tuple) and not is_nested(X)
        if is_matrix and len(getattr(X, "shape", ())) != 3:
            X = reals(X) if np.ma.isMaskedArray(X) else X  # scikit-learn would drop the mask.
            X = validate_data(self, X, reset=reset, dtype=float, ensure_all_finite=False)
        elif reset:
            self.__dict__.pop("n_features_in_", None)
            self.__dict__.pop("feature_names_in_", None)
        batch = batch_of(X)
        channels = batch.channels or 1
        if reset:
            self.n_channels_ = channels
        fitted = getattr(self, "n_channels_", channels)
        if channels != fitted:
            raise ValueError(f"X has {channels} channels, but fit was given {fitted}")
        return batch

    def _jobs(self) -> dict[str, int]:
        return {"Jobs": operator.index(self.n_jobs or 1)}

    def _rows(self, name: str, batch: Batch, options: Mapping[str, Any], width: int) -> Floats:
        """Return a row of the given width for each series, from the request of the given name."""
        table = np.empty((len(batch), width))
        progress, done = Progress(name), 0
        for part in batch.split():
            _, reply = worker().call(name, part, {**options, **self._jobs()})
            table[done : done + len(part)] = reply.view(np.float64).reshape(len(part), width)
            done += len(part)
            progress.show(done / len(batch))
        return table

    def _for_each_channel(self, names: Sequence[str]) -> NDArray[np.object_]:
        """Return the names of the columns, given the names for one channel."""
        channels = getattr(self, "n_channels_", 1)
        if channels > 1:
            names = [f"channel{channel}_{name}" for channel in range(channels) for name in names]
        return np.array(names, object)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        tags.input_tags.three_d_array = True
        return tags


def _feature_names() -> list[str]:
    _, names = worker().call("names")
    return names.tobytes().decode().split()


class Features(_SeriesTransformer):
    """Describe each series by a fixed set of numbers, taken from its persistence.

    X is a 2-D array with one series in each row, a list of series of any lengths, or a 3-D array
    of (case, channel, time). The features of a case's channels follow each other in its row. NaN
    is a missing sample. Fitting learns nothing but the shape of X.

    The features describe several views of a series, such as its moving averages and differences.
    If a series is too short for a view, the features of that view are `fill_value`. A series of
    fewer than two samples has no view at all, and its features are NaN.

    `n_jobs` is the number of processors, with −1 for all.
    """

    # A transformer that was pickled without this parameter was fitted on features with NaN.
    fill_value = np.nan

    def __init__(self, n_jobs: int | None = None, *, fill_value: float = 0.0) -> None:
        self.n_jobs = n_jobs
        self.fill_value = fill_value

    def fit(self, X: Any, y: object = None) -> Self:
        """Check X and return the transformer."""
        self._batch(X, reset=True)
        return self

    def transform(self, X: Any) -> Floats:
        """Return an array with a row of features for each series or case in X."""
        batch = self._batch(X, reset=False)
        width = len(_feature_names())
        table = self._rows("features", batch, {}, width)
        missing = np.isnan(table)
        table[missing & ~missing.all(axis=1, keepdims=True)] = self.fill_value
        return table.reshape(-1, width * (batch.channels or 1))

    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> NDArray[np.object_]:
        """Return the names of the columns, which do not depend on the input's columns."""
        return self._for_each_channel(_feature_names())

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.requires_fit = False
        return tags


class Vectors(_SeriesTransformer):
    """Turn the ordinary pairs of each series into a vector, as `analyze vectorize` does.

    X has the same forms as for `Features`. `fit` finds a grid that covers the pairs of X, one for
    each channel, and `transform` keeps to it. The grids are in `grids_`.

    `kind` is "betti", "landscape" or "image". `resolution` is the number of points of a curve
    (100 by default), or along each side of an image (20). `layers` is for a landscape (5), and
    `bandwidth` for an image (1). `range` fixes the ends of the grid, as (low, high) with None for
    an end that `fit` finds. For an image it may be two such ranges: the birth values and the
    lifetimes. `n_jobs` is the number of processors, with −1 for all.
    """

    def __init__(
        self,
        kind: Literal["betti", "landscape", "image"] = "landscape",
        *,
        resolution: int | None = None,
        layers: int | None = None,
        bandwidth: float | None = None,
        range: Sequence[Any] | None = None,
        n_jobs: int | None = None,
    ) -> None:
        self.kind = kind
        self.resolution = resolution
        self.layers = layers
        self.bandwidth = bandwidth
        self.range = range
        self.n_jobs = n_jobs

    def fit(self, X: Any, y: object = None) -> Self:
        """Find the grid for the series in X, and return the transformer."""
        if 0 in (self.resolution, self.layers, self.bandwidth):
            raise ValueError("resolution, layers and bandwidth must be positive numbers")
        layout = {
            "Kind": self.kind,
            "Resolution": operator.index(self.resolution or 0),
            "Layers": operator.index(self.layers or 0),
            "Bandwidth": float(self.bandwidth or 0),
            "Range": "" if self.range is None else range_text(self.range),
        }
        options = {"Vectors": layout, **self._jobs()}
        batch = self._batch(X, reset=True)
        progress, grids = Progress("grid"), []
        for channel in range(self.n_channels_):
            length, reply = worker().call(
                "grid", batch.channel(channel), options, progress=progress
            )
            grids.append(json.loads(reply.tobytes()))
        self.grids_, self._length = grids, length
        return self

    def transform(self, X: Any) -> Floats:
        """Return an array with a vector for each series or case in X."""
        check_is_fitted(self, "grids_")
        batch = self._batch(X, reset=False)
        tables = [
            self._rows("vectors", batch.channel(channel), {"Grid": grid}, self._length)
            for channel, grid in enumerate(self.grids_)
        ]
        return np.hstack(tables)

    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> NDArray[np.object_]:
        """Return the names of the columns, which are v0, v1 and so on."""
        check_is_fitted(self, "grids_")
        return self._for_each_channel([f"v{i}" for i in range(self._length)])
