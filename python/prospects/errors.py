"""The error that a user can act on."""


class InputError(ValueError):
    """Bad input. The message names the file, row or location, and the cause."""
