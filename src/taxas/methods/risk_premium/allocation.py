"""A risk's allocation as a contract words it, read as the share that the concessionaire bears."""

import re

from taxas.language import tr
from taxas.notation.words import fold

_CONCESSIONAIRE = (
    *("concessionaria", "concessionario", "privado", "privada", "parceiro privado", "setor privado", "spe"),
    *("arrendataria", "arrendatario", "contratada", "contratado", "concessionaire", "private"),
)
_GOVERNMENT = (
    *("poder concedente", "concedente", "publico", "publica", "poder publico", "parceiro publico", "setor publico"),
    *("contratante", "governo", "uniao", "estado", "municipio", "government", "grantor", "public"),
)
_SHARED = ("compartilhado", "compartilhada", "ambos", "ambas", "shared")
_PERCENTAGE = re.compile(r"\d+(?:[.,]\d+)?\s*%")


def retained_share(written: str) -> str:
    """Return the concessionaire's share as a percentage, from words such as `Compartilhado (40%)`.

    A text with no word is returned as it is. A number beside the government's name is refused, since it could be
    either party's share.
    """
    percentages = _PERCENTAGE.findall(written)
    words = fold(_PERCENTAGE.sub(" ", written))
    if not re.search("[a-z]{2}", words):
        return written
    if not percentages and words in _CONCESSIONAIRE:
        return "100%"
    if not percentages and words in _GOVERNMENT:
        return "0%"
    party = words
    for word in _SHARED:
        party = party.removeprefix(word).strip()
    if len(percentages) == 1 and party in ("", *_CONCESSIONAIRE):
        return str(percentages[0])
    raise ValueError(
        tr(
            "'{written:.40}' does not say how much of the risk the concessionaire bears; write Concessionária, "
            "Poder concedente, or the concessionaire's share, like 50% or Compartilhado (50%)",
            written=written,
        )
    )
