title: Prêmio de risco pela matriz de risco
summary:
  english: a project's risk premium and cost of equity, from its risk matrix
  portuguese: prêmio de risco e custo do capital próprio de um projeto, pela sua matriz de risco
document: estudo do caso LT Uaná
citation: estudouana
date: 2023-10
inputs:
  annual_revenue: {value: 354, where: descrição do caso, exact: true, swing: 20}
  concession_years: {value: 30, where: descrição do caso, exact: true, swing: 5}
  capex: {value: [1176, 784], origin: implied, where: soma do aporte e da dívida impressos para cada ano, exact: true}
  debt_share: {value: 75%, where: Tabela 1, exact: true, swing: 5%}
  interest_rate: {value: 6%, where: descrição do caso, exact: true, swing: 1%}
  grace_years: {value: 3, where: descrição do caso, exact: true, swing: 1}
  amortization_years: {value: 14, where: descrição do caso, exact: true, swing: 2}
  operating_cost_share: {value: 18%, origin: calibrated, where: ajustado às TIRs impressas, exact: true, swing: 3%}
  tax_rate: {value: 34%, origin: calibrated, where: ajustado às TIRs impressas, exact: true, swing: 5%}
  depreciation_years: {value: 20, origin: calibrated, where: ajustado às TIRs impressas, exact: true, swing: 5}
  risks:
    where: Tabela 2
    exact: true
    swing: {probability: 50%}  # of each probability, as footnote 18 advises
    value:
      - {name: Tecnológico / engenharia, probability: 10%, impact: -20%}
      - {name: Socioambiental, probability: 30%, impact: -20%}
      - {name: Insuficiência de demanda, probability: 20%, impact: -20%}
      - {name: Funding, probability: 10%, impact: -20%}
      - {name: Força maior, probability: 20%, impact: -30%}
  government_bond_rate: {value: "5,79%", where: texto que precede a Tabela 1, swing: 1%}
  bond_income_tax: {value: 15%, where: "Tabela 1, linha A", exact: true, swing: 5%}
  market_premium: {value: "3,5%", where: "Tabela 1, linha B", date: 2022-12}
  unlevered_beta: {value: "0,46", where: "Tabela 1, linha C", date: 2023-01}
  cash_flows: {value: null, origin: optional, where: "em branco, vale o projeto descrito acima"}
  flow_inflation: {value: null, origin: optional, where: "em branco, o fluxo está a preços constantes"}
  irr_range: {value: null, origin: optional, where: "em branco, só vale uma TIR que seja única"}
