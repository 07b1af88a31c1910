title: Subsídio dos empréstimos do Tesouro ao BNDES
summary:
  english: subsidy in Treasury loans to BNDES (the default portfolio and premises are illustrative)
  portuguese: subsídio dos empréstimos do Tesouro ao BNDES (a carteira e as premissas padrão são ilustrativas)
document: metodologia da Secretaria do Tesouro Nacional e da Secretaria de Política Econômica, de novembro de 2015
citation: spe2015bndes
date: 2015-11
inputs:
  reference_year: {value: 2015, origin: illustrative, where: ano do documento}
  premises:
    origin: illustrative
    where: o documento não traz números
    value:
      selic: 14%
      ipca: 7%
      tjlp: 7.5%
      long_run_real_rate: 2.5%
      long_run_inflation: 2%
      issuance_spread: 0.5%
      short_run_years: 4
      convergence_years: 20
    swing: {selic: 1%, ipca: 1%, tjlp: 1%, long_run_real_rate: 1%, issuance_spread: 0.5%, convergence_years: 5}
  outlook: {value: null, origin: optional, where: "em branco, não há"}
  opportunity_cost: {value: null, origin: optional, where: "em branco, segue a grade, se houver, e as premissas"}
  indexes:
    origin: optional
    where: em branco, segue a grade, se houver, e as premissas
    value: {tjlp: null, selic: null, ipca: null, usd: null}
  contracts:
    origin: illustrative
    where: não são os contratos reais
    value:
      - {name: Ilustrativo A, amount: 110000, start: 2015-12, index: tjlp, spread: 0%, grace_months: 48, term_months: 288}
      - {name: Ilustrativo B, amount: 180000, start: 2015-12, index: tjlp, spread: 0%, grace_months: 180, term_months: 480, capitalized_share: 50%}
      - {name: Ilustrativo C, amount: 120000, start: 2015-12, index: tjlp, spread: 1%, grace_months: 120, term_months: 420}
      - {name: Ilustrativo D, amount: 30000, start: 2015-12, index: selic, spread: 0%, grace_months: 60, term_months: 240}
      - {name: Ilustrativo E, amount: 15000, start: 2015-12, index: usd, spread: 4%, grace_months: 0, term_months: 216}
      - {name: Ilustrativo F, amount: 10000, start: 2015-12, index: ipca, spread: 3%, grace_months: 24, term_months: 180}
      - {name: Ilustrativo G, amount: 15000, start: 2015-12, index: fixed, spread: 6%, grace_months: 12, term_months: 144}
      - {name: Ilustrativo H, amount: 20000, start: 2016-06, index: tjlp, spread: 0%, grace_months: 72, term_months: 360}
  prepayments: {value: null, origin: optional, where: "em branco, não há"}
  flows: {value: null, origin: optional, where: "em branco, vale a carteira de contratos"}
