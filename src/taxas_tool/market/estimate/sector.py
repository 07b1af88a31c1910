"""The unlevered beta and the capital structure of a sector."""

from datetime import date
from typing import NamedTuple

import pandas as pd

from taxas.cases.origins import Alternative, Evidence
from taxas.language import Bilingual, bilingual, tr
from taxas.methods.fields import Caution
from taxas.notation.brazilian import num
from taxas_tool.market.estimate.worksheet import Worksheet
from taxas_tool.market.series.betas import Sector, read_sector
from taxas_tool.market.series.samples import Sample
from taxas_tool.market.series.windows import UncoveredError
from taxas_tool.market.spelling import spell_day, spell_number

CORRECTED = "o beta corrigido pelo caixa"
PLAIN = "o beta sem a correção pelo caixa"


class Industry(NamedTuple):
    """What a note reads in Damodaran's workbooks."""

    name: str
    region: str
    corrected_for_cash: bool  # which of the two unlevered betas comes nearer to the note's


def _workbooks(sheet: Worksheet, industry: Industry) -> list[Sector]:
    """Return the industry's row in each workbook of the note's region or, if there is none, in every workbook."""
    base = sheet.sources.path.parent
    files = ((source, path) for source in sheet.sources.roles["betas"] for path in source.paths(base))
    sectors = sheet.once("betas", lambda: [read_sector(source, path, industry.name) for source, path in files])
    return [sector for sector in sectors if sector.region.startswith(industry.region)] or sectors


def _latest(sheet: Worksheet, sectors: list[Sector]) -> Sector | None:
    """Return the latest of the sectors that are dated by the end of the reference month."""
    known = [sector for sector in sectors if sector.day <= sheet.month.end_time.date()]
    return max(known, key=lambda sector: sector.day, default=None)


def _earlier_januaries(workbooks: list[Sector]) -> list[Sector]:
    """Return, as if each were a workbook, the betas that the workbooks repeat from years that have no file here.

    Those betas are corrected for cash, so a source whose key `column` asks for another one offers none.
    """
    own_years = {workbook.day.year for workbook in workbooks}
    januaries = []
    for workbook in workbooks:
        if workbook.column != workbook.corrected:
            continue
        for year, beta in workbook.earlier.items():
            if year not in own_years:
                heading = str(year)
                january = workbook._replace(day=date(year, 1, 31), column=heading, corrected=heading, plain="")
                januaries.append(january._replace(betas={heading: beta}, firms=None, is_repeated=True))
    return januaries


def _cite(sheet: Worksheet, sector: Sector, region: str, column: str, value: float) -> Sample:
    """Return the provenance of one cell of the sector's row, saying if it is old or of another region."""
    day = Bilingual(f"{sector.day:%Y-%m}", f"{sector.day:%m/%Y}") if sector.is_repeated else spell_day(sector.day)
    evidence = Evidence(**sector.stamp._asdict(), window=day.portuguese, observations=sector.firms or 1)
    row = f"{sector.name} ({sector.region})" if sector.region else sector.name
    sample = Sample(pd.DataFrame())
    read = bilingual("{value} for {sector}", value=spell_number(value, 4), sector=row)
    sample.cite(sector.source, evidence, sector.sheet, column, read, day)
    age = sheet.month.ordinal - pd.Period(sector.day, "M").ordinal
    if age > 12:
        sample.remarks.append(f"O dado é {age} meses anterior ao mês de referência, e a planilha é anual.")
    if sector.region and not sector.region.startswith(region) and not sector.source.substitute:
        finding = bilingual(
            "betas: {file} holds the sample '{found}', and the note uses '{wanted}'",
            file=sector.stamp.file,
            found=sector.region,
            wanted=region,
        )
        mend = bilingual("give that workbook, or the key 'substitute: ITS NAME'")
        sample.cautions.append(Caution.of(finding, mend))
    return sample


def _beta_column(sector: Sector, industry: Industry) -> str:
    """Return the heading of the beta to read: the user's, else the note's, else the only one that there is."""
    if sector.source.column:
        return sector.column
    notes_own = sector.corrected if industry.corrected_for_cash else sector.plain
    return notes_own or sector.column


