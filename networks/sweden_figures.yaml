# What `build_sweden` makes the `sweden` pack from, besides the statistics and geography packages.

# Rodrigues, sections 4.5.2 to 4.5.5; price year not stated. The thesis gives only national totals
# for load, solar and hydro, and only the additions by zone for wind. Load is split as in 2023
# (Svenska kraftnät); the splits of wind, solar and hydro are assumed. Nuclear is where the thesis
# puts it, although all Swedish reactors are in SE3.
load_twh: 159
load_2023_twh: {SE1: 11.16, SE2: 15.09, SE3: 79.58, SE4: 21.18}
hydro_twh: 68
capacity_factor: {wind: 0.35, solar: 0.11}
capacity_mw:
  wind: {SE1: 3400, SE2: 9400, SE3: 5500, SE4: 3500}
  solar: {SE1: 30, SE2: 140, SE3: 2200, SE4: 1230}
  hydro: {SE1: 5315, SE2: 8055, SE3: 2600, SE4: 330}
  nuclear: {SE3: 3200, SE4: 3600}
  biomass: {SE1: 272, SE2: 682, SE3: 2816, SE4: 1549}
  oil: {SE3: 1700, SE4: 1500}
marginal_cost_eur_per_mwh: {wind: 0, solar: 0, hydro: 6, nuclear: 10, biomass: 32.5, oil: 53}
# Direct emissions. Oil is assumed: 0.27 t per MWh of fuel at 35 % efficiency.
co2_t_per_mwh: {wind: 0, solar: 0, hydro: 0, nuclear: 0, biomass: 0, oil: 0.77}

# TYNDP 2024, for 2030. The thesis's own limits are sums of line ratings, and hardly ever bind.
links:
  - {from_zone: SE1, to_zone: SE2, forward_mw: 3300, backward_mw: 3300}
  - {from_zone: SE2, to_zone: SE3, forward_mw: 7300, backward_mw: 7300}
  - {from_zone: SE3, to_zone: SE4, forward_mw: 6200, backward_mw: 2800}

# Svenska kraftnät's transmission substations in 2021. As many towns stand in for them, counted
# by entsoe-py's polygons, before their borders are corrected.
substations: {SE1: 15, SE2: 77, SE3: 104, SE4: 17}
# Assumed: industrial towns on crystalline bedrock, with no survey behind them.
caverns: [Luleå, Gällivare, Sundsvall, Örnsköldsvik, Gävle, Oxelösund, Stenungsund, Halmstad]

# Statistics Sweden, population on 31 December 2019; `code` is GeoNames' admin1 code, and `scb`
# Statistics Sweden's. A county with a `zone` lies wholly in it, and the others are split
# (faq.fortum.se/vad-är-ett-elområde).
counties:
  Blekinge: {code: "02", scb: "10", population: 159606, zone: SE4}
  Dalarna: {code: "10", scb: "20", population: 287966}
  Gotland: {code: "05", scb: "09", population: 59686, zone: SE3}
  Gävleborg: {code: "03", scb: "21", population: 287382}
  Halland: {code: "06", scb: "13", population: 333848}
  Jämtland: {code: "07", scb: "23", population: 130810, zone: SE2}
  Jönköping: {code: "08", scb: "06", population: 363599}
  Kalmar: {code: "09", scb: "08", population: 245446}
  Kronoberg: {code: "12", scb: "07", population: 201469, zone: SE4}
  Norrbotten: {code: "14", scb: "25", population: 250093, zone: SE1}
  Skåne: {code: "27", scb: "12", population: 1377827, zone: SE4}
  Stockholm: {code: "26", scb: "01", population: 2377081, zone: SE3}
  Södermanland: {code: "18", scb: "04", population: 297540, zone: SE3}
  Uppsala: {code: "21", scb: "03", population: 383713, zone: SE3}
  Värmland: {code: "22", scb: "17", population: 282414, zone: SE3}
  Västerbotten: {code: "23", scb: "24", population: 271736}
  Västernorrland: {code: "24", scb: "22", population: 245347, zone: SE2}
  Västmanland: {code: "25", scb: "19", population: 275845, zone: SE3}
  Västra Götaland: {code: "28", scb: "14", population: 1725881}
  Örebro: {code: "15", scb: "18", population: 304805, zone: SE3}
  Östergötland: {code: "16", scb: "05", population: 465495, zone: SE3}

