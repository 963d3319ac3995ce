# What each table of a result holds. A column is `name: [unit, meaning]`. In a table with a column
# for each zone, plant or the like, `*` stands for all of those. Money is over the modelled days.
plants:
  about: A row for each plant. With weather years, what differs between them is their mean.
  period: ["", Its first year.]
  added_mw: [MW, What is added in the period.]
  name: ["", "Its place's name, with (on site) if a site has the same."]
  zone: ["", The bidding zone.]
  lat: [degrees, "Latitude, WGS 84."]
  lon: [degrees, "Longitude, WGS 84."]
  capacity_mw: [MW, "The electrolyser's electrical input, with what exists."]
  role: ["", "central, onsite (at a station) or industrial (at an offtaker)."]
  carrier: ["", The form in which hydrogen leaves it.]
  stations: ["", The number of stations or offtakers that it serves.]
  trucks: ["", "Its tractors, each with a trailer."]
  hydrogen_kg: [kg, "What it makes, as shipped."]
  drawn_mwh: [MWh, "All the power that it draws, with conversion and compression."]
  full_load_hours: [h, Over the modelled days.]
  mean_price_eur_per_mwh: [EUR/MWh, "The mean price of the power that it draws, without tariffs."]
  connection_mw: [MW, All that it draws at full load.]
  tank_kg: [kg, The size of its tank.]
  cavern_kg: [kg, The size of its cavern.]
  conversion_kg_per_day: [kg/day, The size of its conversion unit.]
  contracted_wind_mw: [MW, "Wind under contract, for RFNBO."]
  contracted_solar_mw: [MW, "Solar under contract, for RFNBO."]
  grid_limit_mw: [MW, "The place's limit on the connection, if any."]
  tariff_eur_per_kw_year: [EUR/kW/year, The grid tariff on its connection.]
  tariff_eur_per_mwh: [EUR/MWh, The grid tariff on what it draws.]
  cavern_allowed: ["", Whether it may have a cavern.]
  place: ["", "The site, station or offtaker at which it stands."]
  existing_mw: [MW, The part of its capacity that stands already.]
  cost_eur_per_kg: [EUR/kg, "Every cost up to its gate, per kg shipped. Blank if it is idle."]
  renewable_share: [share, What qualifies as RFNBO at the final prices and mix.]
  co2_kg_per_kg: [kg/kg, Its power at the mean intensity of its zone's generation in each hour.]
stations:
  about: A row for each station and offtaker.
  period: ["", Its first year.]
  name: ["", Its name.]
  kind: ["", station or offtaker.]
  zone: ["", The bidding zone.]
  lat: [degrees, "Latitude, WGS 84."]
  lon: [degrees, "Longitude, WGS 84."]
  demand_kg_per_day: [kg/day, Its mean demand.]
  profile: ["", Its column in demand_profiles.]
  cost_eur_per_kg: [EUR/kg, "Its route, its station and its share of its plant, per kg handed out."]
deliveries:
  about: How each station and offtaker is served.
  period: ["", Its first year.]
  station: ["", The station or offtaker.]
  plant: ["", The plant that serves it.]
  mode: ["", "onsite, truck or pipeline."]
  carrier: ["", The form in which hydrogen arrives.]
  distance_km: [km, One way.]
  demand_kg_per_day: [kg/day, Its mean demand.]
  shipped_kg_per_day: [kg/day, "What leaves the plant on the mean day, with what is lost later."]
  trucks: ["", "Its own trucks, or those of a pooled fleet that it keeps busy on the peak day."]
  levelled: ["", "Whether it takes the same each day, into a tank."]
  tank_kg: [kg, The size of that tank.]
  ferry_h: [h, "On ferries, one way. They are no part of distance_km."]
  ferry_eur: [EUR, The fares. They are part of the cost of transport operation.]
investments:
  about: A row for each asset of a plant or station.
  period: ["", The year in which it is bought.]
  name: ["", The plant or station.]
  at: ["", plant or station.]
  consumers: ["", "Whom it is for: stations or industry."]
  part: ["", Its key in the summary's investment_eur.]
  asset: ["", What it is.]
  investment_eur: [EUR, What is paid up front.]
  existing_eur: [EUR, What the part that exists would cost new. It is no part of the investment.]
  life_years: [years, The time over which it is paid off.]
  om_eur_per_year: [EUR/year, "Fixed operation and maintenance, of both."]
periods:
  about: A row for each period. Amounts are for one of its years, as the mean over the weather.
  period: ["", Its first year.]
  weight: [years, "Its years, discounted to the first of all."]
  hydrogen_kg: [kg, Delivered.]
  plants: ["", How many stand.]
  stations: ["", How many stand.]
  electrolyser_mw: [MW, What stands.]
  added_mw: [MW, What is added at its start.]
  investment_eur: [EUR, "What is paid at its start, without replacements."]
  cost_eur_per_kg: [EUR/kg, "The LCOH, with each addition at the cost of its own period."]
  added_system_cost_eur: [EUR, What hydrogen adds to the cost of the whole system.]
years:
  about: A row for each weather year of each period.
  year: ["", Its folder under years.]
  period: ["", The period's first year.]
  weather: ["", The pack that gives its market.]
  weight: [years, Its weight in the run's totals.]
  days: [days, Those that are modelled.]
  hydrogen_kg: [kg, Delivered.]
  cost_eur_per_kg: [EUR/kg, The LCOH in this year.]
  chain_cost_eur: [EUR, With power at this year's prices.]
  added_system_cost_eur: [EUR, What hydrogen adds to the cost of the whole system.]
  lost_load_mwh: [MWh, Load that is not served.]
year_prices:
  about: Mean power prices, by year and zone.
  year: ["", As in years.]
  zone: ["", The bidding zone.]
  before_eur_per_mwh: [EUR/MWh, Without hydrogen.]
  after_eur_per_mwh: [EUR/MWh, With hydrogen.]
places:
  about: The places with rules of their own, and those that were forced or forbidden.
  name: ["", "The site, station or offtaker."]
  role: ["", That of a plant there.]
  existing_mw: [MW, What stands already.]
  build: ["", "yes if a plant is forced, and no if it is forbidden."]
  min_mw: [MW, Its own least size.]
  max_mw: [MW, Its own largest size.]
  fixed_eur_per_year: [EUR/year, Paid if a plant stands there.]
distances:
  about: The pack's own distances, for the routes that are used.
  site: ["", The plant's site.]
  station: ["", The station.]
  km: [km, One way.]
who_pays:
  about: By zone, each account without hydrogen (before_) and the change that it causes (change_).
  zone: ["", The bidding zone.]
  consumer_bill_eur: [EUR, What other load pays.]
  electrolyser_bill_eur: [EUR, What the hydrogen plants pay.]
  producer_revenue_eur: [EUR, What generators and storage earn.]
  congestion_rent_eur: [EUR, The zone's share of the price differences on its links and borders.]
  paid_abroad_eur: [EUR, "What is paid to the neighbours, net."]
  net_exports_mwh: [MWh, To other zones and abroad.]
  co2_t: [t, Emitted in the zone. Blank if a factor is lacking.]
  lost_load_mwh: [MWh, Load that is not served.]
trade:
  about: By neighbour, trade without hydrogen (before_) and the change that it causes (change_).
  neighbour: ["", The zone abroad.]
  net_imports_mwh: [MWh, From this neighbour.]
  price_eur_per_mwh: [EUR/MWh, Its mean price.]
  co2_t_per_mwh: [t/MWh, The pack's factor for it.]
  co2_t: [t, "An estimate: the change in trade times that factor."]
expansion:
  about: What the power market may build.
  name: ["", "The generator, store or link."]
  component: ["", Its kind in PyPSA.]
  unit: ["", That of the amounts.]
  cost_eur_per_unit: [EUR, For the modelled days.]
  max_added: [see unit, The most that may be added.]
  added: [see unit, What is added.]
  added_before: [see unit, What would be added without hydrogen.]
  added_for_hydrogen: [see unit, The difference.]
links:
  about: A row for each link and border.
  name: ["", Its column in flows.]
  from_zone: ["", Where a positive flow starts.]
  to_zone: ["", Where it ends.]
  forward_mw: [MW, The mean limit in that direction.]
  backward_mw: [MW, The mean limit back.]
  mean_flow_mw: [MW, Positive from from_zone to to_zone.]
  congested_share: [share, Of the hours in which the flow is at a limit and prices differ.]
  congestion_rent_eur: [EUR, The flow times the difference in price.]
  border: ["", Whether it leads abroad.]
mix:
  about: Generation by zone and carrier.
  zone: ["", The bidding zone.]
  "*": [MWh, A column for each carrier.]
rounds:
  about: A row for each round of the loop. Costs are added system costs.
  round: ["", From 1.]
  cost_eur: [EUR, That of this round's plan.]
  best_cost_eur: [EUR, That of the best plan so far.]
  lower_bound_eur: [EUR, No plan costs less.]
  gap: [share, "Between the two, over the best plan's cost."]
  price_change_eur_per_mwh: [EUR/MWh, "The mean absolute hourly change, in the zone where it is largest."]
  seconds: [s, Since the loop began.]
prices:
  about: Power prices by hour, with hydrogen or as given.
  "*": [EUR/MWh, A column for each zone.]
prices_before:
  about: Power prices by hour, without hydrogen.
  "*": [EUR/MWh, A column for each zone.]
prices_fixed_neighbours:
  about: Power prices by hour, had the neighbours not responded to these plants.
  "*": [EUR/MWh, A column for each zone.]
electrolyser_load:
  about: All that the plants draw, by hour.
  "*": [MW, A column for each zone.]
schedule:
  about: The electrolysers' input, by hour.
  "*": [MW, A column for each plant.]
storage:
  about: Hydrogen held at the end of each day.
  "*": [kg, A column for each plant.]
demand_profiles:
  about: Each day's demand over the mean.
  "*": [factor, A column for each profile.]
contracts:
  about: The output of a contracted MW, by hour.
  allowance_eur_per_t: [EUR/t, The price of an emission allowance.]
  "*": [MW per MW, A column for each zone's wind and solar.]
flows:
  about: Power flows by hour, positive from from_zone to to_zone.
  "*": [MW, A column for each link and border.]
hourly_mix:
  about: Generation and discharge in all zones, by hour.
  "*": [MW, A column for each carrier.]
