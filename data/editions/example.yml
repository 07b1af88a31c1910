# An example of an edition with changed inputs. Its values are illustrative, not estimates.
format_version: 1
version: "1.1-exemplo"
date: 2026-12-18
title: Caderno de Taxas, edição de exemplo
publisher: Projeto Caderno de Taxas
example: true
notes:
  port-wacc: ../examples/port-wacc.yml
  social-discount-rate: ../examples/social-discount-rate.yml
