# What `cosim import` assumes where a source is silent.
pvgis:
  # Output over irradiance on the panels, after heat and system losses. Assumed.
  performance_ratio: 0.8

entsoe:
  # Countries that are not one bidding zone of their own name, with the first whole year in which
  # these zones held. Names are entsoe-py's. The years are assumed from the market's history.
  countries:
    DE: {since: 2019, zones: [DE_LU]}
    AT: {since: 2019, zones: [AT]}
    DK: {since: 2015, zones: [DK_1, DK_2]}
    IE: {since: 2019, zones: [IE_SEM]}
    IT: {since: 2021, zones: [IT_NORD, IT_CNOR, IT_CSUD, IT_SUD, IT_CALA, IT_SICI, IT_SARD]}
    "NO": {since: 2015, zones: [NO_1, NO_2, NO_3, NO_4, NO_5]}
    SE: {since: 2015, zones: [SE_1, SE_2, SE_3, SE_4]}
  # entsoe-py's neighbours include zones that were abolished or that repeat another's border.
  not_neighbours:
    [DE_AT_LU, IE, NIE, IT, IT_BRNN, IT_FOGN, IT_ROSN, IT_GR, IT_NORD_AT, IT_NORD_CH, IT_NORD_FR]
  # Borders that it lacks. Assumed.
  more_neighbours:
    [[IT_SUD, GR], [IT_CSUD, ME], [XK, AL], [XK, ME], [XK, MK], [XK, RS], [MD, RO], [MD, UA]]
  # Zones that were the neighbour before `until`, in place of those that followed them. Assumed.
  former_zones:
    DE_AT_LU: {until: "2018-10-01 00:00+02:00", followed_by: [DE_LU, AT]}
    IT_BRNN: {until: "2019-01-01 00:00+01:00", followed_by: [IT_SUD]}

  # By ENTSO-E's production type. `measured: true` makes the measured output the availability.
  # Costs are in EUR of 2023 per MWh of electricity, before carbon; a type without an emission
  # factor pays for none. All are assumed.
  co2_eur_per_t: 80
  generators:
    Biomass: {carrier: biomass, eur_per_mwh: 35, measured: true}
    Fossil Brown coal/Lignite: {carrier: lignite, eur_per_mwh: 15, co2_t_per_mwh: 1.1}
    Fossil Coal-derived gas: {carrier: coal gas, eur_per_mwh: 30, measured: true}
    Fossil Gas: {carrier: gas, eur_per_mwh: 78, co2_t_per_mwh: 0.4}
    Fossil Hard coal: {carrier: coal, eur_per_mwh: 45, co2_t_per_mwh: 0.85}
    Fossil Oil: {carrier: oil, eur_per_mwh: 140, co2_t_per_mwh: 0.75}
    Fossil Oil shale: {carrier: oil shale, eur_per_mwh: 30, co2_t_per_mwh: 1.1}
    Fossil Peat: {carrier: peat, eur_per_mwh: 40, co2_t_per_mwh: 1.05}
    Geothermal: {carrier: geothermal, eur_per_mwh: 0, measured: true}
    Hydro Run-of-river and pondage: {carrier: ror, eur_per_mwh: 0, measured: true}
    Hydro Water Reservoir: {carrier: hydro, eur_per_mwh: 6, measured: true}
    Marine: {carrier: marine, eur_per_mwh: 0, measured: true}
    Nuclear: {carrier: nuclear, eur_per_mwh: 10, measured: true}
    Other renewable: {carrier: other renewable, eur_per_mwh: 0, measured: true}
    Solar: {carrier: solar, eur_per_mwh: 0, measured: true}
    Waste: {carrier: waste, eur_per_mwh: 5, measured: true}
    Wind Offshore: {carrier: wind offshore, eur_per_mwh: 0, measured: true}
    Wind Onshore: {carrier: wind onshore, eur_per_mwh: 0, measured: true}
    Other: {carrier: other, eur_per_mwh: 30, measured: true}
  # Hours at full power, and the efficiency each way. Assumed.
  storage:
    Hydro Pumped Storage: {carrier: pumped storage, hours: 8, efficiency: 0.87}
    Energy storage: {carrier: battery, hours: 2, efficiency: 0.95}
  # Points that stand in for candidate sites, and the size of the stations on them. Assumed.
  sites: 60
  station_kg_per_day: 1000
