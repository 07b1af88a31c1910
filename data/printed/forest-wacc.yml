# Figures as the document prints them; the digits give their precision. Only the audit and the
# "published" columns read this file. `result` is the path of the recomputed value.
figures:
  - {where: "Tabela 2, linha A", label: "Participação do capital próprio", printed: "65%", result: equity_share}
  - {where: "Tabela 2, linha 3", label: "Prêmio de risco de mercado", printed: "6,63%", result: market_premium}
  - {where: "Tabela 2, linha 6", label: "Beta alavancado", printed: "1,008", result: levered_beta}
  - {where: "Tabela 2, linha 7", label: "Prêmio de risco do negócio", printed: "6,68%", result: business_premium}
  - {where: "Tabela 2, linha 9", label: "Custo nominal do capital próprio", printed: "13,47%", result: cost_of_equity_nominal}
  - {where: "Tabela 2, linha 11", label: "Custo real do capital próprio", printed: "11,28%", result: cost_of_equity_real}
  - {where: "Tabela 2, linha 13", label: "Custo nominal da dívida após impostos", printed: "8,05%", result: cost_of_debt_after_tax}
  - {where: "Tabela 2, linha 15", label: "Custo real da dívida após impostos", printed: "3,54%", result: cost_of_debt_real}
  - {where: "Tabela 2, linha 16", label: "WACC real", printed: "8,56%", result: wacc}
  - {where: "Tabela 2, linha 17", label: "WACC nominal", printed: "13,29%", result: wacc_nominal}
