"""What the user gives: a project or its yearly flow, a risk matrix, and the CAPM's inputs."""

import math
from collections.abc import Iterable
from decimal import Decimal
from typing import Annotated, Self

from pydantic import field_validator, model_validator

from taxas.language import Bilingual, tr
from taxas.methods.fields import Model, Spec, rate, share
from taxas.methods.risk_premium import allocation, headings
from taxas.methods.rules import check_row_count, consecutive_years, first_repeated, spell_years, suggest_choice
from taxas.notation.words import fold

# What the user's own `cash_flows` stand in for.
REPLACES = {
    "cash_flows": (
        "annual_revenue",
        "concession_years",
        "capex",
        "interest_rate",
        "grace_years",
        "amortization_years",
        "operating_cost_share",
        "tax_rate",
        "depreciation_years",
    )
}

# The lines that a risk can hit: the name in the book, then the other words that analysts use for each.
_LINES = {
    "operating_cash_flow": ("Fluxo operacional", "fluxo de caixa operacional", "fluxo de caixa", "fluxo", "fco"),
    "revenue": ("Receita", "receitas", "receita líquida", "receita operacional", "revenues"),
    "operating_costs": ("Custo operacional", "custos operacionais", "custo", "custos", "opex", "o&m", "costs"),
    "investment": ("Investimento", "investimentos", "capex"),
}
BASES = {base: words[0] for base, words in _LINES.items()}  # each line, with its name in the book
MOST_DEBT = 0.99  # with no equity, the levered beta would be infinite
OUTFLOWS = ("operating_costs", "investment")
_BASE_BY_WORD = {fold(word): base for base, words in _LINES.items() for word in (base, *words)}


def _large_as_percentage(value: object) -> object:
    """Rewrite a float beyond ±1 as a percentage: 5.0 becomes `500%`.

    Elsewhere such a number is refused as a forgotten percent sign. An IRR or an overrun can exceed 100%, though, and
    500% is stored as 5.0, which must read back.
    """
    if isinstance(value, float) and 1 < abs(value) < math.inf:
        percent = Decimal(str(value)).scaleb(2)  # times 100, exactly
        return f"{percent:f}%"
    return value


class Risk(Model):
    """A row of the risk matrix: with probability P, a share X of one line is lost, in some years or in all."""

    name: Annotated[str, Spec("Risco", "text", aliases=("risk", "nome", "tipo de risco"))]
    probability: Annotated[float, Spec("Probabilidade", "share", 0, 1, aliases=("prob",))]
    impact: Annotated[float, Spec("Impacto", "share", -5, 5, aliases=("impacto no fluxo de caixa", "perda", "loss"))]
    applies_to: Annotated[
        str,
        Spec(
            "Incide sobre",
            "text",
            aliases=("incidência", "base de incidência", "aplica-se a", "afeta"),
            loose_aliases=("base", "linha", "linha afetada", "incide em"),
            choices=tuple(BASES.items()),
        ),
    ] = "operating_cash_flow"
    first_year: Annotated[int | None, headings.FIRST_YEAR] = None
    last_year: Annotated[int | None, headings.LAST_YEAR] = None
    retained_share: Annotated[float, headings.RETAINED_SHARE] = 1.0

    @field_validator("impact", mode="before")
    @classmethod
    def _read_overrun(cls, written: object) -> object:
        return _large_as_percentage(written)

    @field_validator("retained_share", mode="before")
    @classmethod
    def _read_allocation(cls, written: object) -> object:
        return allocation.retained_share(written) if isinstance(written, str) else written

    @field_validator("applies_to")
    @classmethod
    def _read_base(cls, written: str) -> str:
        """Return the line that an analyst's word names."""
        base = _BASE_BY_WORD.get(fold(written))
        if base is None:
            raise ValueError(
                tr("a risk cannot apply to '{written}'. {hint}", written=written, hint=suggest_choice(written, BASES))
            )
        return base

    @model_validator(mode="after")
    def _check_years_in_order(self) -> Self:
        if self.first_year is not None and self.last_year is not None and self.first_year > self.last_year:
            raise ValueError(
                tr(
                    "first_year {first} is after last_year {last}; swap them",
                    first=self.first_year,
                    last=self.last_year,
                )
            )
        return self

    @model_validator(mode="after")
    def _check_only_outflows_overrun(self) -> Self:
        if abs(self.impact) > 1 and self.applies_to not in OUTFLOWS:
            raise ValueError(
                tr(
                    "an impact of {impact:.0%} would take more than the whole of {line}; only an overrun of "
                    "investment or operating_costs can exceed 100%",
                    impact=abs(self.impact),
                    line=Bilingual(self.applies_to, BASES[self.applies_to]),
                )
            )
        return self

    @property
    def loss(self) -> float:
        """The concessionaire's expected loss, P · X · its share. An impact is a loss whichever its sign."""
        return self.probability * abs(self.impact) * self.retained_share

    def reach(self, years: range) -> range:
        """Return those of a flow's years that this risk can hit."""
        first = years[0] if self.first_year is None else max(self.first_year, years[0])
        last = years[-1] if self.last_year is None else min(self.last_year, years[-1])
        return range(first, last + 1)


