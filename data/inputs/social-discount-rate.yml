title: Taxa social de desconto
summary:
  english: social discount rate for cost-benefit analysis
  portuguese: taxa social de desconto, para análise de custo-benefício
document: Nota Técnica SEI nº 19911/2020/ME
citation: economia2020tsd
date: 2019-12
inputs:
  savings_elasticities: {value: ["0,01", "0,40"], where: Tabela 1}
  investment_elasticities: {value: ["-2,29", "-1,35"], where: Tabela 1}
  foreign_savings_elasticity: {value: "0,40", where: Tabela 1, swing: 0.1}
  macro_scenarios:
    where: Tabela 3
    exact: true
    value:
      A: {savings: 15.5%, private_investment: 16.5%, foreign_savings: 2%, public_investment: 1%}
      B: {savings: 16.5%, private_investment: 18.5%, foreign_savings: 3%, public_investment: 1%}
      C: {savings: 15.5%, private_investment: 14.5%, foreign_savings: 2%, public_investment: 3%}
      D: {savings: 16.5%, private_investment: 16.5%, foreign_savings: 3%, public_investment: 3%}
  selected_macro_scenarios: {value: [B, D], where: "Tabela 5, que repete as linhas desses cenários", exact: true}
  scenarios:
    where: Tabelas 6 e 11
    date: 2020-04
    value:
      base: {selic: 6.25%, inflation: 3.37%, sovereign_spread: 2.77%, currency_depreciation: 0.97%}
      optimistic: {selic: 5.61%, inflation: 3.25%, sovereign_spread: 2.18%, currency_depreciation: 0.39%}
      pessimistic: {selic: 7.39%, inflation: 3.56%, sovereign_spread: 3.68%, currency_depreciation: 2.88%}
    swing: {base.selic: 2%, base.inflation: 1%, base.sovereign_spread: 1%, base.currency_depreciation: 1%}
  income_tax: {value: 15%, where: texto que precede a Tabela 7, exact: true, swing: 5%}
  roic_mean: {value: "9,02%", where: Tabela 8, swing: 1%}
  roic_sd: {value: "2,87%", where: Tabela 8}
  treasury_mean: {value: "2,41%", where: Tabela 10, swing: 1%}
  treasury_sd: {value: "0,46%", where: Tabela 10}
  sample_size: {value: 10, where: Tabelas 8 e 10, exact: true}
  confidence: {value: 95%, where: Tabelas 8 e 10, exact: true}
  degrees_of_freedom: {value: null, origin: optional, where: "em branco, igual ao número de observações, como na nota"}
