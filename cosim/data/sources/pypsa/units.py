"""Generators, links, processes and storage units, all seen as one dispatch with ports."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from cosim.data.sources.pypsa.carriers import CONVERTERS, rate_attribute
from cosim.data.sources.pypsa.view import Hourly, NetworkView


@dataclass(frozen=True, eq=False)
class Unit:
    """Sizes, limits and costs are in terms of the dispatch, which for a link is its input."""

    kind: str
    name: str
    carrier: str
    size_mw: float
    rates: dict[str, Hourly]
    """By bus: the MW fed in for each MW of dispatch. A draw is negative."""
    least_mw: Hourly
    most_mw: Hourly
    cost_eur_per_mwh: Hourly
    attributes: tuple[str, ...]
    """Those of PyPSA that the rates and limits come from."""


def read_unit(view: NetworkView, kind: str, name: str, size_mw: float | None = None) -> Unit:
    row = view.rows(kind)[name]
    rates: dict[str, Hourly] = defaultdict(lambda: np.zeros(1))
    attributes = ["p_min_pu", "p_max_pu", "p_set"]
    if kind in CONVERTERS:
        for port in (column[3:] for column in row if column[:3] == "bus" and column[3:].isdigit()):
            bus, attribute = row[f"bus{port}"], rate_attribute(kind, port)
            attributes += [f"bus{port}", attribute or ""]
            if bus in view.network.buses.index:
                rates[bus] = rates[bus] + (view.hourly(kind, attribute, name) if attribute else -1)
    else:
        rates[row["bus"]] = np.array([row["sign"]], dtype=float)
        attributes.append("sign")
    if size_mw is None:
        size_mw = view.size(kind, name)
        if size_mw == np.inf:
            largest = [np.abs(rate).max() for bus, rate in rates.items() if bus in view.buses.index]
            size_mw = view.unlimited_mw / (max(largest, default=1.0) or 1.0)
    shares = (view.hourly(kind, side, name) for side in ("p_min_pu", "p_max_pu"))
    least_mw, most_mw = (share * np.where(share == 0, 0, size_mw) for share in shares)
    if row.get("committable"):
        least_mw = np.minimum(least_mw, 0)
    set_mw = view.hourly(kind, "p_set", name, allow_blank=True)
    if not (is_free := np.isnan(set_mw)).all():
        least_mw, most_mw = (np.where(is_free, mw, set_mw) for mw in (least_mw, most_mw))
    carrier = row["carrier"] if isinstance(row["carrier"], str) else ""
    cost = view.hourly(kind, "marginal_cost", name)
    return Unit(
        kind, name, carrier, size_mw, dict(rates), least_mw, most_mw, cost, tuple(attributes)
    )


def converters(view: NetworkView) -> list[Unit]:
    return [read_unit(view, kind, name) for kind in CONVERTERS for name in view.rows(kind)]


def plural(kind: str) -> str:
    return {"Process": "processes", "StorageUnit": "storage units"}.get(kind, f"{kind.lower()}s")
