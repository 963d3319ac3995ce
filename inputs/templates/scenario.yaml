# A scenario holds the assumptions. It needs only what differs from the one that it extends;
# the scenario.yaml of a finished run lists every key with its source.
# To try a value without editing this file: cosim run scenario.yaml --set demand.scale=2
format_version: 2
name: example
extends: sweden-2030  # for its costs, in EUR 2025. Its grid tariffs and wages are Swedish.
description: The default costs on a small synthetic pack.

# The pack: a folder, relative to this file, or the name of a bundled one.
network: .

demand:
  scale: 1  # multiplies every station's demand

hydrogen:
  design: mixed  # or centralised, or decentralised
  carrier: gh2  # or lh2, or lohc
#  electrolyser:
#    invest_eur_per_kw: 900

# finance:
#   wacc: 0.08

coupling:
  method: bids  # or single, plain, averaged, joint
