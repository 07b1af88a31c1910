"""Who files a document, where and when: the `filing` key of a parameter file."""

import datetime
import re
from collections.abc import Iterable, Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from taxas.cases.layers import Layer, filing_entries
from taxas.cases.names import FILING_KEYS
from taxas.files.documents import validate
from taxas.files.faults import unknown_name
from taxas.language import tr
from taxas.methods.fields import Model, Text
from taxas.notation import values
from taxas.notation.dates import read_date
from taxas.notation.words import fold


def _as_iso_date(value: object) -> str:
    """Rewrite `18/12/2026` or `18 de dezembro de 2026` as `2026-12-18`, refusing a date in none of these forms."""
    text = str(value).strip()
    is_in_words = re.fullmatch(r"\d\d?o? de [a-z]+ de \d{4}", fold(text))
    in_words = read_date(text) if is_in_words else None
    if in_words:
        text = in_words.isoformat()
    if found := re.fullmatch(r"(\d\d?)/(\d\d?)/(\d{4})", text):
        day, month, year = found.groups()
        text = f"{year}-{month:0>2}-{day:0>2}"
    if not re.fullmatch(r"(19|2\d)\d\d-\d\d-\d\d", text):
        raise ValueError(tr("write the date as 2026-12-18 or 18/12/2026, not '{text:.40}'", text=text))
    return text


Line = Annotated[Text, Field(max_length=300)]


class Filing(Model):
    """What the user says of a document, for its cover and its reference."""

    author: Line = ""
    title: Line = ""
    consultation: Line = ""
    date: Annotated[datetime.date, BeforeValidator(_as_iso_date)] | None = None
    request: Annotated[str, Field(max_length=4000), BeforeValidator(values.paragraphs)] = ""  # what is asked for
    reference: Line = ""  # a name for the values that a comparison starts from, such as an edital's


FILING_LABELS = {
    "title": "Título do documento",
    "author": "Autoria",
    "consultation": "Consulta ou audiência pública",
    "date": "Data, como 18/12/2026",
    "reference": "Nome dos valores de referência de uma comparação, como os de um edital",
    "request": "Pedido",
}


def filing_of(layers: Iterable[Layer]) -> Filing | None:
    """Return what the layers say under `filing`, or as `filing.author` and so on. A later layer wins, key by key."""
    found: dict[str, Any] = {}
    for layer in layers:
        if not isinstance(layer.values.get("filing") or {}, Mapping):
            problem = tr("give entries for any of {names}", names=", ".join(Filing.model_fields))
            raise layer.place.at("filing").error("filing", problem)
        entries = {key: (value, place) for key, value, place in filing_entries(layer)}
        for key, (value, place) in entries.items():
            if value in (None, ""):
                continue
            if key not in Filing.model_fields:
                meant = FILING_KEYS.get(fold(str(key)), str(key))
                raise place.error("filing", str(key), unknown_name(meant, Filing.model_fields))
            found |= validate(Filing, {key: value}, place, "filing").model_dump(exclude_unset=True)
    return Filing(**found) if found else None
