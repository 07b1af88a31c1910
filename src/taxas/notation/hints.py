"""Names as a message offers them: whole, and quoted so that YAML reads them back."""

from collections.abc import Iterable
from difflib import get_close_matches

from taxas.language import tr

_MOST_LISTED = 20


def one_line(name: str) -> str:
    """Return a name with single spaces and no line ends, as it is offered and as it is looked up."""
    return " ".join(name.split())


def _yaml_quoted(name: str) -> str:
    """Return a name in single quotes, inside which YAML doubles an apostrophe."""
    doubled = one_line(name).replace("'", "''")
    return f"'{doubled}'"


def listed(names: Iterable[str]) -> str:
    """List some names. A long list loses its last names, and never part of one."""
    distinct = list(dict.fromkeys(names))
    shown = [_yaml_quoted(name) for name in distinct[:_MOST_LISTED]]
    if len(distinct) > _MOST_LISTED:
        shown.append("...")
    return ", ".join(shown)


def suggest(unknown: str, names: Iterable[str]) -> str:
    """Return a sentence that offers the nearest of some names, or all of them; nothing if there is none."""
    choices = [name for name in names if name.strip()]
    by_lower_case = {name.lower(): name for name in choices}
    if close := get_close_matches(unknown.lower(), by_lower_case, n=1):
        return tr("Did you mean {name}?", name=_yaml_quoted(by_lower_case[close[0]]))
    return tr("Choose from: {names}.", names=listed(choices)) if choices else ""
