"""The subsidy's inputs: the premises, the yearly paths, and the contracts or the user's own flows."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import groupby, pairwise
from typing import Annotated, Any, Self

from pydantic import field_validator, model_validator

from taxas.errors import suggest
from taxas.methods import values
from taxas.methods.fields import Caution, Model, Spec, rate
from taxas.methods.rules import distinct

INDEXES = {"tjlp": "TJLP", "selic": "Selic", "ipca": "IPCA", "usd": "Dólar", "fixed": "Prefixado"}
_OTHER_NAMES = {"dólar": "usd", "dolar": "usd", "prefixado": "fixed", "pré": "fixed", "fixo": "fixed", "fixa": "fixed"}
MAX_CONTRACTS = 10_000
MAX_YEARS = 100


def month_number(month: str, reference_year: int) -> int:
    """Count months from the reference December, which is zero."""
    return (int(month[:4]) - reference_year) * 12 + int(month[5:]) - 12


class Premises(Model):
    selic: Annotated[float, rate("Selic do primeiro ano")]
    ipca: Annotated[float, rate("IPCA do primeiro ano")]
    tjlp: Annotated[float, rate("TJLP do primeiro ano")]
    long_run_real_rate: Annotated[float, rate("juro real de longo prazo", (-0.01, 0.1))]
    long_run_inflation: Annotated[float, rate("inflação dos países avançados", (0, 0.1))]
    issuance_spread: Annotated[float, Spec("custo de emissão acima da Selic", "points", -0.2, 0.2)]
    short_run_years: Annotated[int, Spec("duração do curto prazo", "count", 1, 50, measure="anos")]
    convergence_years: Annotated[int, Spec("prazo de convergência", "count", 1, MAX_YEARS, measure="anos")]

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.short_run_years > self.convergence_years:
            raise ValueError("short_run_years cannot exceed convergence_years; change either")
        return self


class Indexes(Model):
    tjlp: Annotated[dict[int, float] | None, rate("TJLP")]
    selic: Annotated[dict[int, float] | None, rate("Selic")]
    ipca: Annotated[dict[int, float] | None, rate("IPCA")]
    usd: Annotated[dict[int, float] | None, rate("dólar", (-0.3, 0.6))]


class Contract(Model):
    name: Annotated[str, Spec("Contrato", "text", aliases=("nome", "contract"))]
    amount: Annotated[float, Spec("Valor", "money", 0, 1e12, aliases=("saldo", "montante"))]
    start: Annotated[str, Spec("Início", "month", aliases=("mês de início", "data"))]
    index: Annotated[str, Spec("Indexador", "text", aliases=("índice",))]
    spread: Annotated[float, Spec("Spread", "rate", -0.5, 1, (-0.05, 0.25), aliases=("taxa", "juros"))]
    grace_months: Annotated[int, Spec("Carência", "count", 0, 12 * MAX_YEARS, measure="meses")]
    term_months: Annotated[int, Spec("Prazo", "count", 1, 12 * MAX_YEARS, measure="meses", aliases=("prazo total",))]
    capitalized_share: Annotated[float, Spec("Juros capitalizados", "share", 0, 1, aliases=("capitalização",))] = 0

    @field_validator("index")
    @classmethod
    def _known(cls, name: str) -> str:
        if (index := _OTHER_NAMES.get(name.lower(), name.lower())) not in INDEXES:
            raise ValueError(f"unknown index '{name}'. {suggest(name, INDEXES)}")
        return index

    @model_validator(mode="after")
    def _repayable(self) -> Self:
        if self.grace_months >= self.term_months:
            raise ValueError("term_months includes the grace, so it must be greater than grace_months")
        return self


class Flow(Model):
    month: Annotated[str, Spec("Mês", "month", aliases=("data", "date"))]
    contract: Annotated[str, Spec("Contrato", "text")]
    amortization: Annotated[float, Spec("Amortização", "money", 0, 1e12)]
    interest_paid: Annotated[float, Spec("Juros pagos", "money", 0, 1e12, aliases=("juros",))]
    additions: Annotated[float, Spec("Ampliações", "money", 0, 1e12, aliases=("ampliação", "liberações"))]
    balance: Annotated[float, Spec("Saldo devedor", "money", 0, 1e12, aliases=("saldo",))]


class Parameters(Model):
    reference_year: Annotated[int, Spec("Ano de referência", "year", 1990, 2100)]
    premises: Annotated[Premises, Spec("Premissas")]
    opportunity_cost: Annotated[dict[int, float] | None, rate("Trajetória do custo de oportunidade")]
    indexes: Annotated[Indexes, Spec("Trajetória")]
    contracts: Annotated[list[Contract], Spec("Carteira de contratos")]
    flows: Annotated[list[Flow] | None, Spec("Fluxos mensais próprios")]

    @model_validator(mode="before")
    @classmethod
    def _flat_paths(cls, given: Any) -> Any:
        """Take a single rate as a path that holds from the first projected year."""
        try:
            first = values.count(given["reference_year"]) + 1
        except ValueError:
            return given  # the field says what is wrong with it

        def path(value: object) -> object:
            return value if isinstance(value, Mapping | None) else {first: value}

        indexes = given["indexes"]
        if isinstance(indexes, Mapping):
            indexes = {name: path(value) for name, value in indexes.items()}
        return {**given, "opportunity_cost": path(given["opportunity_cost"]), "indexes": indexes}

    @model_validator(mode="after")
    def _covers_the_horizon(self) -> Self:
        for name, path in self.given_paths.items():
            if min(path) > self.reference_year + 1:
                raise ValueError(f"the {name} path starts in {min(path)}; give it from {self.reference_year + 1}")
        if self.flows is None:
            distinct([contract.name for contract in self.contracts], "contract", MAX_CONTRACTS)
        else:
            distinct(list(self.flows_by_contract), "contract", MAX_CONTRACTS)
            for name, rows in self.flows_by_contract.items():
                self._check_flows(name, rows)
        if not 0 < self.horizon <= MAX_YEARS:
            raise ValueError(f"give contracts or flows that end 1 to {MAX_YEARS} years after reference_year")
        return self

    def _check_flows(self, name: str, rows: list[Flow]) -> None:
        numbers = [month_number(row.month, self.reference_year) for row in rows]
        for (before, after), row in zip(pairwise(numbers), rows, strict=False):
            if after != before + 1 and after > 0:
                raise ValueError(f"flows of '{name}': a month is missing or repeated after {row.month}; give each once")
        if numbers.count(0) > 1 or (numbers[0] > 0 and not rows[0].additions):
            raise ValueError(
                f"flows of '{name}' have no single opening; give one row for {self.reference_year}-12 "
                "with its balance, or put the amount lent in the first row's additions"
            )
        if rows[-1].balance > 1e-6 and numbers[-1] != 12 * self.horizon:
            raise ValueError(
                f"flows of '{name}' stop in {rows[-1].month} with a balance still owed; "
                f"continue them to a zero balance or to {self.reference_year + self.horizon}-12"
            )

    @property
    def given_paths(self) -> dict[str, dict[int, float]]:
        """The paths that the user gave, each of which replaces the one built from the premises."""
        return {name: path for name, path in [("opportunity_cost", self.opportunity_cost), *self.indexes] if path}

    @property
    def flows_by_contract(self) -> dict[str, list[Flow]]:
        rows = sorted(self.flows or [], key=lambda row: (row.contract, row.month))
        return {name: list(group) for name, group in groupby(rows, key=lambda row: row.contract)}

    def start(self, contract: Contract) -> int:
        """Return a contract's month number. An older contract enters at the reference December."""
        return max(0, month_number(contract.start, self.reference_year))

    @cached_property
    def horizon(self) -> int:
        """The years from the reference December to the last payment."""
        if self.flows is None:
            ends = [self.start(contract) + contract.term_months for contract in self.contracts]
        else:
            ends = [month_number(row.month, self.reference_year) for row in self.flows]
        return -(-max(ends, default=0) // 12)


def cautions(p: Parameters, _: object) -> Iterator[Caution]:
    """Report each reading of the inputs that the user might not expect."""
    december = f"{p.reference_year}-12"
    if p.flows is None and (older := sum(contract.start < december for contract in p.contracts)):
        yield Caution(
            f"{older} contract(s) start before {december}: amount, grace and term are read as what remains then",
            f"Contratos anteriores a dezembro de {p.reference_year}: {older}. O valor, a carência e o prazo de cada "
            "um foram lidos como os remanescentes nessa data.",
        )
    if any(row.month < december for row in p.flows or []):
        yield Caution(
            f"flows before {december} are left out: the projection opens with that month's balance",
            f"Os fluxos anteriores a dezembro de {p.reference_year} ficaram fora da projeção.",
        )
    if any(rows[-1].balance > 1e-6 for rows in p.flows_by_contract.values()):
        yield Caution(
            "flows end with a balance still owed: later subsidies are not counted",
            "Os fluxos terminam com saldo devedor; os subsídios posteriores não foram contados.",
        )
    if p.flows and any(path != "opportunity_cost" for path in p.given_paths):
        yield Caution("indexes have no effect on flows", "Os indexadores não afetam os fluxos informados.")
    for name, path in p.given_paths.items():
        if len(path) <= max(path) - min(path):
            yield Caution(
                f"the {name} path skips years: each keeps the rate before it",
                f"A trajetória {INDEXES.get(name, 'do custo de oportunidade')} salta anos; "
                "cada um repete a taxa anterior.",
            )
