"""A pack that keeps the totals of another and takes its hourly shapes from measurements."""

from calendar import isleap
from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from cosim.data.packs.pack import Pack
from cosim.data.sources.series.leap_year import is_common_year, on_leap_calendar
from cosim.data.sources.series.weather_years import availability_with_mean, on_calendar
from cosim.errors import InputError, name_some

_BY_ZONE = ("wind", "solar")
# A zone's hydro output also reflects the congestion of its year, which the model must find itself.
_NATIONAL = ("hydro",)


@dataclass(frozen=True, eq=False)
class Measured:
    """Hourly MW."""

    load_mw: pd.DataFrame
    """A column per zone."""
    generation_mw: pd.DataFrame
    """A column per zone and carrier."""
    notes: tuple[str, ...] = ()

    @property
    def year(self) -> int:
        return int(self.load_mw.index[len(self.load_mw) // 2].year)


def with_measured_shapes(base: Pack, years: Sequence[Measured], publisher: str) -> Pack:
    """`base` on its own calendar, with the shapes of one year or of the hourly mean of several.

    Each zone keeps its total load, and each generator its mean availability. One leap year keeps
    its own calendar, so that no measured day is lost, and has a day more load.
    """
    for year in years:
        if absent := [zone for zone in base.zones if zone not in year.load_mw]:
            raise InputError(
                f"The measurements of {year.year} have the zones {name_some(year.load_mw)}, but "
                f"the pack '{base.name}' needs {name_some(absent)}."
            )
    notes = [note for year in years for note in year.notes]
    if len(years) == 1 and isleap(years[0].year) and is_common_year(base):
        base = on_leap_calendar(base, years[0].year)
        notes.append(
            f"{years[0].year} is a leap year, so the pack has its calendar and 366 days. In series "
            "that were not measured, 29 February repeats the day before."
        )
    load = _mean_year([year.load_mw[base.zones] for year in years], base, notes)
    generation = _mean_year([year.generation_mw for year in years], base, notes)
    if empty := [zone for zone in base.zones if load[zone].sum() <= 0]:
        raise InputError(f"The measurements show no load in {name_some(empty)}.")

    availability, kept = base.availability.copy(), []
    for name, generator in base.generators.loc[availability.columns].iterrows():
        shape = _shape(generation, generator["zone"], generator["carrier"])
        if shape is None:
            kept.append(name)
        else:
            mean = availability[name].mean()
            availability[name] = availability_with_mean(shape.rename(name), mean).round(5)
    if kept:
        notes.append(f"No measured shape applies to {name_some(kept)}, so the pack's own is kept.")

    market = base.market
    others = {
        "temperature": base.temperature_c,
        "inflow": market.inflow,
        "heat_demand": market.heat_demand,
        "border_prices": market.border_prices,
    }
    if unrelated := [stem for stem, series in others.items() if series is not None]:
        notes.append(
            f"The series in {name_some(unrelated)} are still those of '{base.name}', and do not "
            "follow the measured weather. Import your own, as with `cosim import table --like`."
        )

    label = ", ".join(str(year.year) for year in years)
    averaged = " and averaged" if len(years) > 1 else ""
    measured = "Load and availability" + (f" (but for {name_some(kept)})" if kept else "")
    remainder = f"{measured} are measured; all else is as synthetic or assumed as in '{base.name}'."
    return replace(
        base,
        name=f"{base.name}-{label.replace(', ', '-')}",
        description=f"The pack '{base.name}' with hourly shapes measured by {publisher} in "
        f"{label}{averaged}, scaled to its totals. {base.description}".strip(),
        synthetic=base.synthetic and remainder,
        load_mw=(load * (base.load_mw.sum() / load.sum())).round(2),
        availability=availability,
        notes=tuple(dict.fromkeys(notes)),
    )


def _mean_year(years: Sequence[pd.DataFrame], base: Pack, notes: list[str]) -> pd.DataFrame:
    shared = [name for name in years[0] if all(name in year for year in years)]
    series = pd.concat([year[shared] for year in years]).sort_index()
    return on_calendar(series, base.times, notes, average=len(years) > 1, can_choose_years=False)


def _shape(generation: pd.DataFrame, zone: str, carrier: str) -> pd.Series | None:
    sources = [
        column
        for column in generation
        if (column == (zone, carrier) and carrier in _BY_ZONE)
        or (column[1] == carrier and carrier in _NATIONAL)
    ]
    shape = generation[sources].sum(axis="columns")
    return shape if (shape > 0).any() else None
