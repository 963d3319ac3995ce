"""Names whatever the import has not dealt with, from PyPSA's own tables of attributes.

A component or attribute that a later PyPSA adds is thus named, and not lost in silence.
"""

import re

import pandas as pd
import pypsa

from cosim.data.sources.pypsa.view import SIZES, NetworkView
from cosim.errors import name_some

# These do not bear on the dispatch of components of a given size, or `NetworkView` applies them.
_SETTLED_KINDS = ("LineType", "TransformerType", "Shape", "SubNetwork")
_SETTLED = re.compile(
    r"bus[01]?|carrier|type|active|build_year|lifetime|[pse]_nom(_min|_max|_set)?"
    r"|(capital|overnight|fom)_cost|discount_rate|max_(relative_)?growth|length|terrain_factor"
    r"|control|q_set|v_nom|v_mag_pu_(set|min|max)|weight|unit|location|color|nice_name"
)
_WORDING = {
    "committable": (
        "the unit commitment",
        "they have no minimum output, start-up cost or minimum time",
    ),
    "marginal_cost piecewise": ("the piecewise marginal_cost", "its mean is used"),
}


def note_losses(view: NetworkView) -> None:
    network = view.network
    others = network.buses[~network.buses.index.isin(view.buses.index)]
    for carrier, buses in others.groupby("carrier"):
        view.drop(f"buses that carry '{carrier}'", buses.index)
    for kind, attributes in (("Bus", ["x", "y"]), ("Carrier", ["co2_emissions"])):
        for name in view.rows(kind):
            view.keep(kind, name, attributes)
    for component in network.components.values():
        if component.name not in _SETTLED_KINDS and not component.static.empty:
            _note_components(view, component)
            _note_attributes(view, component)
    weights = network.snapshot_weightings
    has_storage = view.understood["Store"] or view.understood["StorageUnit"]
    if has_storage and not weights.get("stores", weights["objective"]).equals(weights["objective"]):
        view.notes.append("Dropped the snapshots' weights for stores; storage follows the hours.")


def _note_components(view: NetworkView, component: pypsa.Components) -> None:
    kind, plural = component.name, component.list_name.replace("_", " ")
    active = view.active(kind)
    view.drop(f"inactive {plural}", component.static.index.drop(active.index))
    lost = active.drop(list(view.understood[kind]))
    if kind != "Load" and kind not in SIZES:
        view.drop(plural, lost.index)
        return
    is_electric = lost.filter(regex=r"^bus\d*$").isin(set(view.buses.index)).any(axis="columns")
    view.drop(f"{plural} of other carriers than electricity", lost.index[~is_electric])
    view.drop(
        f"{plural} between electricity and another carrier",
        lost.index[is_electric],
        "the power that they draw or feed in is missing",
    )


def _note_attributes(view: NetworkView, component: pypsa.Components) -> None:
    kind, plural = component.name, component.list_name.replace("_", " ")
    understood, defaults = view.understood[kind], component.defaults

    def unhandled(names: pd.Index, *ways: str) -> list[str]:
        return [n for n in names if n in understood and understood[n].isdisjoint(ways)]

    for attribute, default in defaults.loc[defaults["status"] != "Output", "default"].items():
        if attribute == "name" or _SETTLED.fullmatch(attribute):
            continue
        names = unhandled(_off_default(component, attribute, default), attribute)
        if attribute.endswith("_nom_extendable"):
            for name in names:
                view.drop(f"the expansion of {plural}", [name], _fixed_size(view, kind, name))
        else:
            what, consequence = _WORDING.get(attribute, (attribute, ""))
            view.drop(f"{what} of {plural}", names, consequence)
    for attribute, curves in component.piecewise.items():
        if not curves.empty and not _SETTLED.fullmatch(attribute):
            way = f"{attribute} piecewise"
            usual = (f"the piecewise {attribute}", "the value at full load is used")
            what, consequence = _WORDING.get(way, usual)
            names = unhandled(curves.columns.unique(0), way, "piecewise")
            view.drop(f"{what} of {plural}", names, consequence)
    varying = defaults.index[defaults["varying"]]
    # The buses' own columns may give zones and sites.
    unknown = [] if kind == "Bus" else list(component.static.columns.difference(defaults.index))
    unknown += [
        name for name, table in component.dynamic.items() if table.size and name not in varying
    ]
    if unknown := [name for name in unknown if name != "co2_t_per_mwh"]:
        view.notes.append(
            f"Ignored columns and series of {plural} that PyPSA does not know: "
            f"{name_some(unknown, len(unknown))}."
        )


def _off_default(component: pypsa.Components, attribute: str, default: object) -> pd.Index:
    static = component.static
    tables = [static.filter([attribute]).T, component.dynamic.get(attribute, pd.DataFrame())]
    differs = [(table.notna() & (table != default) & (table != "")).any() for table in tables]
    return static.index.intersection([name for flags in differs for name in flags.index[flags]])


def _fixed_size(view: NetworkView, kind: str, name: str) -> str:
    size = SIZES[kind]
    if pd.notna(view.rows(kind)[name][f"{size}_set"]):
        return f"they have their {size}_set"
    return f"they have their {'optimised' if view.is_optimised(kind, name) else 'present'} size"
