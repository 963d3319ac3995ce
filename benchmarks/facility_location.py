"""`cosim chain` on single-source capacitated facility location, against published optima.

The folder has `optima.csv` (`set`, `instance`, `published_optimum`) and a folder for each set. An
instance holds the counts of sites and customers, the capacities, the fixed costs, the demands, and
a row for each customer with the cost of its whole demand from each site.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.processes import cosim

KG_PER_UNIT = 100
"""A unit of demand is one truckload a day, so a trip's cost is the cost of serving that unit."""
SCENARIO = f"""
format_version: 2
extends: thesis
network: .
hydrogen:
  electrolyser: {{invest_eur_per_kw: 0, kwh_per_kg: 24}}
  central: {{min_mw: 0}}
  station: {{invest_eur: 0, power_eur_per_mwh: 0}}
  trucks:
    {{max_one_way_h: 1000000, fuel_eur_per_km: 0.5, toll_eur_per_km: 0, driver_eur_per_h: 0,
     tractor: {{invest_eur: 0}}}}
  carriers:
    gh2: {{payload_kg: {KG_PER_UNIT}, trailer: {{invest_eur: 0}}}}
"""
WITHIN, MOST_SECONDS = 1e-3, 60


def write_instance(text: str, folder: Path) -> None:
    """One day of free power, on which a plant costs its site's fixed cost and nothing else."""
    numbers = np.array(text.split(), dtype=float)
    sites, customers = numbers[:2].astype(int)
    capacity, fixed, demand, costs = np.split(numbers[2:], np.cumsum([sites, sites, customers]))
    site_names = [f"site {number + 1}" for number in range(sites)]
    station_names = [f"customer {number + 1}" for number in range(customers)]
    hours = pd.date_range("2030-01-01", periods=24, freq="h")
    tables = {
        "load": {"time": hours, "Zone": 0},
        "generators": {
            "name": ["free"],
            "zone": "Zone",
            "carrier": "other",
            "capacity_mw": 1e5,
            "marginal_cost_eur_per_mwh": 0,
        },
        "sites": {
            "name": site_names,
            "lat": np.linspace(0, 1, sites),
            "lon": 0,
            "max_mw": capacity * KG_PER_UNIT / 1000,  # at 24 kWh/kg, a MW makes a tonne a day
            "fixed_eur_per_year": 365 * fixed,
        },
        "stations": {
            "name": station_names,
            "lat": np.linspace(0, 1, customers),
            "lon": 1,
            "demand_kg_per_day": demand * KG_PER_UNIT,
        },
        "distances": {
            "site": np.tile(site_names, customers),
            "station": np.repeat(station_names, sites),
            "km": costs / np.repeat(demand, sites),
        },
    }
    for stem, columns in tables.items():
        pd.DataFrame(columns).to_csv(folder / f"{stem}.csv", index=False)
    (folder / "network.yaml").write_text("format_version: 1\nname: instance\ntimezone: UTC\n")
    (folder / "scenario.yaml").write_text(SCENARIO)


def solve(path: Path, optimum: float) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_instance(path.read_text(), folder)
        arguments = ("chain", folder / "scenario.yaml", "--prices", folder / "load.csv")
        run = cosim(*arguments, settings={"solver.time_limit_s": MOST_SECONDS})
    found = {
        "seconds": run.seconds,
        "cost": run.summary["chain_cost_eur"] / optimum - 1,
        "bound": run.summary["lower_bound_eur"] / optimum - 1,
    }
    print(path.parent.name, path.name, found, file=sys.stderr, flush=True)
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    optima = pd.read_csv(folder / "optima.csv")
    rows = [
        solve(folder / row.set / row.instance, row.published_optimum) for row in optima.itertuples()
    ]
    runs = optima.join(pd.DataFrame(rows))
    runs["met"] = (runs["cost"].abs() <= WITHIN) & (runs["seconds"] <= MOST_SECONDS)
    print(
        "| Set | Met | Worst cost over the optimum | Highest bound over it | Median s | Longest s |"
    )
    print("|---|---|---|---|---|---|")
    for name, own in runs.groupby("set"):
        print(
            f"| {name} | {own['met'].sum()} of {len(own)} | {own['cost'].max():.3%} | "
            f"{own['bound'].max():z.5%} | {own['seconds'].median():.1f} | "
            f"{own['seconds'].max():.1f} |"
        )
    if not runs["met"].all():
        print("\nMissed:", runs[~runs["met"]].to_string(), sep="\n")


if __name__ == "__main__":
    main()
