format_version: 1
extends: thesis
description: Storage, an offtaker and monthly matching on a synthetic pack.
network: pack
demand.offtakers: true
hydrogen:
  design: mixed
  storage: {enabled: true}
  renewable: {rule: monthly}
sources:
  demand: Assumed.
  hydrogen: Assumed.
