"""What each series of a sources file is, and the headings that its publishers use."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

DATES = (
    *("data", "date", "observation date", "data base", "valdata", "trade date", "data referencia"),
    *("data de referencia", "dates", "dia", "mes", "month", "periodo", "period", "time period", "ano", "year"),
)
VALUES = (
    *("adj close", "close", "ultimo", "fechamento", "px last", "valvalor", "valor", "value"),
    *("numero indice", "index", "indice", "price", "taxa", "rate", "yield"),
)
# Columns that tell apart the rows of one date.
KEYS = {
    "code": ("codigo", "code", "ticker", "ticker symbol", "ativo", "papel", "debenture", "contrato", "contract"),
    "maturity": ("vencimento", "data vencimento", "data de vencimento", "maturity", "expiration date", "repac venc"),
    "year": ("data referencia", "ano de referencia", "reference year", "ano", "year"),
    "indexation": ("indice correcao", "indexador"),
    "incentivized": ("incentivized", "incentivised", "incentivada", "lei 12431", "law 12431"),
    "scenario": ("scenario", "cenario"),
}


@dataclass(frozen=True)
class Role:
    """How to find and recognise one series in a file.

    The patterns are searched in headings and titles, folded to lower case with no accents or punctuation.
    """

    usual: tuple[float, float] | None = None  # where a rate's median lies, in absolute value; None for an index
    columns: tuple[str, ...] = VALUES  # in order of preference
    named: bool = False  # one of several quantities in its file, so only its own heading will do
    tag: str = ""  # marks this series among others
    kin: tuple[str, ...] = ()  # the well-known names, in `names`, that its own may hold
    foreign: str = ""  # marks a near relative, such as another maturity
    never: str = ""  # marks a relative whose name holds this series' own
    signs: tuple[str, ...] = ()  # together they name this series, where `tag` alone is too little or too much
    unlike: str = ""  # may mark a series that is derived from this one, so its name is then no proof
    title: str = ""  # a heading that names it
    variable: str = ""  # marks its rows in a long table, or its column in a wide one
    percent: str = ""  # marks a publisher that writes percent
    bp: str = ""  # marks a publisher that writes basis points; such a role never has its unit inferred
    returns: str = ""  # marks yearly returns in place of an index
    where: Mapping[str, str] = field(default_factory=dict)  # filters that apply where the file has the column
    keys: tuple[str, ...] = ()  # those of `KEYS` that its files may have
    code: str = ""  # a security's code, in files with a column for each
    sheets: tuple[str, ...] = ()
    floored: bool = False  # a value near zero can only be a placeholder or a slip of unit
    american: bool = False  # of the United States, so it trades on Brazilian holidays
    traded: bool = False  # has a close, which a monthly mean is not
    exchange_days: bool = True  # no market quotes it on a weekend
    zero_is_blank: bool = False
    since: str = "1000-01-01"  # from when `usual` holds

    @property
    def is_bond(self) -> bool:
        """Whether its quotes are told apart by their maturity alone."""
        return self.keys == ("maturity",)

    def is_tagged(self, words: str) -> bool:
        """Tell whether some folded words name this very series."""
        return bool(self.tag and re.search(self.tag, words))

    def is_named(self, words: str) -> bool:
        """Tell whether all that a column is called, folded, is enough to take it for this series."""
        if self.unlike and re.search(self.unlike, words):
            return False
        return all(re.search(sign, words) for sign in self.signs or (self.tag,))


BRAZIL = r"\bbra[sz]il"
_TEN_YEARS = r"(?<!\d)10 ?(y|a|anos|years?|yr)\b|\b(dez anos|ten years?)\b"
_OTHER_TENOR = r"(?<!\d)(([1-9]|15|[23]0) ?(y|anos?|years?|yr)|[1-9]a)\b|\b(cinco anos|(two|five|thirty) years?)\b"
_FRED = r"\b(d?gs|d?fii)\d+\b"
_US_CODES = r"\b(d?gs|gt|usgg|ust|d?fii|gtii|riflgfc[my])\d|\b[tf][yv]x\b"
_INDEXED = r"\btips\b|\bxii\b|inflation|inflacao|breakeven|\breal (yield|rate)|\bjuros? rea"
_TREASURY = rf"\b(d?gs|gt|usgg|ust|riflgfcy)10(y|yr)?\b(?! xii)|^(?!.*({_INDEXED})).*treasury.*({_TEN_YEARS})"
_TIPS = rf"\b(d?fii|gtii)10\b|riflgfcy10 xii|\btips\b.*({_TEN_YEARS})"
_DERIVED = r"\b(pch|pc1|chg|ch1|pca|spread|futur\w*)\b"  # FRED's changes, a difference of rates, or a contract
_ACCUMULATED = r"acum|\b(3|6|12) ?m(eses)?\b|\bno ano\b"
_IPCA_PARTS = (
    r"\bipca (grupo |precos )?(alimenta|alimentos|habitacao|artigos|vestuario|transportes|saude|despesas|educacao"
    r"|comunicacao|nucleo|servicos|livres|monitorados|administrados|comercializ|bens)"
)
_SPREAD = Role((0.003, 0.25), bp=r"px last|valvalor|jpm366", floored=True)

ROLES = {
    "treasury_10y": Role(
        (0.004, 0.16),
        tag=_TREASURY,
        signs=(
            rf"{_TREASURY}|\btnx\b|({_TEN_YEARS}) (us |u s )?treasury|\b(us|u s|united states|eua) ?({_TEN_YEARS})",
        ),
        unlike=_DERIVED,
        title="Treasury 10y",
        variable=_TEN_YEARS,
        kin=("treasury",),
        foreign=rf"{_US_CODES}|{_INDEXED}|{_OTHER_TENOR}",
        percent=_FRED,
        floored=True,
        american=True,
        traded=True,
    ),
    "tips_10y": Role(
        (0.0005, 0.05),
        tag=_TIPS,
        signs=(rf"{_TIPS}|\btips\b|inflation indexed|\breal\b", rf"{_TIPS}|{_TEN_YEARS}"),
        unlike=_DERIVED,
        title="TIPS 10y",
        variable=_TEN_YEARS,
        kin=("tips", "treasury", "inflation"),
        foreign=rf"{_US_CODES}|\btnx\b|breakeven|{_OTHER_TENOR}",
        percent=_FRED,
        american=True,
        traded=True,
    ),
    "treasury_returns": Role(
        (0.005, 0.3),
        ("US T. Bond (10-year)", "Return on bond", *VALUES),
        tag=r"t bond 10|return on bond",
        title="US T. Bond (10-year)",
        kin=("treasury",),
        foreign=_US_CODES,
        sheets=("Returns by year",),
        american=True,
    ),
    "sp500_total_return": Role(
        columns=("S&P 500 (includes dividends)", *VALUES),
        tag=r"spxt|500 ?tr\b|total return|retorno total|(includes|com) dividend",
        kin=("sp500",),
        foreign=r"\bgspc\b|\bspx index|sem dividendos",
        signs=(r"spxt|500 ?tr\b|total return|retorno total|(includes|com) dividend", r"s ?p ?(x|500)"),
        unlike=rf"{_DERIVED}|\bnet\b|liquid|equal|hedged|\bbrl\b|\breais\b",
        title="SP500TR",
        returns="includes dividends",
        sheets=("Returns by year",),
        american=True,
        traded=True,
    ),
    "sp500_price": Role(
        columns=("S&P 500", *VALUES),
        tag=r"\bgspc\b|\bspx index|sem dividendos",
        kin=("sp500",),
        foreign=r"spxt|500 ?tr\b|total return|retorno total|(includes|com) dividend",
        title="SPX Index",
        sheets=("S&P 500 & Raw Data",),
        american=True,
        traded=True,
    ),
    "cds_10y": replace(
        _SPREAD,
        tag=_TEN_YEARS,
        signs=(r"cds|cbrz1u10", rf"{_TEN_YEARS}|cbrz1u10"),
        unlike=r"petrobras|\bvale\b|eletrobras|bndes|banco do brasil",
        title="CDS 10y",
        kin=("cds",),
        foreign=_OTHER_TENOR,
    ),
    "embi": replace(
        _SPREAD,
        tag="embi",
        unlike="embi ?g|diversified|bcrd",
        title="EMBI+",
        kin=("embi",),
        never=rf"^(?!.*{BRAZIL}).*\b(global|latino?|latam|america latina|composite)\b",
    ),
    "ibovespa": Role(tag="ibov|bvsp", unlike=rf"{_DERIVED}|dolar|\busd\b|volatil", title="Ibovespa", kin=("ibovespa",)),
    "di_10y_price": Role(
        tag=_TEN_YEARS, signs=(r"\bdi1?\b", _TEN_YEARS), title="DI 10y", kin=("di",), foreign=_OTHER_TENOR
    ),
    "di_futures": Role(
        (0.01, 0.5),
        ("settlement rate", "taxa de ajuste", "taxa", "rate", "rate pct", "px last"),
        tag=r"\bdi1?\b|\b(di1|od)?[fghjkmnquvxz]\d\d\b",
        title="DI1",
        kin=("di", "selic"),
        keys=("code", "maturity"),
        floored=True,
        code=r"\b(?:DI1|OD)?[FGHJKMNQUVXZ]\d\d\b",
    ),
    "debentures": Role(
        (0.01, 0.5),
        ("taxa indicativa", "yld ytm mid", "taxa", "yield", "yield pct", "rate"),
        kin=("debentures", "ipca", "inflation", "di"),
        keys=("code", "maturity", "indexation", "incentivized"),
        code=r"\b(?!DFII|GTII|USGG)[A-Z]{4}[A-Z\d]\d\b",
    ),
    "expected_inflation": Role(
        (0.01, 0.3),
        ("mediana", "median", *VALUES),
        tag="ipca",
        signs=("focus|expect|median|esperad|survey|breakeven|implicit|projec|forecast",),
        title="IPCA, Focus",
        kin=("ipca", "breakeven", "inflation"),
        where={"Indicador": "IPCA", "baseCalculo": "0"},
        keys=("year",),
        exchange_days=False,
        floored=True,
    ),
    "us_cpi": Role(
        columns=("cpiaucns", "cpi", *VALUES),
        tag="cpiauc|cuur0000sa0",
        signs=(r"\bcpi|cuur0000sa0",),
        unlike=rf"{_DERIVED}|{BRAZIL}|\bcpi w\b|chained",
        title="CPIAUCNS",
        kin=("cpi", "inflation"),
        foreign="cpilfe|core",
        american=True,
    ),
    "ipca": Role(
        (0.0008, 0.02),
        tag=rf"^(?!.*({_ACCUMULATED})).*(?<!ida )\bipca\b(?! (15|e)\b)",
        signs=(r"\bipca|\bsgs ?433\b",),
        unlike=r"nucleo|expectativ|focus|projec|dessazon|metropolit|sao paulo|rio de janeiro",
        title="IPCA",
        kin=("ipca", "cpi", "inflation"),
        foreign=rf"\bipca ?(15|e)\b|\bida ?ipca|{_ACCUMULATED}",
        never=_IPCA_PARTS,
        variable=r"variacao mensal|\bno mes\b",
        since="1995-01-01",
    ),
    "ida_ipca": Role(
        columns=("IDA-IPCA", *VALUES),
        tag=r"\bida ?ipca\b(?! (ex|infra))",
        title="IDA-IPCA",
        kin=("ida", "ipca", "inflation", "debentures"),
        foreign=r"\bida ?(geral|di|liq)|infraestrutura",
        where={"Codigo": "IDAIPCA"},
        traded=True,
    ),
    "ntnb": Role(
        (0.005, 0.2),
        ("taxa compra manha", "taxa compra", "tx indicativas", "taxa indicativa", "buy rate pct", *VALUES),
        tag=_TEN_YEARS,
        kin=("ntnb", "ipca", "inflation"),
        signs=(r"ntn ?b|ipca|^b\d\d\b",),
        title="NTN-B",
        foreign=_OTHER_TENOR,
        never=r"(ntn ?b|ipca).*\bprinc|\bntn ?b ?p\b|\bntn ?b1\b|^tesouro ipca( \d+)*$",  # the bonds with no coupon
        variable="^ntn ?b$|ipca com juros semestrais",
        where={"Tipo Titulo": "Tesouro IPCA+ com Juros Semestrais", "Titulo": "NTN-B"},
        keys=("maturity",),
        zero_is_blank=True,  # how Tesouro Direto writes a bond that is not on offer
    ),
    "roic": Role((0.01, 0.4), ("roic", *VALUES), tag="roic", title="ROIC", kin=("roic", "ibovespa", "stocks")),
    "issuance_cost": Role(
        (0.01, 0.4),
        ("dpmfi", *VALUES),
        tag="dpmfi",
        signs=("dpmfi|emiss|issuance",),
        title="DPMFi",
        kin=("issuance", "treasury"),
        foreign=_US_CODES,
    ),
}


def _account(usual: tuple[float, float] | None, *columns: str) -> Role:
    return Role(usual, columns, named=True)


def _projection(usual: tuple[float, float] | None, *columns: str) -> Role:
    return Role(usual, columns, named=True, keys=("scenario",))


# Tables with several quantities a year.
TABLES = {
    "national_accounts": {
        "savings": _account((0.05, 0.5), "savings", "poupanca", "poupanca interna", "poupanca bruta"),
        "foreign_savings": _account((0.002, 0.1), "foreign savings", "poupanca externa"),
        "investment": _account((0.05, 0.5), "investment", "investimento", "fbcf"),
    },
    "projections": {
        "selic": _projection((0.01, 0.4), "selic"),
        "inflation": _projection((0.005, 0.3), "inflation", "ipca", "inflacao"),
        "sovereign_spread": _projection((0.003, 0.25), "sovereign spread", "embi", "premio de risco", "risco pais"),
        "currency_depreciation": _projection((0.0015, 0.15), "currency depreciation", "variacao cambial"),
        "exchange_rate": _projection(None, "exchange rate", "cambio", "taxa de cambio"),
    },
}
NAMES = (*ROLES, *TABLES, "betas")