# Zones in the split counties. Real borders follow grid areas, of which no list was at hand.
# Model-labelled from the pages below. A statement on a town or on its grid company's area is assumed
# to hold for the whole municipality. `places` are the pack's towns and sites that rest on it.
zone_borders:
  sources:
    - source: varnamoenergi.se/elomraden
      zone: SE4
      municipalities: [Värnamo]
      places: [Värnamo]
    # A news item on their protest against the division of 2011. The review that it announces is
    # assumed to have changed nothing, as it has not for Värnamo.
    - source: byggahus.se/varme/elprotester-smaland-horsammades
      zone: SE4
      municipalities: [Gislaved, Gnosjö]
      places: [Gislaved, Gnosjö]
    # The homeowners' association of Falkenberg, here and in the next entry.
    - source: &homeowners
        villaagarna.se/lokalt/region-vast/lokalforeningar/villaagarna-falkenberg/aktuellt/julhalsning-till-alla-boende-i-elomrade-4
      zone: SE4
      municipalities: [Falkenberg, Laholm]
      places: [Falkenberg, Laholm]
    - source: *homeowners
      zone: SE3
      municipalities: [Kungsbacka, Göteborg]
      places: [Göteborg, Kungsbacka, Frillesås, Fjärås kyrkby, Onsala]
    - source: varbergenergi.se/?id=5460
      zone: SE3
      municipalities: [Varberg]
      places: [Varberg]
    # A letter to the editor, which puts Öland in SE4.
    - source: barometern.se/insandare/orattvis-elomradesindelning-maste-bort
      zone: SE4
      municipalities: [Borgholm, Mörbylånga]
      places: [Borgholm, Mörbylånga]
    - source: haboenergi.se/elomraden-privat
      zone: SE3
      municipalities: [Habo]
      places: [Habo]
    - source: vbenergi.se/elavtal/elomraden
      zone: SE3
      municipalities: [Ludvika]
      places: [Ludvika]
    - source: soderhamnnara.se/sidor/elhandel/elomraden.html
      zone: SE2
      municipalities: [Söderhamn]
      places: [Söderhamn, Ljusne, Bergvik]
    # A retailer, which says "southern Hälsingland" and names no municipality.
    - source: helsingeelhandel.se/sverige-delas-in-i-fyra-elomraden
      zone: SE2
      municipalities: [Bollnäs, Ovanåker]
      places: [Bollnäs, Arbrå, Kilafors, Alfta, Edsbyn]
    - source: umeaenergi.se/kundservice/vanliga-fragor/elhandel/vad-ar-elomraden
      zone: SE2
      municipalities: [Umeå]
      places: [Umeå, Sävar, Hörnefors, Holmsund]
  # Assumed for the rest: land gets the southern, dearer zone if it is this close to entsoe-py's
  # polygon of that zone, or to one of that zone's `places` above. Land further off keeps the zone of
  # its polygon. The largest error that the sources show at a town is 27 km, at Gnosjö.
  doubt_km: 30
  # The places that this rule moves. They have no source, and some will really be in the cheaper zone.
  assumed:
    SE2: [Lövånger, Malå, Norsjö]
    SE3: [Bergby, Bönan, Hamrångefjärden]
    SE4: [Figeholm, Hultsfred, Målilla, Sävsjö, Tranemo, Vaggeryd, Vetlanda, Virserum]

# Assumed, after the TEN-T regulation of 2024; neither list is checked against its annexes.
urban_nodes: [Borås, Eskilstuna, Gävle, Göteborg, Halmstad, Helsingborg, Jönköping, Linköping, Lund,
  Malmö, Norrköping, Stockholm, Sundsvall, Södertälje, Umeå, Uppsala, Västerås, Örebro]
