"""The rows of the subsidy's tables, with the headings and the words that an analyst writes in them."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Annotated, Self

from pydantic import field_validator, model_validator

from taxas.language import Bilingual, tr
from taxas.methods.fields import Model, Spec
from taxas.methods.rules import suggest_choice
from taxas.notation import values

MAX_YEARS = 100
LARGEST_USUAL = 2e6  # R$ million: about four times all that BNDES owed the Treasury in 2015
USUAL_RATES = (-0.02, 0.25)
USUAL_DOLLAR = (-0.3, 0.6)

INDEXES = {"tjlp": "TJLP", "selic": "Selic", "ipca": "IPCA", "usd": "Dólar", "fixed": "Prefixado", "tlp": "TLP"}
SYSTEMS = {"sac": "SAC", "price": "Price", "bullet": "Bullet"}
PAYMENT_MONTHS = {1: "Mensal", 3: "Trimestral", 6: "Semestral", 12: "Anual"}
# Patterns of the other words that analysts use for each choice, as `_squeeze` leaves them.
_OTHER_INDEXES = {"usd": "dollar|us\\$|cambio|cambial", "fixed": "pre|prefixada|(taxa)?fixa|fixo"}
_OTHER_SYSTEMS = {
    "sac": "(amortizacao)?constante",
    "price": "tabelaprice|(sistema)?frances",
    "bullet": "(parcela|pagamento)?unic[ao]|(no)?vencimento|(sistema)?americano",
}
_OTHER_MONTHS = {"1": "monthly", "3": "quarterly", "6": "semiannual|halfyearly", "12": "annual|yearly"}
_AFTER_THE_MONTHS = re.compile(r"(?<=\d)([.,]0{1,2})?( ?(m[eê]s|meses|months?))?$", re.IGNORECASE)  # in `6,0 meses`


def _squeeze(text: str) -> str:
    """Drop case, accents, spaces and hyphens: `Pré-fixado` becomes `prefixado`. Unlike `fold`, it keeps `US$` whole."""
    decomposed = unicodedata.normalize("NFD", text.lower())
    return re.sub(r"[\s\-\u0300-\u036f]", "", decomposed)


def _choice_named(text: str, labels: Mapping[str, str], others: Mapping[str, str]) -> str | None:
    """Return the choice that a text names by its key, its label or a pattern of `others`; None if it names none."""
    word = _squeeze(text)
    for key, label in labels.items():
        if word in (key, _squeeze(label)):
            return key
        if key in others and re.fullmatch(others[key], word):
            return key
    return None


def _amount(label: str, *aliases: str) -> Spec:
    """Declare a column of amounts, with its other headings."""
    return Spec(label, "money", 0, 1e12, usual=(0, LARGEST_USUAL), aliases=aliases)


def _rate(label: str, *aliases: str) -> Spec:
    """Declare a column of yearly rates, with its other headings."""
    return Spec(label, "rate", -0.5, 1, aliases=aliases)


class Contract(Model):
    """A loan from the Treasury to BNDES."""

    name: Annotated[str, Spec("Contrato", "text", aliases=("nome", "contract"))]
    amount: Annotated[float, _amount("Valor", "saldo", "montante", "saldo devedor")]
    start: Annotated[str, Spec("Início", "month", aliases=("mês de início", "data"))]
    index: Annotated[str, Spec("Indexador", "text", aliases=("índice",), choices=tuple(INDEXES.items()))]
    spread: Annotated[float, Spec("Spread", "rate", -0.5, 1, usual=(-0.05, 0.25), aliases=("taxa", "juros", "margem"))]
    grace_months: Annotated[int, Spec("Carência", "count", 0, 12 * MAX_YEARS, measure="meses")]
    term_months: Annotated[int, Spec("Prazo", "count", 1, 12 * MAX_YEARS, measure="meses", aliases=("prazo total",))]
    capitalized_share: Annotated[float, Spec("Juros capitalizados", "share", 0, 1, aliases=("capitalização",))] = 0
    amortization: Annotated[
        str, Spec("Sistema de amortização", "text", aliases=("amortização", "sistema"), choices=tuple(SYSTEMS.items()))
    ] = "sac"
    payment_months: Annotated[  # a text, so that a column may say "Semestral"
        int,
        Spec(
            "Periodicidade",
            "text",
            measure="meses",
            aliases=("periodicidade dos juros", "periodicidade dos pagamentos", "meses entre pagamentos", "frequência"),
        ),
    ] = 1
    index_cap: Annotated[
        float | None,
        Spec("Teto do indexador", "rate", 0, 1, aliases=("teto", "teto TJLP", "teto da TJLP", "limite da TJLP")),
    ] = None
    real_rate: Annotated[
        float | None, _rate("Taxa real da TLP", "taxa real", "juro real", "juro real da TLP", "TLP-Pré")
    ] = None

    @field_validator("index")
    @classmethod
    def _read_index(cls, text: str) -> str:
        if index := _choice_named(text, INDEXES, _OTHER_INDEXES):
            return index
        raise ValueError(tr("unknown index '{text}'. {hint}", text=text, hint=suggest_choice(text, INDEXES)))

    @field_validator("amortization")
    @classmethod
    def _read_system(cls, text: str) -> str:
        if system := _choice_named(text, SYSTEMS, _OTHER_SYSTEMS):
            return system
        raise ValueError(tr("unknown amortization '{text}'. {hint}", text=text, hint=suggest_choice(text, SYSTEMS)))

    @field_validator("payment_months", mode="before")
    @classmethod
    def _read_interval(cls, given: object) -> str:
        """Return the months between payments, from `6`, `6 meses` or `Semestral`."""
        text = _AFTER_THE_MONTHS.sub("", values.text(given))
        labels = {str(months): label for months, label in PAYMENT_MONTHS.items()}
        if interval := _choice_named(text, labels, _OTHER_MONTHS):
            return interval
        raise ValueError(
            tr(
                "unknown interval '{text:.40}'; write 1, 3, 6 or 12 months, or Mensal, Trimestral, Semestral or Anual",
                text=text,
            )
        )

    @model_validator(mode="after")
    def _check_terms_agree(self) -> Self:
        is_all_grace_bullet = self.amortization == "bullet" and self.grace_months == self.term_months
        if self.grace_months >= self.term_months and not is_all_grace_bullet:
            raise ValueError(
                tr(
                    "term_months includes the grace, so it must be greater than grace_months; "
                    "the two may be equal only with amortization 'bullet'"
                )
            )
        if self.index == "tlp" and self.real_rate is None:
            raise ValueError(
                tr(
                    "the TLP is the IPCA plus a real rate fixed at signing; give that rate as real_rate "
                    "(a column 'Taxa real da TLP'), beside the spread"
                )
            )
        if self.index != "tlp" and self.real_rate:
            raise ValueError(
                tr(
                    "real_rate is for the TLP alone; on {index}, leave it blank and use the spread",
                    index=Bilingual(self.index, INDEXES[self.index]),
                )
            )
        return self


class Prepayment(Model):
    """An amount that BNDES repays ahead of a contract's schedule."""

    month: Annotated[str, Spec("Mês", "month", aliases=("data", "date"))]
    contract: Annotated[str, Spec("Contrato", "text", aliases=("nome",))]
    amount: Annotated[float, _amount("Valor", "montante", "valor antecipado", "antecipação", "devolução")]


