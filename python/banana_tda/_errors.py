class BananaError(RuntimeError):
    """The command gave no result, or the worker process has ended."""


class BananaWarning(UserWarning):
    """A doubt about an input, or an input that failed while others did not."""
