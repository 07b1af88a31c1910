"""The subsidy's inputs: the premises, the outlook, the yearly paths, and the contracts or the user's own flows."""

import math
from collections.abc import Mapping
from functools import cached_property
from itertools import groupby, pairwise
from typing import Annotated, Any, Self

from pydantic import model_validator

from taxas.language import tr
from taxas.methods.fields import Model, Spec, rate
from taxas.methods.rules import check_row_count, first_repeated
from taxas.methods.treasury_subsidy.tables import MAX_YEARS, USUAL_DOLLAR, Contract, Flow, OutlookYear, Prepayment
from taxas.notation import values
from taxas.notation.hints import suggest

MAX_CONTRACTS = 10_000


def month_number(month: str, reference_year: int) -> int:
    """Count months from the reference December, which is zero."""
    year, month_of_year = month.split("-")
    return (int(year) - reference_year) * 12 + int(month_of_year) - 12


class Premises(Model):
    """Where the rates start, where they converge, and how fast."""

    selic: Annotated[float, rate("Selic do primeiro ano")]
    ipca: Annotated[float, rate("IPCA do primeiro ano")]
    tjlp: Annotated[float, rate("TJLP do primeiro ano")]
    long_run_real_rate: Annotated[float, rate("juro real de longo prazo", usual=(-0.01, 0.1))]
    long_run_inflation: Annotated[float, rate("inflação dos países avançados", usual=(0, 0.1))]
    issuance_spread: Annotated[float, Spec("custo de emissão acima da Selic", "points", -0.2, 0.2, usual=(-0.02, 0.04))]
    short_run_years: Annotated[int, Spec("duração do curto prazo", "count", 1, 50, measure="anos")]
    convergence_years: Annotated[int, Spec("prazo de convergência", "count", 1, MAX_YEARS, measure="anos")]

    @model_validator(mode="after")
    def _check_short_run_comes_first(self) -> Self:
        if self.short_run_years > self.convergence_years:
            raise ValueError(tr("short_run_years cannot exceed convergence_years; change either"))
        return self


class Indexes(Model):
    """The user's own yearly paths of the indexes that contracts follow."""

    tjlp: Annotated[dict[int, float] | None, rate("TJLP")]
    selic: Annotated[dict[int, float] | None, rate("Selic")]
    ipca: Annotated[dict[int, float] | None, rate("IPCA")]
    usd: Annotated[dict[int, float] | None, rate("dólar", usual=USUAL_DOLLAR)]


