"""Where a value came from: the `origins` key of a parameter file."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, PlainSerializer

from taxas.methods.fields import Caution, Model, Spec, Text
from taxas.notation import values


def _stored(caution: Caution) -> tuple[str | bool, ...]:
    """Store a caution as [English, Portuguese], which verification codes hash, and its other fields only if set."""
    if caution.unless:
        return (caution.english, caution.portuguese, caution.decisive, caution.unless)
    return (caution.english, caution.portuguese, True) if caution.decisive else (caution.english, caution.portuguese)


def _restored(stored: object) -> object:
    """Name the items of a stored caution. Anything else is left for validation to refuse."""
    names = ("english", "portuguese", "decisive", "unless")
    if isinstance(stored, list | tuple) and len(stored) <= len(names):
        return dict(zip(names, stored, strict=False))
    return stored


StoredCaution = Annotated[Caution, BeforeValidator(_restored), PlainSerializer(_stored)]


class Evidence(Model):
    """One file behind an estimate."""

    file: Text
    sha256: Text
    window: Text
    observations: Annotated[int, Spec("Observações", "count", 0)]
    publisher: Text = ""  # of the series, in a few words and with no address: the body of a document prints it


class Alternative(Model):
    """Another value that an estimate could defensibly take. The rate that it gives is shown beside the rate."""

    name: Text  # as it follows "com", like "o beta corrigido pelo caixa"
    value: float


class Origin(Model):
    """The origin of one parameter. Its texts are printed in the document, so they are in Portuguese.

    `estimated` holds only while the parameter still equals `value`, and `kept` while it is the published one:
    a value edited afterwards counts as given by the user.
    """

    kind: Literal["user", "estimated", "kept"] = "user"
    value: Any = None
    as_of: Text = ""
    formula: Text = ""
    evidence: tuple[Evidence, ...] = ()
    remarks: tuple[Text, ...] = ()
    warnings: tuple[StoredCaution, ...] = ()  # cautions about the file that the value came from
    substitute: Text = ""  # the series that stood in for the document's
    coverage: float = 1  # the least share of its window's days that a series with accepted gaps holds
    alternative: Alternative | None = None
    fictitious: bool = False  # estimated from made-up series
    reason: Annotated[str, BeforeValidator(values.paragraphs)] = ""
    source: Text = ""
