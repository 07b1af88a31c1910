title: Qual taxa usar
summary:
  english: the rates side by side, on one cash flow
  portuguese: as taxas lado a lado, sobre um mesmo fluxo de caixa
uses: [social-discount-rate, port-wacc, forest-wacc, risk-premium]
inputs:
  cash_flows:
    origin: illustrative
    where: terminal fictício, com 25 anos de concessão
    value:
      - {year: 0, amount: -300}
      - {year: 1, amount: -200}
      - {year: 2, amount: 40}
      - {year: 3, amount: 50}
      - {year: 4, amount: 60}
      - {year: 5, amount: 70}
      - {year: 6, amount: 70}
      - {year: 7, amount: 70}
      - {year: 8, amount: 70}
      - {year: 9, amount: 70}
      - {year: 10, amount: 70}
      - {year: 11, amount: 70}
      - {year: 12, amount: 70}
      - {year: 13, amount: 70}
      - {year: 14, amount: 70}
      - {year: 15, amount: 70}
      - {year: 16, amount: 70}
      - {year: 17, amount: 70}
      - {year: 18, amount: 70}
      - {year: 19, amount: 70}
      - {year: 20, amount: 70}
      - {year: 21, amount: 70}
      - {year: 22, amount: 70}
      - {year: 23, amount: 70}
      - {year: 24, amount: 70}
      - {year: 25, amount: 70}
  flow_kind: {value: project, origin: illustrative, where: "o fluxo pode ser do projeto, do acionista ou social"}
  flow_basis: {value: real, origin: illustrative, where: o fluxo pode ser real ou nominal}
  inflation: {value: 4%, origin: illustrative, where: converte taxas e fluxos entre as duas bases}
