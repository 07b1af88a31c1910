"""The ways in which a command fails, other than by bad input, and how it warns."""

from taxas.language import tr


class BuildError(RuntimeError):
    """A notebook, a page or a PDF failed: exit status 1. The message names the cell or page."""


class VerifyError(RuntimeError):
    """`verify` itself failed, which is no verdict on the file: exit status 3."""


def as_warning(message: object) -> str:
    """Return a message as the terminal's line for a warning."""
    return tr("Warning: {message}", message=message)
