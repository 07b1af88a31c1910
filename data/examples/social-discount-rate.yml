# Exemplo de arquivo de parâmetros. O valor é ilustrativo.
scenarios:
  base:
    selic: 9%
origins:
  scenarios.base.selic:
    reason: Exemplo de Selic de longo prazo mais alta que a projetada em 2020.
    source: Valor ilustrativo.
