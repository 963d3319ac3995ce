"""The figures that docs/data.md gives for the bundled packs and their synthetic weather years."""

import re
import time
from dataclasses import replace

import numpy as np
import pandas as pd

import cosim
from cosim.data.sources.sweden.synthetic_series import draw_year, heating_degrees
from cosim.data.sources.sweden.weather_years import draw_weather_years
from cosim.yaml_files import read_yaml
from networks import build_sweden

# Svenska kraftnät, 2023, in the order of `statistics`.
MEASURED = {
    "load": (0.215, 1.61, 0.990, 0.952),
    "wind": (0.625, 3.11, 0.993, 0.567),
    "hydro": (0.327, 1.71, 0.982, 0.689),
    "solar": (1.867, 8.77, 0.961, 0.926),
}
_SHORT_MW = 1e-3


def national_mw(pack: cosim.Pack, kind: str) -> pd.Series:
    """Load, or what the generators of a carrier can give."""
    if kind == "load":
        return pack.load_mw.sum(axis=1)
    own = pack.generators[pack.generators["carrier"] == kind]
    return pack.availability.reindex(columns=own.index, fill_value=1.0) @ own["capacity_mw"]


def statistics(pack: cosim.Pack) -> pd.DataFrame:
    shapes = {kind: national_mw(pack, kind) / national_mw(pack, kind).mean() for kind in MEASURED}
    rows = {
        kind: (one.std(), one.max(), one.autocorr(1), one.autocorr(24))
        for kind, one in shapes.items()
    }
    return pd.DataFrame(rows, ["deviation", "peak", "at 1 h", "at 24 h"]).T


def print_market(label: str, scenario: str, pack: cosim.Pack, **overrides: float) -> None:
    settings = {f"market.{key}": value for key, value in overrides.items()}
    result = cosim.run_market(scenario, network=pack, overrides=settings)
    lost_mw = result.network.generators_t["p"].filter(like="lost load").sum(axis=1)
    spills = re.findall(r"spills ([\d,]+) MWh", " ".join(result.summary["notes"]))
    print(
        f"{label}: prices {result.prices.mean().round(2).tolist()}, "
        f"{(lost_mw > _SHORT_MW).sum()} hours of lost load, "
        f"{sum(float(mwh.replace(',', '')) for mwh in spills) / 1e6:.1f} TWh of notable spill",
        flush=True,
    )


def seeds(pack: cosim.Pack) -> None:
    figures, measured = read_yaml(build_sweden.FIGURES), np.array(list(MEASURED.values()))
    for seed in range(20):
        year = draw_year(seed)
        drawn = replace(
            pack,
            load_mw=build_sweden.load_mw(figures, year).astype(float).set_axis(pack.times),
            availability=build_sweden.availability(figures, year).set_axis(pack.times),
        )
        furthest = (statistics(drawn) / measured - 1).abs().max(axis=None)
        print_market(f"Seed {seed}, within {furthest:.1%}", "thesis", drawn)


def weather_years() -> None:
    started = time.monotonic()
    years = draw_weather_years(cosim.read_pack("sweden-2030"), 100)
    print(f"{(time.monotonic() - started) / len(years):.2f} s for each year")
    levels = pd.DataFrame(
        {
            "inflow": year.market.inflow.sum(axis=None),
            "wind": national_mw(year, "wind").sum(),
            "load": year.load_mw.sum(axis=None),
            "NO3 over DE": year.market.border_prices["NO3"].mean()
            / year.market.border_prices["DE"].mean(),
        }
        for year in years
    )
    above_norm = (levels / levels.mean()).assign(
        cold=[heating_degrees(year.temperature_c).mean() for year in years]
    )
    print(above_norm.std().round(4).to_dict(), above_norm.corr().round(2), sep="\n")
    first = levels["inflow"][:20] / levels["inflow"][0] - 1
    for at in (first.idxmin(), first.idxmax()):
        print_market(f"Inflow {first[at]:+.0%}", "sweden-2030", years[at])


def main() -> None:
    sweden = cosim.read_pack("sweden")
    print(statistics(sweden).round(3))
    print("Hours of full wind in SE1:", (sweden.availability["SE1 wind"] == 1).sum())
    print_market("sweden", "thesis", sweden)
    print_market("sweden-2040", "sweden-2030", cosim.read_pack("sweden-2040"), load_scale=1.13)
    weather_years()
    for year in draw_weather_years(sweden, 10):
        print_market(f"sweden, {year.name}", "thesis", year)
    seeds(sweden)


if __name__ == "__main__":
    main()
