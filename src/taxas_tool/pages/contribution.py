"""What a contribution to a consultation says, in plain text: its outline, its sentences and each note's formula.

`taxas compare` and the page's calculator both write their document from this. Before the sections come the user's
title, the filing's lines, the subject, the summary, and the cautions that can change the answer.
"""

from functools import cache
from pathlib import Path
from typing import Any

from taxas.cases.catalog import BOOK, read_data
from taxas.files.documents import validate
from taxas.methods.fields import Model
from taxas_tool.files.documents import read_mapping

# The sections, in order. One with nothing to say is left out, and the signature block has no heading.
HEADINGS = {
    "request": "Pedido",
    "subject": "Cálculo de origem",
    "formula": "Fórmula",
    "results": "Resultados",
    "changes": "Alterações e justificativas",
    "inputs": "Parâmetros",
    "cautions": "Ressalvas",
}
# A `{name}` stands for a value. The summary's three figures are in bold.
SENTENCES = {
    "title": "{note}: efeito dos parâmetros propostos",
    "subject": "Assunto: {title}",
    "author": "Autoria: {author}",
    "consultation": "Consulta: {consultation}",
    "date": "Data: {date}",
    "summary": (
        "O resultado em exame é “{result}”: ele vale {before} na referência e {after} na proposta, uma variação de "
        "{change}"
    ),
    "other_results": "Entre os demais resultados principais, {moves}.",
    "moves": "“{result}” passa de {before} para {after}",
    "stays": "“{result}” fica em {before}",
    "valued_at": "Os valores presentes são de 31 de dezembro de {after}.",
    "valued_apart": (
        "Os valores presentes são de 31 de dezembro de {before}, na referência, e de {after}, na proposta: parte da "
        "variação vem da mudança de data."
    ),
    "reference": "A referência usa {values}.",
    "named_reference": "A referência, “{name}”, usa {values}.",
    "given_values": "valores informados pelo autor",
    "estimated_values": "estimativas não oficiais para {month}",
    "mixed_values": "valores informados pelo autor e estimativas não oficiais para {month}",
    "estimated_proposal": "Há na proposta estimativas para {month}, que devem ser lidas com as suas ressalvas.",
    "no_change": "A proposta não altera nenhum parâmetro.",
    "one_change": "A proposta altera um parâmetro.",
    "many_changes": "A proposta altera {count} parâmetros.",
    "unofficial": "Os resultados da proposta são um cálculo do autor, e não valores oficiais.",
    "attention": "Atenção: pode mudar o resultado",
    "legend": "Em que:",
    "shares": (
        "O efeito de uma alteração depende de quais outras já foram feitas. Por isso, a parcela de cada uma é a média "
        "do seu efeito em todas as ordens possíveis (valor de Shapley). As parcelas somam a variação total, salvo "
        "arredondamento."
    ),
    "sampled_shares": (
        "O efeito de uma alteração depende de quais outras já foram feitas. Por isso, a parcela de cada uma é a média "
        "do seu efeito em uma amostra fixa de {orders} ordens (valor de Shapley). As parcelas somam a variação total, "
        "salvo arredondamento."
    ),
    "joint_shares": "Parâmetros que só são válidos em conjunto mudam juntos e têm uma só parcela.",
    "reason": "Justificativa: {reason}",
    "source": "Fonte: {source}",
    "unexplained": "Sem justificativa nem fonte informadas.",
    "inferred": "† Depende de parâmetro implícito ou calibrado, que o documento original não imprime.",
    "in_reference": "Na referência: {caution}",
    "in_proposal": "Na proposta: {caution}",
    "in_both": "Nos dois cálculos: {caution}",
    "joined_share": "incluída na anterior",
    "as_in_reference": "igual ao da referência",
    "illustrative": "São ilustrativos, e não dados reais, os valores de {labels}.",
    "reversal": (
        "A decisão se inverte: pelo critério da TIR, o projeto {before} na referência e {after} na proposta. Na "
        "referência, {rates_before}; na proposta, {rates_after}."
    ),
    "invest": "é atrativo",
    "reject": "não é atrativo",
    "irr_against_cost": "a TIR do acionista é de {irr}, para um custo do capital próprio de {cost}",
    "place_and_date": "Local e data",
    "signature": "Assinatura",
}
COLUMNS = {
    "results": ["Resultado", "Referência", "Proposta", "Variação"],
    "changes": ["Alteração", "Referência", "Proposta", "Parcela"],
    "inputs": ["Parâmetro", "Referência", "Proposta", "Origem na proposta"],
}


class MethodWording(Model):
    """A note's entry in `formulas.yml`."""

    subject: str  # which document is recalculated
    formula: list[str]
    legend: dict[str, str]
    closing: str = ""  # what the formula alone does not say


@cache
def formula_of(slug: str) -> MethodWording:
    """Return what a contribution says of a note's method."""
    path = Path(__file__).with_name("formulas.yml")
    return validate(MethodWording, read_mapping(path)[slug], path)


@cache
def official_reference(slug: str) -> str:
    """Return the ABNT reference of the document that a note follows, or nothing where it follows none."""
    from pybtex.database import parse_file  # slow to import, and the sentences alone do not need it

    from taxas_tool.pages.references import format_reference

    key = read_data(slug).citation
    if not key:
        return ""
    library = parse_file(BOOK / "notes" / "references.bib", "bibtex", encoding="utf-8")
    return str(format_reference(library.entries[key]))


def wording(slug: str) -> dict[str, Any]:
    """Return all that a note's contribution says, as plain data for the page."""
    return {
        "note": read_data(slug).title,
        "headings": HEADINGS,
        "sentences": SENTENCES,
        "columns": COLUMNS,
        "official": official_reference(slug),
        **formula_of(slug).model_dump(),
    }