core_roads: [E4, E6, E10, E18]

# Region Gotland gives just over three hours for both, in a secondary source. The quarter is assumed.
ferries:
  - {from_town: Visby, to_town: Nynäshamn, hours: 3.25}
  - {from_town: Visby, to_town: Oskarshamn, hours: 3.25}

# Assumed: road length over the straight line between neighbouring towns.
winding_factor: 1.1

# Places on the roads that are too small for the GeoNames extract; approximate positions.
waypoints:
  Abisko: {lat: 68.35, lon: 18.83, region: Norrbotten}
  Docksta: {lat: 63.05, lon: 18.32, region: Västernorrland}
  Riksgränsen: {lat: 68.43, lon: 18.13, region: Norrbotten}
  Storlien: {lat: 63.32, lon: 12.10, region: Jämtland}
  Svappavaara: {lat: 67.65, lon: 21.05, region: Norrbotten}
  Tärnaby: {lat: 65.71, lon: 15.26, region: Västerbotten}

# Schematic corridors, town by town. Where roads run together, one of them has the stretch.
# Each entry is a road's name and its towns.
roads:
  - E4: [Helsingborg, Åstorp, Örkelljunga, Markaryd, Ljungby, Värnamo, Vaggeryd, Jönköping,
      Huskvarna, Gränna, Ödeshög, Mjölby, Linköping, Norrköping, Åby, Nyköping, Vagnhärad,
      Södertälje, Huddinge, Stockholm, Solna, Sollentuna, Upplands Väsby, Märsta, Knivsta, Uppsala,
      Tierp, Gävle, Hamrångefjärden, Söderhamn, Enånger, Hudiksvall, Gnarp, Njurundabommen,
      Sundsvall, Timrå, Härnösand, Älandsbro, Docksta, Bjästa, Örnsköldsvik, Husum, Lögdeå,
      Nordmaling, Hörnefors, Umeå, Sävar, Bygdeå, Robertsfors, Lövånger, Bureå, Skellefteå, Kåge,
      Byske, Jävre, Piteå, Norrfjärden, Rosvik, Antnäs, Luleå, Råneå, Töre, Kalix, Sangis, Haparanda]
  - E6: [Trelleborg, Vellinge, Malmö, Arlöv, Löddeköpinge, Häljarp, Landskrona, Glumslöv,
      Helsingborg, Ängelholm, Laholm, Halmstad, Falkenberg, Varberg, Frillesås, Fjärås kyrkby,
      Kungsbacka, Mölndal, Göteborg, Kungälv, Kode, Stora Höga, Ljungskile, Uddevalla, Munkedal,
      Tanumshede, Strömstad]
  - E10: [Töre, Överkalix, Gällivare, Svappavaara, Kiruna, Abisko, Riksgränsen]
  - E12: [Umeå, Vännäs, Vindeln, Lycksele, Storuman, Tärnaby]
  - E14: [Sundsvall, Stöde, Ånge, Bräcke, Brunflo, Östersund, Krokom, Järpen, Åre, Storlien]
  - E16: [Gävle, Sandviken, Hofors, Falun, Borlänge, Djurås, Vansbro, Malung]
  - E18: [Töcksfors, Årjäng, Grums, Karlstad, Väse, Kristinehamn, Karlskoga, Örebro, Arboga, Köping,
      Västerås, Enköping, Bålsta, Kungsängen, Jakobsberg, Solna]
  - E18: [Solna, Täby, Norrtälje]
  - E20: [Göteborg, Lerum, Alingsås, Vårgårda, Vara, Skara, Götene, Mariestad, Laxå, Kumla, Örebro]
  - E20: [Arboga, Kungsör, Eskilstuna, Strängnäs, Nykvarn, Södertälje]
  - E22: [Arlöv, Lund, Hörby, Kristianstad, Bromölla, Sölvesborg, Mörrum, Karlshamn, Ronneby,
      Nättraby, Jämjö, Torsås, Ljungbyholm, Smedby, Kalmar, Lindsdal, Mönsterås, Oskarshamn,
      Västervik, Gamleby, Valdemarsvik, Söderköping, Norrköping]
  - E45: [Göteborg, Älvängen, Lilla Edet, Trollhättan, Vänersborg, Brålanda, Mellerud, Åmål, Säffle,
      Grums, Sunne, Torsby, Malung, Mora, Orsa, Sveg, Ytterhogdal, Svenstavik, Brunflo]
  - E45: [Östersund, Lit, Hammerdal, Strömsund, Hoting, Dorotea, Vilhelmina, Storuman, Sorsele,
      Arvidsjaur, Jokkmokk, Gällivare]
  - E65: [Malmö, Svedala, Skurup, Ystad]
  - Rv19: [Ystad, Tomelilla, Kristianstad]
  - Rv21: [Åstorp, Klippan, Hässleholm, Kristianstad]
  - Rv23: [Lund, Höör, Hässleholm, Osby, Älmhult, Växjö, Åseda, Målilla, Vimmerby, Kisa, Linköping]
  - Rv25: [Halmstad, Ljungby, Alvesta, Växjö, Lessebo, Nybro, Smedby]
  - Rv26: [Halmstad, Hyltebruk, Gislaved, Jönköping, Mullsjö, Skövde, Mariestad, Gullspång,
      Kristinehamn, Filipstad, Vansbro, Mora]
  - Rv27: [Ronneby, Tingsryd, Växjö]
  - Rv27: [Alvesta, Värnamo, Gislaved, Tranemo, Borås]
  - Rv37: [Åseda, Högsby, Oskarshamn]
  - Rv40: [Göteborg, Landvetter, Borås, Ulricehamn, Jönköping, Nässjö, Eksjö, Vimmerby, Västervik]
  - Rv41: [Varberg, Kinna, Borås]
  - Rv44: [Uddevalla, Trollhättan, Grästorp, Lidköping, Skara]
  - Rv50: [Mjölby, Motala, Askersund, Kumla]
  - Rv50: [Örebro, Lindesberg, Kopparberg, Ludvika, Borlänge]
  - Rv50: [Falun, Enviken, Alfta, Bollnäs, Söderhamn]
  - Rv51: [Norrköping, Finspång, Örebro]
  - Rv53: [Oxelösund, Nyköping, Malmköping, Eskilstuna]
  - Rv55: [Strängnäs, Enköping, Uppsala]
  - Rv56: [Åby, Katrineholm, Eskilstuna, Kvicksund, Västerås, Sala, Heby, Hedesunda, Gävle]
  - Rv61: [Karlstad, Kil, Arvika, Charlottenberg]
  - Rv66: [Västerås, Fagersta, Ludvika]
  - Rv70: [Enköping, Sala, Avesta, Hedemora, Borlänge]
  - Rv70: [Djurås, Leksand, Rättvik, Mora, Älvdalen, Särna, Idre]
  - Rv73: [Stockholm, Haninge, Ösmo, Nynäshamn]
  - Rv76: [Norrtälje, Hallstavik, Östhammar, Älvkarleby, Gävle]
  - Rv83: [Bollnäs, Ljusdal, Ånge]
  - Rv84: [Hudiksvall, Delsbo, Ljusdal, Sveg, Hede, Funäsdalen]
  - Rv86: [Sundsvall, Indal, Hammarstrand]
  - Rv87: [Östersund, Stugun, Hammarstrand, Sollefteå]
  - Rv90: [Älandsbro, Kramfors, Sollefteå, Junsele, Åsele, Vilhelmina]
  - Rv92: [Vännäs, Bjurholm, Åsele, Dorotea]
  - Rv94: [Antnäs, Älvsbyn, Arvidsjaur]
  - Rv95: [Skellefteå, Boliden, Jörn, Arvidsjaur, Arjeplog]
  - Rv97: [Luleå, Boden, Vuollerim, Jokkmokk]
  - Lv137: [Kalmar, Mörbylånga]  # over the bridge to Öland
