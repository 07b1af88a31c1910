"""Notice a table that says that it is in current prices."""

import re

from taxas.language import bilingual
from taxas.notation.words import fold
from taxas_tool.files.tables import Table
from taxas_tool.files.tables.cells import quoted

# These match folded texts.
_MONEY = r"precos?|valor(es)?|moeda|reais|r|brl|mil|mi|mm|bi|milhoes|bilhoes|termos"
_CURRENT = re.compile(
    rf"\b(nomina(l|is)|({_MONEY}) correntes?|current (prices|reais|brl)|com inflacao|inflacionad[oa]s?)\b"
)
_OF_SOMETHING_ELSE = re.compile(
    r"\b(nao|not|nunca|taxas?|juros?|tir|irr|wacc|selic|cdi|(de|do) (capital|divida|desconto)|capacidade|potencia)"
    r"( \w{1,5})? nomina(l|is)\b|\bnominal (interest|rate|irr|wacc)\b"
)
_DEFLATED = re.compile(r"\b(deflacionad[oa]s?|deflated)\b")


def _says_current_prices(written: str) -> bool:
    words = fold(written[:1000])
    return bool(_CURRENT.search(_OF_SOMETHING_ELSE.sub(" ", words))) and not _DEFLATED.search(words)


def caution_current_prices(table: Table, inflation: str) -> None:
    """Note the first title, note, heading or sheet's name that says so. The parameter `inflation` settles it."""
    for written in (*table.titles, *table.header, table.grid.sheet or ""):
        if _says_current_prices(written):
            finding = bilingual(
                "{text} says that the amounts are nominal, but they were taken as real, which can change the result",
                text=quoted(written),
            )
            mend = bilingual("set {name} to the yearly inflation in them, or to 0 if there is none", name=inflation)
            table.caution(finding, mend, decisive=True, unless=inflation)
            return
