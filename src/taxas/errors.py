"""The error for bad input."""


class InputError(ValueError):
    """Bad input: exit status 2. The message names the file, the key or row, and the mend."""
