# A carrier of your own takes only its figures. These are illustrative, and all are assumed.
# Amounts are of the hydrogen in the ammonia, which is 17.8 % of its mass.
extends: sweden-2030
description: Ammonia by truck, cracked at the stations, on illustrative figures.
hydrogen:
  carrier: ammonia
  carriers:
    ammonia:
      trailer: {invest_eur: 200000, life_years: 12, om_share: 0.02}
      payload_kg: 3500
      loading_h: 1.5
      station_cost_factor: 1.4
      station_scale_exponent: 0.66
      station_kwh_per_kg: 4.4
      station_heat_kwh_per_kg: 6
      station_loss_share: 0.005
      tank: {invest_eur_per_kg: 10, life_years: 20, om_share: 0.02, boil_off_per_day: 0}
      conversion:  # synthesis, with its air separation
        {invest_eur: 90000000, reference_t_per_day: 50, scale_exponent: 0.65,
         life_years: 25, om_share: 0.03, kwh_per_kg: 4, loss_share: 0.02}
      reconversion:  # cracking and cleaning
        {invest_eur: 1500000, reference_t_per_day: 1, scale_exponent: 1,
         life_years: 20, om_share: 0.04, kwh_per_kg: 0.5, loss_share: 0.1}
sources:
  hydrogen: Assumed, for illustration; EUR 2023.
