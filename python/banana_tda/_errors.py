"""The exception and the warning that the package raises."""

import inspect
import warnings


class BananaError(RuntimeError):
    """The command gave no result, or the worker process has ended."""


class BananaWarning(UserWarning):
    """The result for an input may be wrong, or an input failed while others did not."""


def warn(text: str) -> None:
    """Raise a BananaWarning at the line that has called into this package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(text, BananaWarning, stacklevel=level)
