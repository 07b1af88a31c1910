"""The error for bad input."""


class InputError(ValueError):
    """Bad input: exit status 2. The message names the file, the key or row, and the mend."""

    def _render_traceback_(self) -> list[str]:
        """Return what Jupyter shows of this error: its message, with no traceback."""
        return str(self).splitlines()
