# The default edition: every note with the inputs that its document published.
format_version: 1
version: "1.0"
date: 2026-12-18
title: Caderno de Taxas
publisher: Projeto Caderno de Taxas
url:  # the public address of the site, once there is one
notes: {}