class Parameters(Model):
    reference_year: Annotated[int, Spec("Ano de referência", "year", 1990, 2100)]
    premises: Annotated[Premises, Spec("Premissas")]
    outlook: Annotated[list[OutlookYear] | None, Spec("Grade de parâmetros")] = None
    opportunity_cost: Annotated[dict[int, float] | None, rate("Trajetória do custo de oportunidade")]
    indexes: Annotated[Indexes, Spec("Trajetória")]
    contracts: Annotated[list[Contract], Spec("Carteira de contratos")]
    prepayments: Annotated[list[Prepayment] | None, Spec("Pagamentos antecipados")] = None
    flows: Annotated[list[Flow] | None, Spec("Fluxos mensais próprios")]

    @model_validator(mode="before")
    @classmethod
    def _single_rates_as_paths(cls, given: Any) -> Any:
        """Take a single rate as a path that holds from the first projected year."""
        try:
            first_year = values.count(given["reference_year"]) + 1
        except ValueError:
            return given  # the field says what is wrong with it

        def as_path(value: object) -> object:
            return value if isinstance(value, Mapping | None) else {first_year: value}

        indexes = given["indexes"]
        if isinstance(indexes, Mapping):
            indexes = {name: as_path(value) for name, value in indexes.items()}
        return {**given, "opportunity_cost": as_path(given["opportunity_cost"]), "indexes": indexes}

    @model_validator(mode="after")
    def _check_tables_and_paths(self) -> Self:
        for name, path in self.given_paths.items():
            if min(path) > self.reference_year + 1:
                raise ValueError(
                    tr(
                        "the {name} path starts in {start}; give it from {first}",
                        name=name,
                        start=min(path),
                        first=self.reference_year + 1,
                    )
                )
        if self.outlook:
            self._check_outlook(sorted(row.year for row in self.outlook))
        if self.flows is None:
            self._check_contracts()
            self._check_prepayments()
        else:
            check_row_count(len(self.flows_by_contract), MAX_CONTRACTS)
            for name, rows in self.flows_by_contract.items():
                self._check_flows(name, rows)
        if not 0 < self.horizon <= MAX_YEARS:
            raise ValueError(
                tr("give contracts or flows that end 1 to {most} years after reference_year", most=MAX_YEARS)
            )
        return self

    def _check_outlook(self, years: list[int]) -> None:
        """Refuse an outlook that misses the first projected year, skips or repeats a year, or gives no rate."""
        first = self.reference_year + 1
        if first not in years:
            raise ValueError(
                tr("outlook has no row for {year}, the year after reference_year; add it, or change that", year=first)
            )
        for before, after in pairwise(years):
            if after != before + 1:
                raise ValueError(
                    tr("outlook: year {before} is followed by {after}; give one row a year", before=before, after=after)
                )
        if not any(self.outlook_rates):
            raise ValueError(tr("outlook has no rate; give selic, ipca, tjlp, usd or opportunity_cost for some year"))

    def _check_contracts(self) -> None:
        """Refuse too many contracts, or two of one name."""
        check_row_count(len(self.contracts), MAX_CONTRACTS)
        if repeated := first_repeated([contract.name for contract in self.contracts]):
            name, times = repeated
            raise ValueError(
                tr("the contract '{name}' appears {times} times; give each row its own name", name=name, times=times)
            )

    def _check_prepayments(self) -> None:
        """Refuse a prepayment of an unknown contract, or in a month in which the contract owes nothing."""
        contracts = {contract.name: contract for contract in self.contracts}
        for row in self.prepayments or []:
            contract = contracts.get(row.contract)
            if contract is None:
                raise ValueError(
                    tr(
                        "prepayments: there is no contract '{name}'. {hint:.200}",
                        name=row.contract,
                        hint=suggest(row.contract, contracts),
                    )
                )
            number = month_number(row.month, self.reference_year)
            age = number - self.start(contract)
            if number > 0 and not 0 < age <= contract.term_months:
                raise ValueError(
                    tr(
                        "prepayments: '{name}' owes nothing in {month}; "
                        "give a month after its start and within its term",
                        name=row.contract,
                        month=row.month,
                    )
                )

    def _check_flows(self, name: str, rows: list[Flow]) -> None:
        """Refuse a contract's flows that skip or repeat a month, have no opening, or stop early with a balance."""
        numbers = [month_number(row.month, self.reference_year) for row in rows]
        for row, number, next_number in zip(rows, numbers, numbers[1:], strict=False):
            if next_number > 0 and next_number != number + 1:
                raise ValueError(
                    tr(
                        "flows of '{name}': a month is missing or repeated after {month}; give each once",
                        name=name,
                        month=row.month,
                    )
                )
        opens_twice = numbers.count(0) > 1
        never_opens = numbers[0] > 0 and not rows[0].additions
        if opens_twice or never_opens:
            raise ValueError(
                tr(
                    "flows of '{name}' have no single opening; give one row for {month} with its balance, "
                    "set reference_year to the year of their opening December, "
                    "or put the amount lent in the first row's additions",
                    name=name,
                    month=self.reference_december,
                )
            )
        if rows[-1].is_owing and numbers[-1] != 12 * self.horizon:
            raise ValueError(
                tr(
                    "flows of '{name}' stop in {month} with a balance still owed; "
                    "continue them to a zero balance or to {year}-12",
                    name=name,
                    month=rows[-1].month,
                    year=self.reference_year + self.horizon,
                )
            )

    @property
    def given_paths(self) -> dict[str, dict[int, float]]:
        """The paths that the user gave, each of which replaces the one built from the premises."""
        paths = {"opportunity_cost": self.opportunity_cost, **dict(self.indexes)}
        return {name: path for name, path in paths.items() if path}

    @property
    def outlook_rates(self) -> list[dict[str, float]]:
        """The rates that the outlook gives for each year, from the first projected one."""
        rows = sorted(self.outlook or [], key=lambda row: row.year)
        return [row.model_dump(exclude={"year"}, exclude_none=True) for row in rows if row.year > self.reference_year]

    @property
    def rates_in_use(self) -> set[str]:
        """The yearly rates that the results depend on."""
        in_use = {"opportunity_cost"}
        if self.flows is None:
            for contract in self.contracts:
                if contract.index == "tlp":
                    in_use.add("ipca")
                elif contract.index != "fixed":
                    in_use.add(contract.index)
        return in_use

    @property
    def flows_by_contract(self) -> dict[str, list[Flow]]:
        """The user's flows under each contract's name, in order of month."""
        rows = sorted(self.flows or [], key=lambda row: (row.contract, row.month))
        return {name: list(group) for name, group in groupby(rows, key=lambda row: row.contract)}

    @property
    def reference_december(self) -> str:
        """The month at whose end the projection opens, as `YYYY-MM`."""
        return f"{self.reference_year}-12"

    @property
    def projected_years(self) -> range:
        """The calendar years from the one after the reference year to that of the last payment."""
        return range(self.reference_year + 1, self.reference_year + 1 + self.horizon)

    def start(self, contract: Contract) -> int:
        """Return the number of the month in which a contract starts. An older one enters at the reference December."""
        return max(0, month_number(contract.start, self.reference_year))

    @cached_property
    def horizon(self) -> int:
        """The years from the reference December to the last payment."""
        if self.flows is None:
            ends = [self.start(contract) + contract.term_months for contract in self.contracts]
        else:
            ends = [month_number(row.month, self.reference_year) for row in self.flows]
        return math.ceil(max(ends, default=0) / 12)