def _beta_formula(sector: Sector, column: str) -> str:
    if column == sector.corrected:
        return f"Beta desalavancado do setor {sector.name}, corrigido pelo caixa."
    if column == sector.plain and sector.corrected:
        return f"Beta desalavancado do setor {sector.name}, sem a correção pelo caixa."
    return f"Beta do setor {sector.name}, lido na coluna {column}."


def _keep_or_refuse(sheet: Worksheet, first: Sector) -> None:
    """Refuse a month before every beta, unless the source has `gaps: accept`: then the published beta stays."""
    if first.source.gaps != "accept":
        problem = tr(
            "{path}: betas: the workbook is dated {day}, after the reference month {month}; give an earlier edition, "
            "choose another month, or remove the role to keep the published value",
            path=first.source.path(sheet.sources.path.parent),
            day=spell_day(first.day),
            month=sheet.month,
        )
        raise UncoveredError(problem, "betas")
    finding = bilingual(
        "unlevered_beta keeps its published value, since the workbook of {day} holds no beta as early as the reference "
        "month",
        day=spell_day(first.day),
    )
    caution = Caution.of(finding, bilingual("give an earlier edition"))
    sheet.keep("unlevered_beta", "A planilha de betas é posterior ao mês de referência.", cautions=(caution,))


def _only_corrected_caution() -> Caution:
    finding = bilingual(
        "unlevered_beta: only the beta corrected for cash is at hand, and the note seems to have read the plain one, "
        "which is lower"
    )
    mend = bilingual("give betaGlobal.xls of the reference year, or accept this beta with the key 'column'")
    return Caution.of(finding, mend)


def _offer_other_beta(sheet: Worksheet, sector: Sector, column: str) -> None:
    """Offer the other unlevered beta, where a workbook has both and one of them was read."""
    if column == sector.plain and sector.corrected:
        other = Alternative(name=CORRECTED, value=sector.betas[sector.corrected])
    elif column == sector.corrected and sector.plain:
        other = Alternative(name=PLAIN, value=sector.betas[sector.plain])
    else:
        return
    why = bilingual(
        "unlevered_beta: the workbook gives that of {sector} with and without the correction for cash, and which one "
        "the note read is an inference",
        sector=sector.name,
    )
    sheet.offer("unlevered_beta", other, why)


def estimate_beta(sheet: Worksheet, industry: Industry) -> None:
    """Take an industry's unlevered beta from the latest January that the workbooks hold by the reference month."""
    if not sheet.can_estimate("unlevered_beta", using=["betas"]):
        return
    workbooks = _workbooks(sheet, industry)
    sector = _latest(sheet, workbooks + _earlier_januaries(workbooks))
    if sector is None:
        _keep_or_refuse(sheet, min(workbooks, key=lambda workbook: workbook.day))
        return
    column = _beta_column(sector, industry)
    sample = _cite(sheet, sector, industry.region, column, sector.betas[column])
    if column == sector.corrected and not industry.corrected_for_cash and not sector.source.column:
        sample.cautions.append(_only_corrected_caution())
    others = {heading: beta for heading, beta in sector.betas.items() if heading != column}
    unused = [f"A coluna {heading}, não usada, traz {num(beta, 4)}." for heading, beta in others.items()]
    sheet.put("unlevered_beta", sector.betas[column], _beta_formula(sector, column), sample, *unused)
    _offer_other_beta(sheet, sector, column)


def estimate_debt_share(sheet: Worksheet, industry: Industry) -> None:
    """Take an industry's share of debt, D / (D + E), from the latest workbook by the reference month."""
    if not sheet.can_estimate("debt_share", using=["betas"]):
        return
    sector = _latest(sheet, _workbooks(sheet, industry))
    if sheet.options.debt_share == "published":
        sheet.keep("debt_share", "O arquivo de fontes pede a estrutura de capital publicada.")
    elif sector is None:
        sheet.keep("debt_share", "A planilha é posterior ao mês de referência, e só traz a razão D/E do seu ano.")
    elif sector.debt_to_equity is None:
        sheet.keep("debt_share", f"A planilha {sector.stamp.file} não traz a razão D/E.")
    else:
        ratio = sector.debt_to_equity
        formula = f"(D/E) / (1 + D/E), com a razão entre dívida e capital próprio do setor {sector.name}."
        sheet.put("debt_share", ratio / (1 + ratio), formula, _cite(sheet, sector, industry.region, "D/E", ratio))