class OutlookYear(Model):
    """A year of the grade de parâmetros. A rate left blank follows the premises from the year before."""

    year: Annotated[int, Spec("Ano", "year", 1900, 2300, aliases=("exercício",))]
    selic: Annotated[float | None, _rate("Selic", "taxa Selic", "Selic média")] = None
    ipca: Annotated[float | None, _rate("IPCA", "inflação", "IPCA acumulado")] = None
    tjlp: Annotated[float | None, _rate("TJLP")] = None
    usd: Annotated[float | None, _rate("Variação do dólar", "dólar", "variação cambial")] = None
    opportunity_cost: Annotated[
        float | None, _rate("Custo de oportunidade", "custo", "custo de emissão", "custo médio de emissão")
    ] = None


class Flow(Model):
    """A month of one contract, in the user's own projection."""

    month: Annotated[str, Spec("Mês", "month", aliases=("data", "date"))]
    contract: Annotated[str, Spec("Contrato", "text")]
    amortization: Annotated[float, _amount("Amortização")]
    interest_paid: Annotated[float, _amount("Juros pagos", "juros")]
    additions: Annotated[float, _amount("Ampliações", "ampliação", "liberações")]
    balance: Annotated[float, _amount("Saldo devedor", "saldo")]

    @property
    def is_owing(self) -> bool:
        """Whether the month ends with a balance, beyond a rounding error."""
        return self.balance > 1e-6
