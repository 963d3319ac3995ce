"""The alternatives to a run in words, on a map and in a folder."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import shapely

from cosim.files import new_folder
from cosim.report.maps.content import MapContent
from cosim.report.maps.files import write_map, zoomable_block
from cosim.report.maps.ground import lay_ground
from cosim.report.maps.labels import Label
from cosim.report.maps.marks import Marks, all_marks
from cosim.report.pages import Block, Heading, Table, Warn, write_page
from cosim.report.palette import BLUE, DARKER_LAND, GREY, INK, LAND, ORANGE, SLATE, VERMILION, WINE
from cosim.report.words import count, listed, percent_gap, run_name, shorten
from cosim.results.layers import points
from cosim.results.stored import StoredResult
from cosim.results.writing import write_tables
from cosim.studies.shared.result import records, write_summary

# By verdict: the words in the legend, and the colour.
_VERDICTS = {
    "indispensable": ("No plan without it", WINE),
    "finding": ("Finding: others cost more", VERMILION),
    "unproved": ("Unproved either way", ORANGE),
    "tie": ("Tie: others do as well", BLUE),
    "given": ("Exists or is forced", GREY),
}
_RANGE = {
    "extra_eur_per_kg": "Extra, EUR/kg",
    "at_least_eur_per_kg": "At least",
    "at_most_eur_per_kg": "At most",
}
_MOST_NAMES = 4


@dataclass(frozen=True, eq=False)
class AlternativesResult:
    run: StoredResult
    within: float
    tie_share: float
    """A plan that is no more than this dearer than the run's is as good. The run accepts it."""
    plants: pd.DataFrame
    """A row for each central plant: its `verdict`, and the extra cost without it."""
    changes: pd.DataFrame
    """For each of those, the plants that take its place or change."""
    regions: pd.DataFrame
    """A row for each region and zone with a central plant: whether it has one `in_every_plan`."""
    is_run_within: bool
    """Whether the run's own plan is proved to be `within`, and so shows that no other region is."""
    notes: list[str]

    def findings(self) -> list[str]:
        texts = list(map(self._plant_sentence, self.plants.itertuples()))
        for kind, areas in self.regions.groupby("kind", sort=False):
            named = {
                answer: listed(list(rows["area"]))
                for answer, rows in areas.groupby("in_every_plan")
            }
            plans = f"every plan within {100 * self.within:g} % of the best"
            text = f"{named['yes']}: a central plant in {plans}." if "yes" in named else ""
            others = "other " * bool({"yes", "given", "unproved"} & set(named))
            text += f" {named['given']}: a plant exists or is forced." if "given" in named else ""
            text += f" {named['unproved']}: not proved either way." if "unproved" in named else ""
            what = "one" if "yes" in named else f"a central plant in {plans}"
            rest = f"No {others}{kind} has {what}."
            if not self.is_run_within:
                rest = f"The run's gap is too wide to rule out any {kind} in which it has no plant."
            texts.append(f"{text} {rest}".strip())
        return texts

    def write(self, folder: str | Path) -> None:
        """Write the three tables, `map.png`, `summary.json` and `report.html` to a new folder."""
        run, content = self.run.summary, self._map()
        tables = {"plants": self.plants, "changes": self.changes, "regions": self.regions}
        summary = {
            "run": {key: dict(run)[key] for key in ("scenario", "pack", "gap", "input_hashes")},
            "within": self.within,
            "tie_share": self.tie_share,
            "plants": records(self.plants),
            "regions": records(self.regions),
            "notes": self.notes,
        }
        with new_folder(Path(folder)) as scratch:
            write_tables({f"{name}.csv": table for name, table in tables.items()}, scratch)
            write_map(content, scratch / "map.png")
            write_page(scratch / "report.html", content.title, self._page(content))
            write_summary(summary, scratch)

    def _plant_sentence(self, plant: Any) -> str:
        start = f"{plant.plant} ({plant.capacity_mw:,.1f} MW)"
        if plant.verdict == "given":
            return f"{start} exists or is forced, and stays."
        if plant.verdict == "indispensable":
            return f"{start} is indispensable. {plant.why_none}"
        own = self.changes[
            (self.changes["without"] == plant.plant) & (self.changes["taken_over_kg_per_day"] > 0)
        ]
        takers = list(own.sort_values("taken_over_kg_per_day", ascending=False)["plant"])
        if rest := takers[_MOST_NAMES:]:
            takers[_MOST_NAMES:] = [count(len(rest), "other")]
        verdict = "unproved" if plant.verdict == "unproved" else f"a {plant.verdict}"
        return (
            f"{start} is {verdict}. With {listed(takers)} in its place, the cost changes by "
            f"{plant.extra_eur_per_kg:+z.4f} EUR/kg; the best plan without it adds between "
            f"{plant.at_least_eur_per_kg:z.4f} and {plant.at_most_eur_per_kg:z.4f}."
        )

    def _page(self, content: MapContent) -> list[Block]:
        measure = "the chain's cost" if self.run.prices_before is None else "the added system cost"
        decimals = dict.fromkeys(_RANGE.values(), 4) | {
            "MW": 1,
            "MW before": 1,
            "kg a day taken over": 0,
        }
        plants = {
            "plant": "Plant",
            "zone": "Zone",
            "capacity_mw": "MW",
            "verdict": "Verdict",
            **_RANGE,
        }
        regions = {
            "area": "Area",
            "kind": "Kind",
            "capacity_mw": "MW",
            "in_every_plan": "In every plan",
            **_RANGE,
        }
        changes = {
            "without": "Without",
            "plant": "Plant",
            "zone": "Zone",
            "before_mw": "MW before",
            "capacity_mw": "MW",
            "taken_over_kg_per_day": "kg a day taken over",
        }

        def table(frame: pd.DataFrame, headings: dict[str, str], caption: str) -> Table:
            return Table(
                frame[list(headings)].rename(columns=headings), caption, decimals, len(frame) > 12
            )

        return [
            *self.findings(),
            *map(Warn, self.notes),
            Heading("Map"),
            zoomable_block(content, " ".join(content.remarks)),
            Heading("Without each plant"),
            f"Costs are {measure}, over all kg delivered. Extra is that of the plan found over the "
            "run's, and can be negative within the run's gap. At least and at most are proved, and "
            "compare the best plans with and without. A site is a tie if a plan without it costs "
            f"no more than {percent_gap(self.tie_share)} extra, which is the gap that the run "
            "accepted. Otherwise it is a finding, if every plan without it is proved to cost more.",
            table(
                self.plants, plants, "Each is left out alone, so two ties may not both be spared."
            ),
            table(
                self.changes,
                changes,
                "What takes its place. Sizes are good to the gap, so small changes mean little.",
            ),
            Heading("Without each region"),
            table(
                self.regions,
                regions,
                f"Whether every plan within {100 * self.within:g} % of the best has a central "
                "plant there. The search ends once that is known, so a range can be wide or open. "
                "A site lies in the region of its nearest town.",
            ),
        ]

    def _map(self) -> MapContent:
        run, takers = self.run, self.changes[self.changes["taken_over_kg_per_day"] > 0]
        layers = {name: run.layers[name] for name in ("zones", "sites", "stations", "plants")}
        if len(takers):
            layers["takers"] = points(takers.astype({"lat": float, "lon": float}))
        ground = lay_ground(layers, list(run.prices.columns), None)
        zones = list(ground.layers["zones"]["zone"])
        plants = self.plants.assign(
            point=ground.layers["plants"].set_index("name").geometry[self.plants["plant"]].array
        )
        marks = all_marks({name: ground.layers[name] for name in ("sites", "stations")})
        labels = []
        for verdict, (name, colour) in _VERDICTS.items():
            if len(own := plants[plants["verdict"] == verdict]):
                sizes_pt = (
                    8 + 12 * (own["capacity_mw"] / max(plants["capacity_mw"].max(), 1e-9)) ** 0.5
                )
                tooltips = [
                    self._plant_sentence(plant).replace(". ", ".\n") for plant in own.itertuples()
                ]
                marks.append(
                    Marks(
                        name,
                        gpd.GeoSeries(own["point"]),
                        colour,
                        sizes_pt,
                        tooltips,
                        "circle",
                        "white",
                        places=[("plant", plant) for plant in own["plant"]],
                    )
                )
        for plant in plants.itertuples():
            extra = (
                ""
                if pd.isna(plant.extra_eur_per_kg)
                else f"\n{plant.extra_eur_per_kg:+z.3f} EUR/kg"
            )
            labels.append(
                Label(
                    shorten(plant.plant) + extra,
                    plant.point.x,
                    plant.point.y,
                    is_zone=False,
                    is_place=True,
                    place=("plant", plant.plant),
                )
            )
        if len(takers):
            taken = ground.layers["takers"]
            tooltips = [
                f"{row.plant} takes {row.taken_over_kg_per_day:,.0f} kg a day from {row.without}"
                for row in taken.itertuples()
            ]
            ends = zip(
                plants.set_index("plant")["point"][taken["without"]], taken.geometry, strict=True
            )
            lines = gpd.GeoSeries([shapely.LineString(pair) for pair in ends])
            marks.insert(2, Marks("Hands stations over to", lines, SLATE, 1.2, tooltips, "dashes"))
            new = taken[taken["before_mw"] == 0]
            tooltips = [
                f"{row.plant}: {row.capacity_mw:,.1f} MW without {row.without}"
                for row in new.itertuples()
            ]
            if len(new):
                marks.append(
                    Marks(
                        "New plant in its place", new.geometry, INK, 5, tooltips, "diamond", "white"
                    )
                )
            central = new[new["role"] == "central"].drop_duplicates("plant")
            labels += [
                Label(shorten(row.plant), row.geometry.x, row.geometry.y, False)
                for row in central.itertuples()
            ]
        summary = run.summary
        return MapContent(
            f"Alternatives to {run_name(summary)}",
            "The extra cost without each plant" + " · synthetic data" * bool(summary["synthetic"]),
            ground,
            [DARKER_LAND if place % 2 else LAND for place in range(len(zones))],
            zones,
            marks,
            labels,
            summary["synthetic"],
            ground.remarks,
        )
