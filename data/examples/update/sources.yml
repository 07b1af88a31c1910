# Exemplo ilustrativo: os números destes arquivos são fictícios.
# taxas estimate port-wacc --as-of 2023-12 --sources sources.yml -o params.yml
format_version: 1
treasury_10y:
  file: estados-unidos.csv
  column: Treasury 10 anos
  substitute: série fictícia
tips_10y:
  file: estados-unidos.csv
  column: TIPS 10 anos
  substitute: série fictícia
sp500_total_return:
  file: estados-unidos.csv
  column: S&P 500 com dividendos
  substitute: série fictícia
cds_10y:
  file: cds.csv
  unit: bp
  substitute: série fictícia
debentures:
  file: debentures.csv
  substitute: série fictícia
expected_inflation:
  file: inflacao-esperada.csv
  substitute: série fictícia
betas:
  file: betas.csv
  sector: Setor ilustrativo
  date: 2023-01-05
  substitute: série fictícia
options:
  debenture_sample: amostra.csv
