"""A case's inputs and results, as the terminal shows them."""

from typing import TYPE_CHECKING

from taxas.language import Bilingual, language, tr, tr_plural
from taxas_tool.cli.shared import tell, warn

if TYPE_CHECKING:
    from taxas.cases.case import Case
    from taxas.methods.fields import Spec


def labelled(name: str, label: str) -> Bilingual:
    """Name a parameter or a result. Its name is English, so in Portuguese the book's label comes first."""
    return Bilingual(name, f"{label} ({name})")


def in_users_notation(number: str) -> str:
    """Give a written number a decimal comma, in Portuguese. The minus stays a hyphen, which Excel reads."""
    from taxas.notation.brazilian import respell

    return respell(number, minus="-") if language() == "pt" else number


def spell(value: float | None, spec: "Spec") -> str:
    """Write a result. One that rounds to zero has no sign."""
    if value is None:
        return tr("undefined")
    if spec.kind == "money":
        return in_users_notation(f"{value:z.2f}")
    if spec.kind == "number":
        return in_users_notation(f"{value:z.4f}")
    return in_users_notation(f"{value:z.4%}")


def _is_table(value: object, spec: "Spec") -> bool:
    return isinstance(value, list) and (spec.kind == "group" or not value)


def _spell_input(value: object, spec: "Spec") -> str:
    """Write a parameter's value, as it was understood."""
    separator = "; " if language() == "pt" else ", "  # in Portuguese, the comma is the decimal mark
    if value is None:
        return tr("unset")
    if isinstance(value, dict):
        years = separator.join(f"{year}: {_spell_input(item, spec)}" for year, item in value.items())
        return "{" + years + "}"
    if isinstance(value, list):
        if _is_table(value, spec):
            return tr_plural("a table of {count} row", "a table of {count} rows", len(value))
        items = separator.join(_spell_input(item, spec) for item in value)
        return f"[{items}]"
    if isinstance(value, int | float):
        return in_users_notation(spec.spell(value).english)
    return str(Bilingual(str(value), dict(spec.choices).get(str(value), str(value))))


def _change(case: "Case", path: str) -> str:
    """Say what a changed parameter is now, and what it was."""
    from taxas.methods.fields import pick

    leaf = case.note.leaves[path]
    now = f"{labelled(path, leaf.label)} = {_spell_input(case.changed[path], leaf.spec)}"
    if table := case.derived.get(path):
        return tr("{change}, as in {table}", change=now, table=table)
    default = pick(case.note.defaults, path)
    before = _spell_input(default, leaf.spec)
    if _is_table(default, leaf.spec) and before == _spell_input(case.changed[path], leaf.spec):
        before = tr("as many rows, with other values")
    if case.note.published(path).origin == "printed":
        return tr("{change} (published: {before})", change=now, before=before)
    return tr("{change} (default: {before})", change=now, before=before)


def announce(case: "Case", where: str = "") -> None:
    """Show each changed value as it was read, since a shell can rewrite `1,05` or drop a `%`; and the cautions.

    A caution that can change the answer is the first thing said. `where` tells one case of a command from another.
    """
    warn(caution for caution in case.cautions if caution.decisive)
    for path in case.reported_changes:
        if where:
            tell(tr("Changed in {where}: {change}", where=where, change=_change(case, path)))
        else:
            tell(tr("Changed: {change}", change=_change(case, path)))
    if without_effect := [path for path in case.changed if path in case.unused]:
        tell(tr("No effect with the other values given: {names}", names=", ".join(without_effect)))
    warn(caution for caution in case.cautions if not caution.decisive)
