"""Collect a build's warnings, ours and the libraries', for `sphinx_log` to explain."""

from functools import partial
from logging import LogRecord, getLogger

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging

from taxas_tool.publish.extension.generated import context
from taxas_tool.publish.sphinx_log import OURS, BuildWarning

logger = logging.getLogger(__name__)


def refuse(message: str, place: nodes.Node | str | tuple[str, int] | None = None, text: str = "") -> None:
    """Fail the build, once all pages are written. `place` is a node, a page, or a page and its line.

    `text` is what the author wrote there, by which its line is found.
    """
    logger.warning(message, location=place, type=OURS, extra={"subject": text})


def warn(app: Sphinx, message: str, text: str = "", line: int = 0) -> None:
    """Tell the author of something that the page being read leaves out or changes, and let the build go on."""
    context(app).warnings.append(BuildWarning(OURS, message, f"{app.env.docname}:{line}", text))


def _collect(faults: list[BuildWarning], record: LogRecord) -> bool:
    """Keep a warning that is on its way to the log."""
    kind = ".".join(filter(None, [getattr(record, "type", ""), getattr(record, "subtype", "")]))
    message = LogRecord.getMessage(record)  # Sphinx's own method adds the place and the level
    subject = getattr(record, "subject", "")
    if isinstance(record.args, tuple) and record.args:
        subject = str(record.args[-1])
    faults.append(BuildWarning(kind, message, str(getattr(record, "location", "") or ""), subject))
    return True


def _watch_log(app: Sphinx, _: object) -> None:
    # Patch: Sphinx has no event for a warning. Its handler's own filters have dropped the suppressed ones, and have
    # turned each place into a path and a line.
    for handler in getLogger(logging.NAMESPACE).handlers:
        if isinstance(handler, logging.WarningStreamHandler):
            handler.addFilter(partial(_collect, context(app).faults))


def setup(app: Sphinx) -> None:
    app.connect("config-inited", _watch_log, priority=0)
