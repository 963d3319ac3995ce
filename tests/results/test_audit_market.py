"""The audit of the solved network, of users' own networks, and `cosim audit`."""

import copy
import json
import shutil

import numpy as np
import pandas as pd
import pypsa
import pytest
from typer.testing import CliRunner

import cosim
from cosim.cli import app
from cosim.errors import AuditError
from cosim.results.audit import audit
from tests.hydrogen.option_cases import named, two_zones
from tests.market.rich_pack import rich_pack


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("audit") / "run"
    cosim.run("thesis", network=rich_pack(), design="decentralised", out=out, report=False)
    return out


@pytest.fixture(scope="module")
def coupled(folder):
    return cosim.open(folder)


def own_network():
    """Steps of 2 and 4 hours, a meshed grid, and parts that no pack has."""
    random, network = np.random.default_rng(0), pypsa.Network()
    weights = np.tile([2.0, 4.0], 8)
    network.set_snapshots(pd.Timestamp("2030") + pd.to_timedelta(weights.cumsum() - weights, "h"))
    network.snapshot_weightings.loc[:, :] = weights[:, None]

    def series(low, high):
        return random.uniform(low, high, len(weights))

    network.add("Carrier", ["AC", "gas", "wind", "heat"])
    network.add("Bus", ["a", "b", "c"], x=[15, 15.5, 16], y=[60, 60.5, 60], carrier="AC")
    network.add("Bus", ["gas", "heat"], carrier=["gas", "heat"])
    network.add(
        "Line", ["ab", "bc"], bus0=["a", "b"], bus1=["b", "c"], x=0.1, r=0.01, s_nom=[25, 90]
    )
    network.add("Transformer", "ca", bus0="c", bus1="a", x=4, r=0.01, s_nom=60, s_max_pu=0.7)
    network.add("Load", "town", bus="b", p_set=series(40, 90))
    network.add("Load", "closed", bus="b", p_set=500, active=False)
    network.add("Load", "houses", bus="heat", p_set=10)
    network.add("Generator", "wind", bus="a", carrier="wind", p_nom=120, p_max_pu=series(0, 1))
    network.add(
        "Generator", "peak", bus="b", carrier="gas", p_nom=200, marginal_cost=series(90, 140)
    )
    network.add("Generator", "scarce", bus="b", p_nom=20, marginal_cost=5, e_sum_max=100)
    network.add("Generator", "retired", bus="b", p_nom=50, p_min_pu=1, active=False)
    network.add("Generator", "export", bus="a", p_nom=5, sign=-1, marginal_cost=-15)
    network.add("Generator", "well", bus="gas", carrier="gas", p_nom=300, marginal_cost=20)
    network.add("Generator", "boiler", bus="heat", p_nom=20, marginal_cost=45)
    network.add(
        "Link", "chp", bus0="gas", bus1="c", bus2="heat", efficiency=0.4, efficiency2=0.4, p_nom=60,
        marginal_cost=2,
    )  # fmt: skip
    network.add("Process", "engine", bus0="gas", bus1="c", rate0=-2.5, p_nom=9, marginal_cost=3)
    network.add(
        "Store", "water tank", bus="heat", e_nom=60, e_initial=30, standing_loss=0.01,
        marginal_cost_storage=0.02,
    )  # fmt: skip
    network.add(
        "StorageUnit", "dam", bus="c", p_nom=10, max_hours=3, inflow=series(0, 25), spill_cost=1.5,
        efficiency_dispatch=0.9, efficiency_store=0.8, marginal_cost=0.7, state_of_charge_initial=5,
    )  # fmt: skip
    return network


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    stations = named("lat lon zone demand_kg_per_day", [("Stop", 60.5, 15.5, "b", 1200.0)])
    out = tmp_path_factory.mktemp("audit") / "own"
    cosim.run(
        "thesis", network=own_network(), stations=stations, design="decentralised", out=out,
        report=False,
    )  # fmt: skip
    return cosim.open(out)


