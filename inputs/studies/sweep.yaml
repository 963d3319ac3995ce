# The bundled sweep: `cosim sweep example`. Copy it to start your own.
name: example
description: The thesis's scenario, with demand and two costs changed one at a time.
scenario: thesis
# These ranges are assumed, for illustration.
one_at_a_time:
  demand.scale: [0.5, 2]
  finance.wacc: [0.08]
  hydrogen.electrolyser.invest_eur_per_kw: [1000]
