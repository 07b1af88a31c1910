"""Say in Portuguese where a parameter's value came from."""

from taxas.cases.case import Case
from taxas.cases.origins import Origin
from taxas.methods.fields import holder, specs
from taxas.notation.brazilian import month_name

PUBLISHED = {
    "printed": "impresso",
    "implied": "implícito",
    "calibrated": "calibrado",
    "illustrative": "ilustrativo",
    "optional": "opcional",
}


def holder_of(case: Case, path: str) -> str:
    """Return the path that holds a parameter's origin: its own, or else that of the nearest group that has one."""
    group = path
    while group and group not in case.origins:
        group = group.rpartition(".")[0]
    return group or path


def origin_of(case: Case, path: str) -> Origin:
    """Return the origin stated for a path, or for the nearest group that holds it."""
    return case.origins.get(holder_of(case, path), Origin())


def label_of(case: Case, path: str) -> str:
    """Return the label of a parameter, or of a group of them."""
    if path in case.note.leaves:
        return case.note.leaves[path].label
    model, name = holder(case.note.model, path)
    return specs(model)[name].label


def untouched(case: Case, *origins: str) -> list[str]:
    """Return the parameters of those origins that a case uses at their reference values."""
    paths = (path for path in case.note.leaves if path not in case.changed and path not in case.replaced)
    return [path for path in paths if case.note.published(path).origin in origins]


def inferred(case: Case) -> list[str]:
    """Return `implícito` and `calibrado`, where a case uses values that the book deduced from printed results."""
    words = []
    if any(not case.note.published(path).exact for path in untouched(case, "implied")):  # not a mere sum
        words.append(PUBLISHED["implied"])
    if untouched(case, "calibrated"):
        words.append(PUBLISHED["calibrated"])
    return words


def describe(case: Case, path: str) -> str:
    """Return the origin of a parameter as plain text."""
    origin = origin_of(case, path)
    published = case.note.published(path)
    if path in case.replaced:
        return "sem efeito: valem os fluxos informados"
    if origin.kind == "estimated":
        return f"estimado para {month_name(origin.as_of)}"
    if path in case.derived:
        return "calculado a partir do fluxo informado"
    if path in case.changed:
        return "informado pelo usuário"
    text = f"{PUBLISHED[published.origin]}: {published.where}"
    if origin.kind == "kept" and not published.dated:
        return f"não estimado ({text})"
    if origin.kind == "kept":
        return f"não estimado, mantido o valor de {month_name(published.date)} ({text})"
    return text
