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

# A batch ends at this many samples, so that progress shows and other threads get their turn.
BATCH_SAMPLES = 1 << 19
# Each series counts as this many extra samples, for the work that does not depend on its length.
OVERHEAD_SAMPLES = 100
# A long transform prints its progress at this interval.
PROGRESS_SECONDS = 10


def batches(series: list[Floats]) -> Iterator[list[Floats]]:
    """Split the series into batches, each for one short call to the worker."""
    start = samples = 0
    for end, one in enumerate(series, 1):
        samples += len(one) + OVERHEAD_SAMPLES
        if samples >= BATCH_SAMPLES or end == len(series):
            yield series[start:end]
            start, samples = end, 0


class Features(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Describe each series by a fixed set of numbers, taken from its persistence.

    X is a 2-D array with one series in each row, or a list of series of any lengths. NaN is a
    missing sample. Fitting learns nothing. The features describe several views of a series, such
    as its moving averages and differences. If a series is too short for a view, the features of
    that view are NaN.

    `n_jobs` is the number of processors, with −1 for all.
    """

    def __init__(self, n_jobs: int | None = None) -> None:
        self.n_jobs = n_jobs

    def _series(self, X: Any, reset: bool) -> list[Floats]:
        """Return the series in X. With `reset`, forget the shape of any earlier input."""
        is_column = getattr(X, "ndim", 0) == 1 and X.dtype == object
        if not isinstance(X, list | tuple) and not is_column:
            return list(validate_data(self, X, reset=reset, dtype=float, ensure_all_finite=False))
        if reset:
            self.__dict__.pop("n_features_in_", None)
            self.__dict__.pop("feature_names_in_", None)
        return [floats(one) for one in X]

    def fit(self, X: Any, y: object = None) -> Self:
        """Check X and return the transformer, which has nothing to learn."""
        self._series(X, reset=True)
        return self

    def transform(self, X: Any) -> Floats:
        """Return an array with a row of features for each series in X."""
        series = self._series(X, reset=False)
        table = np.empty((len(series), len(self.get_feature_names_out())))
        done, printed_at = 0, time.monotonic()
        for batch in batches(series):
            lengths = np.array([len(one) for one in batch], float)
            data = np.concatenate([lengths, *batch])
            _, rows = worker().call("features", data, first=len(batch), other=self.n_jobs or 1)
            table[done : done + len(batch)] = rows.view(np.float64).reshape(len(batch), -1)
            done += len(batch)
            if time.monotonic() - printed_at > PROGRESS_SECONDS:
                print(f"features: {done:,} of {len(series):,} series", file=sys.stderr)
                printed_at = time.monotonic()
        return table

    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> NDArray[np.object_]:
        """Return the names of the columns, which do not depend on the input's columns."""
        _, names = worker().call("names")
        return np.array(names.tobytes().decode().split(), object)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        tags.requires_fit = False
        return tags
