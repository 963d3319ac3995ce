"""The result that Python users get."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from cosim.report.findings import headline_costs
from cosim.report.words import count, percent_gap
from cosim.results.stored import StoredResult

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Result(StoredResult):
    """What `run`, `run_market`, `run_chain` and `open` return.

    Tables are pandas DataFrames, or None where they do not apply. Hourly ones have the pack's
    times as their index, and daily ones each day's first hour.

    summary            A dictionary of the headline figures: `status`, `gap`, the LCOH in
                       `cost_eur_per_kg`, and so on. `cosim.results.summary.Summary` has every key.
    scenario           The settings that were used.
    prices             EUR/MWh by hour and zone: with hydrogen, of the market alone, or as given.
    prices_before      EUR/MWh by hour and zone in the baseline, without hydrogen.
    electrolyser_load  MW by hour and zone: all that the plants draw, with conversion and
                       compression.
    schedule           MW of electrolyser input, by hour and plant.
    plants             A row for each plant: place, role, carrier, `capacity_mw`, `hydrogen_kg`,
                       `existing_mw`, `cost_eur_per_kg` at its gate, storage in kg, contracts in MW,
                       `renewable_share` and `co2_kg_per_kg`.
    deliveries         A row for each station or offtaker: its plant, mode, `distance_km`, kg a
                       day and trucks.
    stations           A row for each station or offtaker: place, `demand_kg_per_day` and
                       `cost_eur_per_kg`.
    investments        A row for each asset of a plant or station: `investment_eur`, the
                       `existing_eur` that is no part of it, `life_years` and `om_eur_per_year`.
    places             The places that have rules of their own, with those forced and forbidden.
    distances          The pack's own distances in km, for the routes that are used.
    demand_profiles    Daily demand over mean demand, by day and profile.
    storage            kg held at the end of the day, by day and plant.
    contracts          MW per contracted MW by hour, in columns 'ZONE wind' and 'ZONE solar'; and
                       `allowance_eur_per_t`, if the pack has a series for CO2. With RFNBO only.
    rounds             A row for each round: cost and bound in EUR, gap, price change and seconds.
    flows              MW by hour and link, positive from `from_zone` to `to_zone`.
    links              A row for each link or border: limits and mean flow in MW, the share of
                       hours congested, and the rent in EUR.
    mix                MWh by zone and carrier.
    hourly_mix         MW by hour and carrier.
    who_pays           By zone, each account in the baseline (`before_`) and its `change_`: money
                       in EUR, energy in MWh, CO2 in tonnes.
    expansion          A row for each thing that the market may build, in its `unit`: `added`,
                       `added_before` hydrogen and `added_for_hydrogen`, with the limit and cost.
    trade              By neighbour, net imports in MWh and the mean price in the baseline, their
                       change, and the tonnes of CO2 that the change is estimated to cause.
    prices_fixed_neighbours
                       EUR/MWh by hour and zone, had the neighbours not responded to these plants.
    years              With several weather years or periods: a row for each year, with its costs.
    year_prices        Their mean prices, by year and zone.
    periods            A row for each period: capacity, investment and cost per kg.
    by_year            Each year's own result, by name. Hourly tables and networks are there alone,
                       but for `prices`, which are then by year and hour.
    layers             GeoDataFrames by name: those of `zones`, `links`, `roads`, `sites`,
                       `routes`, `stations` and `plants` that exist.
    network            The solved `pypsa.Network`, with hydrogen's load. Snapshots are in UTC.
    folder             Where the results are written, if anywhere.

    >>> import cosim
    >>> result = cosim.run("thesis", network="mycountry")
    >>> rise_eur_per_mwh = (result.prices - result.prices_before).mean()
    >>> largest = result.plants.nlargest(3, "capacity_mw")
    >>> figure = result.plot_map()
    """

    def plot_map(
        self, *, colour: Literal["price", "change"] = "price", period: int | None = None
    ) -> "Figure":
        """Flows, plants, stations and routes, on zones coloured by mean price or by its change.

        Of a run with periods it shows the last, unless `period` gives another's first year.
        """
        from cosim.report import plot_map

        return plot_map(self, colour=colour, period=period)

    def explore(
        self, *, colour: Literal["price", "change"] = "price", period: int | None = None
    ) -> Any:
        """The same as a zoomable plotly figure, which a notebook shows in place."""
        from cosim.report import explore

        return explore(self, colour=colour, period=period)

    def __repr__(self) -> str:
        summary = self.summary
        facts = [f"{summary['scenario']} on {summary['pack']}", summary["status"]]
        facts += [count(len(self.by_year), "year")] * bool(self.by_year)
        if summary["cost_eur_per_kg"]:
            costs = headline_costs(summary).items()
            facts += [f"{cost} {where}".removesuffix(" delivered") for where, cost in costs]
            facts.append(f"gap {percent_gap(summary['gap'])}")
        if summary["synthetic"]:
            facts.append("synthetic data")
        return f"<cosim.Result: {', '.join(facts)}>"


def open_result(folder: str | Path) -> Result:
    """Open the results that `run`, `run_market` or `run_chain` wrote to a folder."""
    return Result.read(Path(folder))
