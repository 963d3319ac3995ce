# The figures behind the `italy` pack, which is illustrative. Money is in EUR of 2023.

# entsoe-py's zones. Calabria joins the South, as it does in the source of the capacities.
zones:
  NORD: [IT_NORD]
  CNOR: [IT_CNOR]
  CSUD: [IT_CSUD]
  SUD: [IT_SUD, IT_CALA]
  SICI: [IT_SICI]
  SARD: [IT_SARD]

# Electricity Maps' zone files (electricitymaps-contrib), rounded. Sicily's are Terna's for 2022;
# the others are undated, and of about that time.
capacity_mw:
  gas: {NORD: 27268, CNOR: 3047, CSUD: 7300, SUD: 8552, SICI: 2500, SARD: 1110}
  coal: {NORD: 952, CSUD: 1865, SUD: 1815, SARD: 966}
  oil: {NORD: 80, CNOR: 16, CSUD: 96, SUD: 66, SICI: 866, SARD: 145}
  biomass: {NORD: 2574, CNOR: 198, CSUD: 487, SUD: 662, SICI: 100, SARD: 113}
  geothermal: {CNOR: 817}
  hydro: {NORD: 13189, CNOR: 314, CSUD: 1991, SUD: 1101, SICI: 470, SARD: 263}
  solar: {NORD: 10195, CNOR: 2058, CSUD: 3707, SUD: 4090, SICI: 1750, SARD: 1001}
  wind: {NORD: 167, CNOR: 163, CSUD: 2115, SUD: 5737, SICI: 2100, SARD: 1094}
pumped_storage_mw: {NORD: 4765, CSUD: 1709, SICI: 580, SARD: 240}

links:
  # Electricity Maps' exchange files.
  - {from_zone: NORD, to_zone: CNOR, forward_mw: 4300, backward_mw: 3100}
  - {from_zone: CNOR, to_zone: CSUD, forward_mw: 2900, backward_mw: 2800}
  - {from_zone: CSUD, to_zone: SARD, forward_mw: 1000, backward_mw: 1000}
  - {from_zone: SUD, to_zone: SICI, forward_mw: 1500, backward_mw: 1300}
  # Assumed. The second runs by way of Corsica.
  - {from_zone: CSUD, to_zone: SUD, forward_mw: 2400, backward_mw: 5100}
  - {from_zone: CNOR, to_zone: SARD, forward_mw: 300, backward_mw: 300}

# Everything below is assumed.

load_twh: {NORD: 168, CNOR: 27, CSUD: 54, SUD: 29, SICI: 19, SARD: 9}

# Each block is a generator in every zone that has the carrier, with this share of its capacity.
# What the shares leave is out of service, or for hydro short of water. Costs are before carbon.
blocks:
  - {name: gas new, carrier: gas, share: 0.25, eur_per_mwh: 66, co2_t_per_mwh: 0.35}
  - {name: gas mid, carrier: gas, share: 0.25, eur_per_mwh: 74, co2_t_per_mwh: 0.39}
  - {name: gas old, carrier: gas, share: 0.25, eur_per_mwh: 85, co2_t_per_mwh: 0.45}
  - {name: gas peak, carrier: gas, share: 0.15, eur_per_mwh: 110, co2_t_per_mwh: 0.57}
  - {name: coal, carrier: coal, share: 0.7, eur_per_mwh: 45, co2_t_per_mwh: 0.9}
  - {name: oil, carrier: oil, share: 0.9, eur_per_mwh: 140, co2_t_per_mwh: 0.8}
  - {name: biomass, carrier: biomass, share: 0.45, eur_per_mwh: 35, co2_t_per_mwh: 0}
  - {name: geothermal, carrier: geothermal, share: 0.75, eur_per_mwh: 0, co2_t_per_mwh: 0}
  - {name: hydro, carrier: hydro, share: 0.2, eur_per_mwh: 0, co2_t_per_mwh: 0}
  - {name: solar, carrier: solar, share: 1, eur_per_mwh: 0, co2_t_per_mwh: 0}
  - {name: wind, carrier: wind, share: 1, eur_per_mwh: 0, co2_t_per_mwh: 0}
