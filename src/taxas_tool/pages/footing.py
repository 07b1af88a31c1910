"""What a note's own values rest on, in the words of a comparison and of the calculator."""

from taxas.cases.case import Case
from taxas.display.origins import inferred
from taxas.notation.words import listing


def is_example(case: Case) -> bool:
    """Tell whether a note's own values are only an example, since its document prints none of its inputs."""
    return not any(entry.origin == "printed" for entry in case.note.data.inputs.values())


def footing(case: Case) -> str:
    """Say in a few words what the values that the user did not give rest on."""
    if is_example(case):
        return "dados ilustrativos"
    plurals = [f"{word}s" for word in inferred(case)]
    return "parâmetros " + listing(["publicados", *plurals])
