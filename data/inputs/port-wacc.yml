title: WACC de terminais portuários
summary:
  english: WACC of port terminal concessions
  portuguese: WACC das concessões de terminais portuários
document: Nota Conjunta SEI nº 2/2018/SEPRAC/STN/SEFEL-MF
citation: fazenda2018portos
date: 2018-09
inputs:
  debt_share: {value: "41,5%", where: "Tabela 5, linha B", date: 2018-01, swing: 10%}
  tax_rate: {value: "34%", where: "Tabela 5, linha 6", exact: true, swing: 5%}
  risk_free: {value: "2,74%", where: "Tabela 5, linha 1", swing: 1%}
  market_premium: {value: "5,93%", where: "Tabela 5, linha 4", swing: 1%}
  unlevered_beta: {value: "0,8818", where: Tabela 2, date: 2018-01, swing: 0.15}
  country_premium: {value: "2,99%", where: "Tabela 5, linha 9", swing: 1%}
  volatility_multiplier: {value: "1,11", where: "Tabela 5, linha 10", swing: 0.15}
  us_inflation: {value: "2,04%", where: "Tabela 5, linha 13", swing: 0.5%}
  real_cost_of_debt: {value: "7,46%", where: "Tabela 5, linha 15", swing: 1%}
  market_premium_sd: {value: "1,70%", origin: implied, where: deduzido dos percentis da Tabela 5}
  market_premium_cv: {value: "0,14", where: Tabela 4, date: 2018-01}
  cost_of_debt_sd: {value: "0,4476%", origin: implied, where: "coeficiente 0,06 da Tabela 4 vezes 7,46%", date: 2018-01}
  draws: {value: 30000, where: parágrafo 70, exact: true}
  seed: {value: 2018, origin: illustrative, where: a nota não informa a semente}
