title: WACC da concessão florestal de Humaitá
summary:
  english: WACC of the Humaitá forest concession
  portuguese: WACC da concessão florestal de Humaitá
document: Nota Técnica nº 40/2021/DCM/SFB
citation: sfb2021humaita
date: 2020-12
inputs:
  debt_share: {value: "35%", where: "Tabela 2, linha B", date: 2021-01, swing: 10%}
  tax_rate: {value: "34%", where: "Tabela 2, linha 5", exact: true, swing: 5%}
  risk_free: {value: "3,82%", where: "Tabela 2, linha 1", swing: 1%}
  market_return: {value: "10,44%", where: "Tabela 2, linha 2", swing: 1%}
  unlevered_beta: {value: "0,742", where: "Tabela 2, linha 4", date: 2021-01, swing: 0.15}
  country_premium: {value: "2,97%", where: "Tabela 2, linha 8", swing: 1%}
  us_inflation: {value: "1,97%", where: "Tabela 2, linha 10", swing: 0.5%}
  nominal_cost_of_debt: {value: "12,20%", where: "Tabela 2, linha 12", swing: 1%}
  inflation: {value: "4,36%", where: "Tabela 2, linha 14", swing: 1%}
