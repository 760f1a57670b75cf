"""The exception and the warning that the package raises."""


class BananaError(RuntimeError):
    """The command gave no result, or the worker process has ended."""


class BananaWarning(UserWarning):
    """The result for an input may be wrong, or an input failed while others did not."""
