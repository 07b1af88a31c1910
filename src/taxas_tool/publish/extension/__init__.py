"""The book's Sphinx extension, named in `_config.yml`.

Where a library has no public hook, a comment that starts with "Patch:" says so, and `test_sphinx_patches.py` fails when
the library changes what the patch leans on.
"""

from typing import Any

from sphinx.application import Sphinx

from taxas_tool.publish.extension import (
    abnt,
    annex,
    bibliography,
    calculator,
    faults,
    formulas,
    generated,
    html_input,
    incremental,
    lost_text,
    markup,
    numbering,
    request,
    theme,
    typst_writer,
)


def setup(app: Sphinx) -> dict[str, Any]:
    """Register each part of the extension."""
    parts = (
        abnt,
        annex,
        bibliography,
        calculator,
        faults,
        formulas,
        generated,
        html_input,
        incremental,
        lost_text,
        markup,
        numbering,
        request,
        theme,
        typst_writer,
    )
    for part in parts:
        part.setup(app)
    return {"parallel_read_safe": False}
