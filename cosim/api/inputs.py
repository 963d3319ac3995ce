"""A run's inputs, from whatever names them."""

import dataclasses
import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pypsa

from cosim import __version__
from cosim.data.packs.fitting import in_price_year, synthetic_in_use, within_what_the_pack_has
from cosim.data.packs.pack import Pack
from cosim.data.packs.reading import bundled_packs, find_pack, read_pack
from cosim.data.packs.usage import notes_on_settings
from cosim.errors import InputError
from cosim.market.clearing import NetworkMarket
from cosim.market.investment import extendable
from cosim.market.neighbours import price_response
from cosim.market.network import build_network
from cosim.market.own_network import prepare_own_network, unsized
from cosim.market.stored_model import model_of_pack
from cosim.scenario.loading import load_scenario
from cosim.scenario.saved import settings_hash
from cosim.scenario.settings import Scenario
from cosim.solver.program import Indices
from cosim.solver.session import check_solver
from cosim.workers.helper import early_answer

ScenarioLike: TypeAlias = str | Path | Scenario
NetworkLike: TypeAlias = str | Path | Pack | pypsa.Network | None
_INVESTMENT_OFF = "market.investment is off."


@dataclass(frozen=True, eq=False)
class Inputs:
    scenario: Scenario
    pack: Pack
    snapshot_of_hour: Indices
    hashes: dict[str, str]
    """Whatever decides the result: the pack's files, the settings and the version."""
    own_network: pypsa.Network | None = None

    def with_notes_for(self, kind: str) -> "Inputs":
        """With a note on each of the user's settings that such a run does not use."""
        may_grow = self.own_network is not None and any(extendable(self.own_network))
        notes = notes_on_settings(self.scenario, kind, self.pack, has_extendable=may_grow)
        if kind != "run" and (
            self.scenario.weather or self.scenario.weather_years or self.scenario.periods
        ):
            notes.append(
                f"weather and periods have no effect: cosim {kind} takes one year, of network."
            )
        if kind != "chain" and not self.scenario.market.investment:
            if may_grow:
                notes.append("Extendable components keep their optimised sizes: " + _INVESTMENT_OFF)
            elif self.pack.market.expansion is not None:
                notes.append("The market builds nothing of expansion.csv: " + _INVESTMENT_OFF)
        if (year := self.scenario.finance.price_year) and self.pack.price_year is None:
            notes.append(f"The pack states no price_year, so its money is taken as that of {year}.")
        pack = dataclasses.replace(
            self.pack,
            notes=(*self.pack.notes, *notes),
            synthetic=synthetic_in_use(self.pack, self.scenario, kind),
        )
        return dataclasses.replace(self, pack=pack)

    def open_market(self) -> NetworkMarket:
        pack, settings = self.pack, self.scenario.market
        if self.own_network is None:
            network = build_network(pack, settings)
            model = model_of_pack(network, pack.zones)
        else:
            network, model = prepare_own_network(self.own_network, pack.zones, settings), None
        response = price_response(pack) if settings.neighbours_respond else None
        hours, solver = self.snapshot_of_hour, self.scenario.solver
        return NetworkMarket(network, pack.zones, pack.times, hours, solver, response, model)


def resolve_inputs(
    scenario: ScenarioLike,
    network: NetworkLike,
    overrides: Mapping[str, Any] | None,
    choices: Mapping[str, Any],
    places: Mapping[str, Any],
) -> Inputs:
    """`choices` are overrides that count unless None; `places` go with a `pypsa.Network`."""
    chosen = {key: value for key, value in choices.items() if value is not None}
    settings = load_scenario(scenario, {**(overrides or {}), **chosen})
    check_solver(settings.solver)
    places = {key: value for key, value in places.items() if value is not None}
    if isinstance(network, pypsa.Network):
        from cosim.data.sources.pypsa.pack import nodal_pack, snapshot_of_hour

        pack, snapshots = nodal_pack(network, **places), snapshot_of_hour(network)
        tables = [[part.static, dict(part.dynamic)] for part in network.components]
        hashes = {"network": digest([tables, network.snapshot_weightings]), "pack": digest(pack)}
        name = pack.name
        if "market.investment" not in settings.user_keys and unsized(network):
            # With no sizes from an earlier solve, it can only mean that the market invests.
            market = settings.market.model_copy(update={"investment": True})
            settings = settings.model_copy(update={"market": market})
    elif places:
        raise InputError(f"{', '.join(places)}: only for a pypsa.Network; a pack has files for it.")
    elif isinstance(network, Pack):
        pack, name, hashes = network, network.name, {"pack": digest(network)}
    else:
        source = settings.network if network is None else network
        pack = early_answer(f"pack {source}", partial(read_pack, source))
        path = find_pack(source).resolve()
        is_bundled = path in (folder.resolve() for folder in bundled_packs().values())
        name, hashes = path.name if is_bundled else str(path), dict(pack.input_hashes)
    own_network = network if isinstance(network, pypsa.Network) else None
    if own_network is None:
        snapshots = np.arange(len(pack.times))
    settings = within_what_the_pack_has(settings, pack)
    pack = in_price_year(pack, settings.finance.price_year)
    stored = settings.model_dump(mode="json")
    hashes |= {"scenario": settings_hash(stored), "cosim": digest(__version__)}
    return Inputs(
        settings.model_copy(update={"network": name}), pack, snapshots, hashes, own_network
    )


def digest(content: object) -> str:
    """SHA-256 of text, tables, and containers of them."""
    found = hashlib.sha256()
    for piece in _pieces(content):
        found.update(piece)
    return found.hexdigest()


def _pieces(content: object) -> Iterator[bytes]:
    if isinstance(content, pd.DataFrame | pd.Series):
        table = pd.DataFrame(content)
        if not table.empty:
            yield repr(list(table.columns)).encode()
            yield pd.util.hash_pandas_object(table).to_numpy().tobytes()
    elif dataclasses.is_dataclass(content):
        yield from _pieces([getattr(content, field.name) for field in dataclasses.fields(content)])
    elif isinstance(content, Mapping):
        yield from _pieces(list(content.items()))
    elif isinstance(content, list | tuple):
        for item in content:
            yield from _pieces(item)
    else:
        yield repr(content).encode()
