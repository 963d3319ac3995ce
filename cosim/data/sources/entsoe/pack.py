"""A pack from a year of ENTSO-E's series, with assumed costs."""

from collections.abc import Collection
from typing import Any

import pandas as pd

from cosim.data.packs.columns import GENERATORS, LINKS, SITES, with_defaults
from cosim.data.packs.market_columns import TABLES
from cosim.data.packs.market_tables import CO2_COLUMN, MarketTables
from cosim.data.packs.pack import Pack
from cosim.data.parsing.hourly import to_hourly
from cosim.data.parsing.tables import Column, Names, empty_table
from cosim.data.sources.entsoe.download import Downloads
from cosim.data.sources.entsoe.zones import Country, zone_name
from cosim.errors import InputError, name_some
from cosim.yaml_files import bundled_figures


def build_pack(
    country: Country, data: Downloads, *, leave_out: Collection[str] = (), fill_gaps: bool = False
) -> Pack:
    """`leave_out` names generators and neighbours, such as those with too many gaps."""
    parts = _Parts(data, leave_out, fill_gaps)
    for zone in country.zones:
        parts.load[zone_name(zone)] = parts.hourly(("load", zone), f"load of {zone_name(zone)}")
        parts.add_plants(zone)
    for zone, other in country.links:
        parts.add_link(zone, other)
    for zone, neighbour in country.borders:
        parts.add_border(zone, neighbour)
    if not country.borders:
        parts.notes.append(
            f"No border of {country.code} is known, so the pack has no trade. If the country "
            "has any, add it in borders.csv and border_prices.csv."
        )
    parts.notes += [
        f"{former} split on {split.time:%Y-%m-%d}. From then on it stands for the flows to and "
        f"from {' and '.join(split.followed_by)}, at the price of {split.followed_by[0]}."
        for former, split in country.splits.items()
    ]
    known = Names(parts.offered)
    parts.problems += [f"--leave-out {known.explain(n)}" for n in leave_out if not known.find(n)]
    if not parts.generators:
        parts.problems.append(f"ENTSO-E has no generation for {country.code} in that year.")
    if parts.problems:
        raise InputError(parts.problems)

    year, co2_eur_per_t = (
        data.hours[0].year,
        bundled_figures("importing")["entsoe"]["co2_eur_per_t"],
    )
    market = MarketTables(
        storage=_table(parts.storage, TABLES["storage"]).set_index("name")
        if parts.storage
        else None,
        borders=_table(parts.borders, TABLES["borders"]) if parts.borders else None,
        border_prices=pd.DataFrame(parts.prices).round(2) if parts.borders else None,
        fuel_prices=pd.DataFrame({CO2_COLUMN: co2_eur_per_t}, data.hours),
    )
    return Pack(
        name=f"{country.code.lower()}-{year}",
        timezone=country.timezone,
        load_mw=pd.DataFrame(parts.load).round(1),
        generators=_table(parts.generators, GENERATORS).set_index("name"),
        availability=pd.DataFrame(parts.availability, index=data.hours).round(4),
        links=_table(parts.links, LINKS),
        sites=empty_table(SITES, "name"),
        market=market,
        description=f"{country.code} in {year}, from the ENTSO-E Transparency Platform.",
        synthetic="Costs, the carbon price, emission factors and storage hours are assumed, and "
        "each transfer limit is the year's highest measured flow.",
        notes=tuple(dict.fromkeys(parts.notes)),
    )


def _table(rows: list[dict[str, Any]], columns: tuple[Column, ...]) -> pd.DataFrame:
    return with_defaults(pd.DataFrame(rows), columns) if rows else empty_table(columns)


