"""The levelised cost of storage: equations 1 and 2 of Coutsiers et al."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from cosim.studies.shared.inputs import HOURS_PER_YEAR
from cosim.studies.storage_cost.settings import Kind, Place, StorageSettings
from cosim.technologies.compressor import compression_kwh_per_kg
from cosim.technologies.finance import DAYS_PER_YEAR, annuity
from cosim.technologies.storage import invest_usd_per_kg

PARTS = ("storage", "compressor", "auxiliaries", "power", "losses", "labour", "other")


def stores_of_each_kind(study: StorageSettings, sizes_kg: Callable[[Kind], Any]) -> pd.DataFrame:
    """A table like the user's: a row for each kind and size."""
    tables = []
    for name, kind in study.kinds.items():
        if kind is None:
            continue
        kg = sizes_kg(kind)
        if kind.invest_eur_per_kg is None:
            usd_per_kg = invest_usd_per_kg(str(kind.curve), kg / 1000)
        else:
            usd_per_kg = kind.invest_eur_per_kg * study.usd_per_eur
        columns = {
            "name": name,
            "capacity_kg": kg,
            "pressure_bar": kind.bar,
            "invest_usd": usd_per_kg * kg,
            "includes_compressor": kind.includes_compressor,
        }
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


def levelise(study: StorageSettings, stores: pd.DataFrame, place: Place) -> pd.DataFrame:
    """The stores with their USD per kg that comes out again, in total and by part.

    Every year's cash flow is the same, so discounting it is dividing by the annuity.
    """
    unit, labour = study.compressor, study.labour
    out_kg = stores["capacity_kg"] * study.cycles_per_year
    in_kg = out_kg / (1 - study.loss_share)
    kwh = in_kg * compression_kwh_per_kg(unit.inlet_bar, stores["pressure_bar"].to_numpy())
    kw = kwh / (HOURS_PER_YEAR * unit.filling_share)
    compressor_usd = unit.capex_usd(kw).mask(stores["includes_compressor"], 0)
    auxiliaries_usd = unit.auxiliaries_share * compressor_usd
    throughput = out_kg / DAYS_PER_YEAR / labour.reference_kg_per_day
    work_h = labour.hours_per_year * throughput**labour.scale_exponent
    capital, usd_per_kwh = annuity(place.wacc, study.life_years), place.power_usd_per_mwh / 1000
    yearly_usd = {
        "storage": capital * stores["invest_usd"],
        "compressor": capital * compressor_usd,
        "auxiliaries": capital * auxiliaries_usd,
        "power": kwh * usd_per_kwh,
        "losses": (in_kg - out_kg) * study.electrolysis_kwh_per_kg * usd_per_kwh,
        "labour": work_h * labour.usd_per_h * place.wage_factor,
        "other": study.om_share * (stores["invest_usd"] + auxiliaries_usd)
        + unit.om_share * compressor_usd,
    }
    parts = {f"{part}_usd_per_kg": usd / out_kg for part, usd in yearly_usd.items()}
    return stores.assign(total_usd_per_kg=sum(parts.values()), **parts)