class CashFlow(Model):
    """A year of the user's own flow."""

    year: Annotated[int, headings.YEAR]
    investment: Annotated[float, headings.INVESTMENT]
    equity: Annotated[float | None, headings.EQUITY] = None
    operating_cash_flow: Annotated[float, headings.OPERATING_CASH_FLOW]
    debt_service: Annotated[float, headings.DEBT_SERVICE]
    debt_drawn: Annotated[float | None, headings.DEBT_DRAWN] = None
    revenue: Annotated[float | None, headings.REVENUE] = None
    operating_costs: Annotated[float | None, headings.OPERATING_COSTS] = None
    concession_fee: Annotated[float | None, headings.CONCESSION_FEE] = None
    public_grant: Annotated[float | None, headings.PUBLIC_GRANT] = None
    terminal_value: Annotated[float | None, headings.TERMINAL_VALUE] = None


def states_debt(rows: list[CashFlow]) -> bool:
    """Tell whether a flow has the column `debt_drawn`. In it, an empty cell is no new debt."""
    return any(row.debt_drawn is not None for row in rows)


def largest_share(risks: Iterable[Risk], years: range) -> float:
    """Return the largest share of one line that the risks take in one year."""
    reaches = [(risk, risk.reach(years)) for risk in risks]

    def share_lost(base: str, year: int) -> float:
        return sum(risk.loss for risk, reach in reaches if risk.applies_to == base and year in reach)

    # A line's loss rises only when a risk begins, so it peaks in one of those years.
    beginnings = {(risk.applies_to, reach.start) for risk, reach in reaches}
    return max((share_lost(base, year) for base, year in beginnings), default=0)


