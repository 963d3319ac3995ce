format_version: 2
extends: thesis
description: A catalogue's electrolyser at the user's own investment, on a synthetic pack.
network: ../format-1/pack
demand.offtakers: true
hydrogen:
  design: mixed
  electrolyser: {technology: pem, invest_eur_per_kw: 700}
  storage: {enabled: true}
  renewable: {rule: monthly}
sources:
  demand: Assumed.
  hydrogen: Assumed.
