"""The columns of features.parquet, as a transformer for scikit-learn."""

import sys
import time
from collections.abc import Iterator
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

try:
    from sklearn.base import BaseEstimator, TransformerMixin
    from sklearn.utils.validation import validate_data
except ImportError as error:
    raise ImportError("Features needs scikit-learn 1.6 or later") from error

from ._arrays import floats
from ._worker import Floats, worker

__all__ = ["Features"]


def batches(series: list[Floats]) -> Iterator[list[Floats]]:
    """Keep each call short, so that progress shows and other threads get their turn."""
    start = samples = 0
    for end, one in enumerate(series, 1):
        samples += len(one) + 100
        if samples >= 1 << 19 or end == len(series):
            yield series[start:end]
            start, samples = end, 0


class Features(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Describe each series by a fixed set of numbers, taken from its persistence.

    X is a 2-D array with a series a row, or a list of series of any lengths. NaN is a missing
    sample. Fitting learns nothing. The features of a view that a series is too short for are NaN.

    `n_jobs` is the number of processors, with −1 for all.
    """

    def __init__(self, n_jobs: int | None = None) -> None:
        self.n_jobs = n_jobs

    def _series(self, X: Any, reset: bool) -> list[Floats]:
        is_column = getattr(X, "ndim", 0) == 1 and X.dtype == object
        if not isinstance(X, list | tuple) and not is_column:
            return list(validate_data(self, X, reset=reset, dtype=float, ensure_all_finite=False))
        if reset:
            self.__dict__.pop("n_features_in_", None)
            self.__dict__.pop("feature_names_in_", None)
        return [floats(one) for one in X]

    def fit(self, X: Any, y: object = None) -> Self:
        self._series(X, reset=True)
        return self

    def transform(self, X: Any) -> Floats:
        series = self._series(X, reset=False)
        table = np.empty((len(series), len(self.get_feature_names_out())))
        done, told = 0, time.monotonic()
        for batch in batches(series):
            lengths, jobs = np.array([len(one) for one in batch], float), self.n_jobs or 1
            data = np.concatenate([lengths, *batch])
            _, rows = worker().call("features", data, first=len(batch), other=jobs)
            table[done : done + len(batch)] = rows.view(np.float64).reshape(len(batch), -1)
            done += len(batch)
            if time.monotonic() - told > 10:
                print(f"features: {done:,} of {len(series):,} series", file=sys.stderr)
                told = time.monotonic()
        return table

    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> NDArray[np.object_]:
        """Return the names of the columns, which do not depend on those of the input."""
        return np.array(worker().call("names")[1].tobytes().decode().split(), object)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan, tags.requires_fit = True, False
        return tags
