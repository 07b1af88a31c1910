"""A value typed on one line, after `-p` or in a table's cell."""

import re
from typing import Any

from taxas_tool.files.documents import parse_yaml


def flag_value(text: str, name: str) -> Any:
    """Read a value typed on one line: `[...]` is a list, `{...}` a mapping, and `null` or nothing is unset.

    A text that only starts with brackets, as `[Minuta] Contribuição` does, stays a text.
    """
    text = text.strip()
    only_starts_so = re.fullmatch(r"(?s)\[[^\[\]]*\]\s*\w.*", text)
    if (text.startswith(("[", "{")) and not only_starts_so) or text in ("", "null"):
        return parse_yaml(text, name)
    return text
