"""The one exception that bad input raises."""


class InputError(ValueError):
    """Input that cannot be used; a `ValueError`. The message names the file, row and key, and the cause."""


class JaxcalWarning(UserWarning):
    """A call from Python gives each of its `summary["warnings"]` as one of these too."""