class _Parts:
    """Collects a pack's rows and series, and the problems of all of them."""

    def __init__(self, data: Downloads, leave_out: Collection[str], fill_gaps: bool) -> None:
        self._data, self._leave_out, self._fill_gaps = data, Names(leave_out), fill_gaps
        self.load: dict[str, pd.Series] = {}
        self.availability: dict[str, pd.Series] = {}
        self.prices: dict[str, pd.Series] = {}
        self.generators: list[dict[str, Any]] = []
        self.storage: list[dict[str, Any]] = []
        self.links: list[dict[str, Any]] = []
        self.borders: list[dict[str, Any]] = []
        self.offered: list[str] = []
        self.problems: list[str] = []
        self.notes: list[str] = []

    def hourly(self, key: tuple[str, ...], label: str, part: str | None = None) -> pd.Series:
        """A series without gaps; one that cannot be had is recorded in `problems`."""
        hours, series = self._data.hours, self._data.series[key]
        missing = hours.difference(series.index.tz_convert("UTC").floor("h").tz_convert(hours.tz))
        problems = [f"ENTSO-E lacks {len(missing)} hour(s) of the {label}, from {missing.min()}."]
        if self._fill_gaps or missing.empty:
            series = series.reindex(series.index.union(hours[[0, -1]]))
            rows = series.rename(label).rename_axis("time").reset_index()
            try:
                return to_hourly(
                    rows[[label]],
                    rows["time"],
                    "ENTSO-E",
                    cover=hours,
                    fill_gaps=self._fill_gaps,
                    notes=self.notes,
                )[label]
            except InputError as error:
                problems = [f"{problem} That is in the {label}." for problem in error.problems]
        else:
            problems[0] += " --fill-gaps fills short gaps."
        advice = f" To do without it, add --leave-out '{part}'." if part else ""
        self.problems += [problem + advice for problem in problems]
        return pd.Series(0.0, index=hours)

    def add_plants(self, area: str) -> None:
        figures, zone = bundled_figures("importing")["entsoe"], zone_name(area)
        kinds = [key[2] for key in self._data.series if key[:2] == ("generation", area)]
        if not kinds:
            self.notes.append(f"ENTSO-E has no generation for {zone}.")
        for kind in kinds:
            assumed = figures["storage"].get(kind) or figures["generators"].get(kind)
            peak_mw = self._peak("generation", area, kind)
            if assumed is None:
                self.notes.append(f"Left out '{kind}' in {zone}, for which no cost is assumed.")
            elif peak_mw > 0 and self._is_wanted(name := f"{zone} {assumed['carrier']}"):
                # Installed capacity is often absent, or out of date.
                capacity_mw = max(self._peak("capacity", area, kind), peak_mw)
                plant = {"name": name, "zone": zone, "carrier": assumed["carrier"]}
                if kind in figures["storage"]:
                    self._add_storage(plant, capacity_mw, assumed)
                    continue
                if assumed.get("measured"):
                    output = self.hourly(("generation", area, kind), f"output of {name}", name)
                    self.availability[name] = (output / capacity_mw).clip(0, 1)
                self._add_generator(plant, capacity_mw, assumed)

    def add_link(self, area: str, other: str) -> None:
        ends = {"from_zone": zone_name(area), "to_zone": zone_name(other)}
        forward, backward = self._peak("flow", area, other), self._peak("flow", other, area)
        if forward or backward:
            self.links.append({**ends, "forward_mw": forward, "backward_mw": backward})
        else:
            self.notes.append(f"ENTSO-E shows no flow between {name_some(ends.values())}.")

    def add_border(self, area: str, abroad: str) -> None:
        zone, neighbour = zone_name(area), zone_name(abroad)
        export_mw, import_mw = self._peak("flow", area, abroad), self._peak("flow", abroad, area)
        if not (export_mw or import_mw):
            self.notes.append(f"ENTSO-E shows no flow between {name_some([zone, neighbour])}.")
        elif not self._is_wanted(neighbour):
            return
        elif ("price", abroad) in self._data.series:
            if neighbour not in self.prices:
                label = f"price of {neighbour}"
                self.prices[neighbour] = self.hourly(("price", abroad), label, neighbour)
            limits = {"export_mw": export_mw, "import_mw": import_mw}
            self.borders.append({"zone": zone, "neighbour": neighbour, **limits})
        else:
            self.notes.append(
                f"{neighbour} has no price in EUR, so the measured exports to it count as load in "
                f"{zone}, and the imports as a generator without cost."
            )
            if export_mw:
                label = f"flow from {zone} to {neighbour}"
                self.load[zone] += self.hourly(("flow", area, abroad), label, neighbour)
            if import_mw:
                name, label = f"{zone} import from {neighbour}", f"flow from {neighbour} to {zone}"
                flow = self.hourly(("flow", abroad, area), label, neighbour)
                self.availability[name] = (flow / import_mw).clip(0, 1)
                plant = {"name": name, "zone": zone, "carrier": "import"}
                self._add_generator(plant, import_mw, {"eur_per_mwh": 0})

    def _add_generator(self, plant: dict[str, str], mw: float, assumed: dict[str, Any]) -> None:
        costs = {
            "marginal_cost_eur_per_mwh": assumed["eur_per_mwh"],
            "co2_t_per_mwh": assumed.get("co2_t_per_mwh", 0.0),
        }
        self.generators.append({**plant, "capacity_mw": mw, **costs})

    def _add_storage(self, plant: dict[str, str], mw: float, assumed: dict[str, Any]) -> None:
        losses = dict.fromkeys(("charge_efficiency", "discharge_efficiency"), assumed["efficiency"])
        self.storage.append(
            {**plant, "power_mw": mw, "energy_mwh": mw * assumed["hours"], **losses}
        )

    def _is_wanted(self, name: str) -> bool:
        self.offered.append(name)
        if self._leave_out.find(name):
            self.notes.append(f"Left out {name}, as asked.")
        return not self._leave_out.find(name)

    def _peak(self, *key: str) -> float:
        return max(float(self._data.series[key].max()), 0.0) if key in self._data.series else 0.0