class Parameters(Model):
    annual_revenue: Annotated[float, Spec("Receita anual", "money", 0, 1e12, usual=(5, 1e6))]
    concession_years: Annotated[int, Spec("Prazo da concessão", "count", 2, 100, measure="anos")]
    capex: Annotated[list[float], Spec("Investimento por ano de construção", "money", 0, 1e12)]
    debt_share: Annotated[float, share("Participação da dívida", usual=(0, 0.9), high=MOST_DEBT)]
    interest_rate: Annotated[float, rate("Juro real da dívida", usual=(0, 0.2), low=0)]
    grace_years: Annotated[int, Spec("Carência", "count", 0, 50, measure="anos")]
    amortization_years: Annotated[int, Spec("Prazo de amortização", "count", 1, 100, measure="anos")]
    operating_cost_share: Annotated[float, Spec("Custo operacional", "share", 0, 1, measure="% da receita")]
    tax_rate: Annotated[float, share("Alíquota de IRPJ e CSLL", usual=(0, 0.5))]
    depreciation_years: Annotated[int, Spec("Prazo de depreciação", "count", 1, 100, measure="anos")]
    risks: Annotated[list[Risk], Spec("Matriz de risco")]
    government_bond_rate: Annotated[float, rate("Juro real da NTN-B de 10 anos", usual=(0, 0.15))]
    bond_income_tax: Annotated[float, share("Imposto de renda sobre a NTN-B", usual=(0, 0.3))]
    market_premium: Annotated[float, rate("Prêmio do mercado de ações", usual=(0.01, 0.15), low=0)]
    unlevered_beta: Annotated[float, Spec("Beta desalavancado", "number", 0, 10, usual=(0.1, 2.5))]
    cash_flows: Annotated[list[CashFlow] | None, Spec("Fluxo de caixa próprio", inflation="flow_inflation")]
    flow_inflation: Annotated[float | None, rate("Inflação embutida no fluxo próprio", usual=(0, 0.15))] = None
    irr_range: Annotated[list[float] | None, Spec("Faixa em que se escolhe a TIR", "rate", -1, 100)] = None

    @property
    def years(self) -> range:
        """The years of the flow: the user's own numbers, or 1 to the concession's last."""
        if self.cash_flows is None:
            return range(1, self.concession_years + 1)
        return range(self.cash_flows[0].year, self.cash_flows[-1].year + 1)

    @field_validator("risks")
    @classmethod
    def _check_names(cls, risks: list[Risk]) -> list[Risk]:
        check_row_count(len(risks), 500)
        if repeated := first_repeated([risk.name for risk in risks]):
            name, times = repeated
            raise ValueError(
                tr("the risk '{name}' appears {times} times; give each row its own name", name=name, times=times)
            )
        return risks

    @field_validator("cash_flows")
    @classmethod
    def _in_consecutive_funded_years(cls, rows: list[CashFlow] | None) -> list[CashFlow] | None:
        """Put the rows in order, and refuse a flow that does not say who pays for each year's investment."""
        if rows is None:
            return None
        rows = consecutive_years(rows)
        without_equity = [row.year for row in rows if row.equity is None]
        if without_equity and not states_debt(rows):
            raise ValueError(
                tr(
                    "equity is missing {when}; give each year's equity (Aporte), with 0 for none, or the column "
                    "debt_drawn (Dívida captada)",
                    when=spell_years(without_equity),
                )
            )
        return rows

    @field_validator("irr_range", mode="before")
    @classmethod
    def _large_rates_as_percentages(cls, ends: object) -> object:
        return [_large_as_percentage(end) for end in ends] if isinstance(ends, list) else ends

    @field_validator("irr_range")
    @classmethod
    def _check_low_then_high(cls, ends: list[float] | None) -> list[float] | None:
        if ends is not None and not (len(ends) == 2 and ends[0] < ends[1]):
            raise ValueError(tr("give two rates, the lower first, like [0%, 100%]"))
        return ends

    @model_validator(mode="after")
    def _check_project_fits_the_concession(self) -> Self:
        if self.cash_flows is not None:
            return self
        if sum(self.capex) == 0 or len(self.capex) >= self.concession_years:
            raise ValueError(tr("capex needs a positive total, over fewer years than concession_years"))
        last_loan_start = len(self.capex) - 1
        last_payment = last_loan_start + self.grace_years + self.amortization_years
        if self.debt_share and last_payment > self.concession_years:
            raise ValueError(
                tr(
                    "the debt is repaid in year {year}, after the concession ends; "
                    "shorten grace_years or amortization_years, or lengthen concession_years",
                    year=last_payment,
                )
            )
        return self

    @model_validator(mode="after")
    def _check_risks_fit_the_flow(self) -> Self:
        for risk in self.risks:
            base = risk.applies_to
            reach = risk.reach(self.years)
            if not reach:
                raise ValueError(
                    tr(
                        "risks: '{name}' hits no year of the flow, which runs from {first} to {last}; "
                        "count first_year and last_year as the flow does",
                        name=risk.name,
                        first=self.years[0],
                        last=self.years[-1],
                    )
                )
            if risk.retained_share == 0:
                continue
            rows_hit = [row for row in self.cash_flows or () if row.year in reach]
            if blank := [row.year for row in rows_hit if getattr(row, base) is None]:
                raise ValueError(
                    tr(
                        "risks: '{name}' applies to {line}, which cash_flows lacks {when}; "
                        "give cash_flows the column {line} ({label}), with 0 for none",
                        name=risk.name,
                        line=base,
                        label=BASES[base],
                        when=spell_years(blank),
                    )
                )
        return self

    @model_validator(mode="after")
    def _check_no_inflow_loses_more_than_itself(self) -> Self:
        largest = largest_share([risk for risk in self.risks if risk.applies_to not in OUTFLOWS], self.years)
        if largest > 1 + 1e-12:
            raise ValueError(
                tr(
                    "risks: the expected losses add up to {total:.0%} of one line in one year; "
                    "keep the sum within 100%",
                    total=largest,
                )
            )
        return self


def unused(p: Parameters) -> list[str]:
    """Return the parameters that have no effect: with no flow of the user's, there is nothing to deflate."""
    return ["flow_inflation"] if p.cash_flows is None else []
