"""Why a market has no solution. Each zone can shed its load, so the cause is a surplus."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import pypsa

from cosim.errors import InputError, name_some
from cosim.scenario.settings import Solver
from cosim.solver.models import ModelProgram
from cosim.solver.session import solve

_TOLERANCE_MW = 1e-6
_REMEDY = (
    "Lower the minimum output, minimum flow or heat demand, ease the ramp limits, or let the "
    "generator bid a negative price instead."
)


def check_must_run(network: pypsa.Network, zones: Sequence[str], timezone: str) -> None:
    """Raise if in some hour a zone, or all together, must make more than can be taken.

    This is quick, but blind to full storage and to ramps; `explain_infeasibility` is not.
    """
    links = network.links
    least_mw = {kind: _bound_mw(network, kind, "p_min_pu") for kind in ("Generator", "StorageUnit")}
    forward_mw, backward_mw = (_bound_mw(network, "Link", key) for key in ("p_max_pu", "p_min_pu"))
    arriving_mw = backward_mw * links["efficiency"]
    load_mw = network.get_switchable_as_dense("Load", "p_set")
    for group in [*([zone] for zone in zones), list(zones)]:
        leaves, enters = links["bus0"].isin(group), links["bus1"].isin(group)
        forced_mw = pd.concat(
            [
                least_mw["Generator"].loc[:, network.generators["bus"].isin(group)],
                least_mw["StorageUnit"].loc[:, network.storage_units["bus"].isin(group)],
                arriving_mw.loc[:, enters & ~leaves],
                -forward_mw.loc[:, leaves & ~enters],
                -load_mw.loc[:, network.loads["bus"].isin(group)],
            ],
            axis="columns",
            sort=False,
        )
        surplus_mw = forced_mw.sum(axis="columns")
        if surplus_mw.max() > _TOLERANCE_MW:
            time = surplus_mw.idxmax()
            culprits = forced_mw.loc[time].sort_values(ascending=False).loc[lambda mw: mw > 0]
            raise InputError(
                f"{_surplus(group, surplus_mw, timezone)} It comes from "
                f"{name_some(culprits.index)}. {_REMEDY}"
            )


def explain_infeasibility(
    network: pypsa.Network, zones: Sequence[str], solver: Solver, timezone: str = "UTC"
) -> InputError:
    """The error to raise for a market without a solution. Finds the least power to dump."""
    relaxed = _copy_without_model(network)
    dumps = [f"dump {number} of {id(relaxed)}" for number in range(len(zones))]
    relaxed.add("Generator", dumps, bus=list(zones), p_nom=np.inf, sign=-1.0, marginal_cost=1.0)
    model = relaxed.optimize.create_model(consistency_check=False, include_objective_constant=False)
    model.add_objective(model.variables["Generator-p"].sel(name=dumps).sum(), overwrite=True)
    translated = ModelProgram(model)
    outcome = solve(translated.program, solver)
    if outcome.has_solution:
        names = model.variables["Generator-p"].indexes["name"]
        output_mw = outcome.values[translated.columns("Generator-p")]
        dumped_mw = pd.DataFrame(output_mw, network.snapshots, names)[dumps]
        problems = [
            f"{_surplus([zone], dumped_mw[dump], timezone)} {_REMEDY}"
            for zone, dump in zip(zones, dumps, strict=True)
            if dumped_mw[dump].max() > _TOLERANCE_MW
        ]
        if problems:
            return InputError(problems)
    return InputError(
        "The market has no solution, even if surplus power is thrown away. Check the levels of "
        "reservoirs and storage against the ramp limits and minimum outputs."
    )


def _copy_without_model(network: pypsa.Network) -> pypsa.Network:
    model, network._model = network._model, None  # PyPSA refuses to copy a solver's model
    try:
        return network.copy()
    finally:
        network._model = model


def _bound_mw(network: pypsa.Network, kind: str, attribute: str) -> pd.DataFrame:
    """The widest bound that any size allows."""
    shares, static = (
        network.get_switchable_as_dense(kind, attribute),
        network.components[kind].static,
    )
    largest_mw = static["p_nom_max"].where(static["p_nom_extendable"], static["p_nom"])
    widens = shares > 0 if attribute == "p_max_pu" else shares < 0
    size_mw = np.where(widens, largest_mw[shares.columns], static["p_nom"][shares.columns])
    return shares * np.where(shares != 0, size_mw, 0.0)


def _surplus(zones: Sequence[str], surplus_mw: pd.Series, timezone: str) -> str:
    worst = surplus_mw.idxmax().tz_localize("UTC").tz_convert(timezone)
    return (
        f"Output that must run in {name_some(zones)} is more than load, exports and storage can "
        f"take in {(surplus_mw > _TOLERANCE_MW).sum()} of the hours, by up to "
        f"{surplus_mw.max():,.1f} MW at {worst:%Y-%m-%d %H:%M} ({timezone})."
    )