# Trade is imports alone, at flat prices.
imports:
  - {name: NORD import base, zone: NORD, capacity_mw: 4000, eur_per_mwh: 80}
  - {name: NORD import peak, zone: NORD, capacity_mw: 3500, eur_per_mwh: 108}
  - {name: CSUD import, zone: CSUD, capacity_mw: 600, eur_per_mwh: 100}
  - {name: SUD import, zone: SUD, capacity_mw: 500, eur_per_mwh: 110}
pumped_storage: {hours: 8, efficiency_each_way: 0.87}

# The generators that have an hourly availability, and its mean. They keep their whole capacity.
capacity_factor:
  solar: {NORD: 0.125, CNOR: 0.135, CSUD: 0.145, SUD: 0.15, SICI: 0.155, SARD: 0.15}
  wind: {NORD: 0.2, CNOR: 0.2, CSUD: 0.22, SUD: 0.24, SICI: 0.21, SARD: 0.22}
  hydro: {NORD: 0.29}

# Shapes of the synthetic series. Days count from 1 January; hours are local.
series:
  weather_range_km: 500
  temperature: {mean_c: 16, swing_c: 9, warmest_day: 205, noise_c: 2, memory_days: 4}
  wind: {swing: 0.2, windiest_day: 30, noise: 0.5, memory_hours: 24}
  cloud: {swing: 0.12, clearest_day: 200, clearness: 0.7, noise: 0.2, memory_days: 1.5}
  hydro: {swing: 0.4, wettest_day: 175, follows_load: 1.0}
  load:
    by_hour: [80, 75, 73, 72, 73, 77, 89, 104, 115, 119, 119, 118,
              113, 111, 112, 113, 114, 116, 118, 119, 115, 107, 98, 88]
    by_weekday: [1, 1.03, 1.03, 1.03, 1.01, 0.85, 0.76]
    heating: {below_c: 13, per_degree: 0.012}
    cooling: {above_c: 20, per_degree: 0.035}
    august_holidays: {day: 227, width_days: 7, dip: 0.18}
    noise: 0.012
    memory_hours: 12

# By GeoNames' code.
regions:
  {"01": Abruzzo, "02": Basilicata, "03": Calabria, "04": Campania, "05": Emilia-Romagna,
   "06": Friuli Venezia Giulia, "07": Lazio, "08": Liguria, "09": Lombardia, "10": Marche,
   "11": Molise, "12": Piemonte, "13": Puglia, "14": Sardegna, "15": Sicilia, "16": Toscana,
   "17": Trentino-Alto Adige, "18": Umbria, "19": Valle d'Aosta, "20": Veneto}
# Schematic main roads through GeoNames' towns; the motorways (A) count as core roads.
# No road leaves Sicily or Sardinia.
winding_factor: 1.2
roads:
  A1: [Milan, Piacenza, Parma, Modena, Bologna, Florence, Arezzo, Orvieto, Rome, Frosinone, Caserta,
       Naples]
  A2: [Naples, Salerno, Lagonegro, Cosenza, Vibo Valentia, Reggio Calabria]
  A4: [Turin, Novara, Milan, Bergamo, Brescia, Verona, Vicenza, Padua, Treviso, Udine, Trieste]
  A5: [Turin, Aosta]
  A6: [Turin, Savona, Genoa]
  A7: [Milan, Pavia, Genoa]
  A12: [Genoa, La Spezia, Pisa, Grosseto, Civitavecchia, Rome]
  A11: [Pisa, Florence]
  A13: [Bologna, Ferrara, Padua]
  A14: [Bologna, Rimini, Ancona, Pescara, Termoli, Foggia, Bari, Taranto]
  A16: [Naples, Avellino, Foggia]
  A22: [Modena, Verona, Trento, Bolzano]
  A24: [Rome, L'Aquila, Pescara]
  E45: [Rimini, Perugia, Terni, Rome]
  E847: [Salerno, Potenza, Matera, Taranto]
  SS87: [Termoli, Campobasso, Caserta]
  SS379: [Bari, Brindisi, Lecce]
  SS280: [Cosenza, Catanzaro]
  A18: [Messina, Catania, Siracusa, Ragusa]
  A19: [Catania, Caltanissetta, Palermo]
  A29: [Palermo, Trapani]
  SS640: [Caltanissetta, Agrigento]
  SS131: [Cagliari, Oristano, Sassari]
  SS131dcn: [Oristano, Nuoro, Olbia]