@pytest.mark.slow
def test_an_own_network_with_weights_passes(own):
    recomputed_eur = audit(own)["recomputed"]["added_system_cost_eur"]
    assert recomputed_eur == pytest.approx(own.summary["added_system_cost_eur"], rel=1e-7)
    assert own.network.storage_units_t.spill.any(axis=None)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("failure", "kind", "attribute", "name", "change"),
    [
        ("power balance: .*'Mid'", "Generator", "p", "nuclear", 0.01),
        ("power balance: .*'South'", "Link", "p1", "Mid-South", 0.01),
        ("power balance: .*'Mid'", "Load", "p_set", "Mid electrolysis", -0.01),
        ("load in the market", "Load", "p_set", "Mid electrolysis", -0.01),
        ("dispatch limits: a Generator's MW .* above", "Generator", "p_max_pu", "wind", -0.01),
        ("dispatch limits: a Link's MW .* above", "Link", "p_max_pu", "North-Mid", -0.5),
        ("dispatch limits: a Generator's ramp", "Generator", "p", "nuclear", [0, -25] * 36),
        ("dispatch limits: a Store's MWh", "Store", "e", "lake", -2000),
        ("dispatch limits: a StorageUnit's MWh", "StorageUnit", "state_of_charge", "pumps", 201),
        ("stored power: .*'lake'", "Store", "e", "lake", 1),
        ("stored power: .*'battery'", "StorageUnit", "p_dispatch", "battery", 0.01),
        ("merit order: a generator idles", "Bus", "marginal_price", "South", 0.1),
        ("merit order: a generator runs", "Bus", "marginal_price", "South", -0.1),
        ("prices: .*'North'", "Bus", "marginal_price", "North", 1e-4),
        ("added system cost", "Generator", "marginal_cost", "South coal", 1e-3),
    ],
)
def test_a_changed_network_fails(coupled, monkeypatch, failure, kind, attribute, name, change):
    series = coupled.network.components[kind].dynamic
    changed = series[attribute].assign(**{name: series[attribute][name] + change})
    monkeypatch.setitem(series, attribute, changed)
    with pytest.raises(AuditError, match=f"- {failure}"):
        audit(coupled)


@pytest.mark.slow
def test_an_overloaded_line_fails(own, monkeypatch):
    monkeypatch.setitem(own.network.lines_t, "p0", own.network.lines_t.p0 * 1.01)
    with pytest.raises(AuditError, match="dispatch limits: a Line's"):
        audit(own)


@pytest.mark.slow
def test_prices_with_the_weights_left_in_fail(own, monkeypatch):
    prices = own.network.buses_t.marginal_price
    weighted = prices.mul(own.network.snapshot_weightings["objective"], axis=0)
    monkeypatch.setitem(own.network.buses_t, "marginal_price", weighted)
    with pytest.raises(AuditError, match="merit order"):
        audit(own)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("failure", "changes_eur"),
    [
        ("added system cost", {"added_system_cost_eur": 1}),
        ("added system cost", {"market_cost_eur": 1}),
        # These two agree with each other, so only the prices can show them up.
        ("market cost: .* below", {"market_cost_eur": 5e4, "added_system_cost_eur": -5e4}),
        ("market cost: .* above", {"market_cost_eur": -5e4, "added_system_cost_eur": 5e4}),
        ("gap: a converged run's", {"gap": 0.1}),
    ],
)
def test_a_changed_summary_fails(coupled, monkeypatch, failure, changes_eur):
    for key, change in changes_eur.items():
        monkeypatch.setitem(coupled.summary, key, coupled.summary[key] + change)
    with pytest.raises(AuditError, match=f"- {failure}"):
        audit(coupled)


def test_the_market_alone_is_audited():
    result = cosim.run_market("thesis", network=two_zones())
    assert "power balance" in audit(result)["checks"]
    result.summary["market_cost_eur"] += 1
    with pytest.raises(AuditError, match="market cost"):
        audit(result)


@pytest.mark.slow
def test_a_failed_audit_leaves_the_run_unfinished(tmp_path, monkeypatch):
    from cosim.results import chain_part

    def summary_in_error(*arguments):
        summary = copy.deepcopy(chain_summary(*arguments))
        return summary | {"hydrogen_kg": 2 * summary["hydrogen_kg"]}

    chain_summary, pack = chain_part.chain_summary, two_zones()
    monkeypatch.setattr(chain_part, "chain_summary", summary_in_error)
    with pytest.raises(AuditError, match="hydrogen_kg"):
        cosim.run_chain("thesis", network=pack, prices=pack.load_mw, out=tmp_path / "run")
    assert not (tmp_path / "run" / "summary.json").exists()


@pytest.mark.slow
def test_the_command_repeats_the_stored_audit(folder):
    outcome = CliRunner().invoke(app, ["audit", str(folder)])
    assert outcome.exit_code == 0
    stored = json.loads((folder / "summary.json").read_text())["audit"]
    assert f"{len(stored['checks'])} checks" in outcome.output
    assert f"{stored['recomputed']['added_system_cost_eur']:,.2f}" in outcome.output


@pytest.mark.slow
def test_the_command_fails_an_edited_folder(folder, tmp_path):
    edited = shutil.copytree(folder, tmp_path / "edited")
    lines = (edited / "deliveries.csv").read_bytes().splitlines(keepends=True)
    (edited / "deliveries.csv").write_bytes(b"".join(lines[:-1]))
    outcome = CliRunner().invoke(app, ["audit", str(edited)])
    assert outcome.exit_code == 1
    assert "served once" in outcome.output
    assert "South station 4" in outcome.output


def test_the_command_refuses_a_folder_without_a_run(tmp_path):
    outcome = CliRunner().invoke(app, ["audit", str(tmp_path)])
    assert outcome.exit_code == 2
    assert "summary.json" in outcome.output
