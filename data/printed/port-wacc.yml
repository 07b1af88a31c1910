# Figures as the document prints them; the digits give their precision. Only the audit and the
# "published" columns read this file. `result` is the path of the recomputed value.
figures:
  - {where: "Tabela 5, linha A", label: "Participação do capital próprio", printed: "58,5%", result: equity_share}
  - {where: "Tabela 5, linha 7", label: "Beta alavancado", printed: "1,294", result: levered_beta}
  - {where: "Tabela 5, linha 8", label: "Prêmio de risco do negócio", printed: "7,67%", result: business_premium}
  - {where: "Tabela 5, linha 11", label: "Prêmio de risco Brasil ajustado", printed: "3,33%", result: adjusted_country_premium}
  - {where: "Tabela 5, linha 12", label: "Custo nominal do capital próprio", printed: "13,75%", result: cost_of_equity_nominal}
  - {where: "Tabela 5, linha 14", label: "Custo real do capital próprio", printed: "11,47%", result: cost_of_equity_real}
  - {where: "Tabela 5, linha 16", label: "Custo real da dívida após impostos", printed: "4,92%", result: cost_of_debt_after_tax}
  - {where: "Tabela 5, linha 17", label: "WACC, percentil 50", printed: "8,75%", result: wacc}
  - {where: "Tabela 5, linha 18", label: "WACC, percentil 69,15", printed: "9,38%", result: wacc_p69}
  - {where: "Tabela 5, linha 19", label: "WACC, percentil 84,13", printed: "10,02%", result: wacc_p84}
