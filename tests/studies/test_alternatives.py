from dataclasses import replace

import pandas as pd
import pytest

import cosim
from cosim.studies.alternatives.study import find_alternatives
from tests.hydrogen.option_cases import (
    CASES,
    scenario_with,
    solve_case,
    solved,
    two_zones,
    without_hydrogen,
)
from tests.hydrogen.plain_model import plain_optimum

SMALL_PLANTS = {"central.min_mw": 2, "central.max_mw": 16}


def with_a_twin_of_port():
    """Quay is a few metres from Port. Hill is alone in the cheap north."""
    pack = two_zones()
    quay = pack.sites.loc[["Port"]].rename(index={"Port": "Quay"}).assign(lat=59.3001)
    return replace(pack, sites=pd.concat([pack.sites, quay]))


@pytest.mark.slow
@pytest.mark.parametrize("method", ["chain", "bids"])
def test_each_range_holds_the_plain_models_extra_cost(method, tmp_path):
    pack, scenario, alone = with_a_twin_of_port(), scenario_with(SMALL_PLANTS), without_hydrogen()
    run = solve_case(pack, scenario, method, alone.prices)
    found = find_alternatives(run, network=pack)

    def optimum_eur(*forbidden):
        without = scenario_with(SMALL_PLANTS | {"forbid": forbidden})
        return plain_optimum(pack, without, alone, coupled=method == "bids")

    best_eur, kg = optimum_eur(), run.summary["hydrogen_kg"]
    for plant in found.plants.itertuples():
        extra = (optimum_eur(plant.plant) - best_eur) / kg
        assert plant.at_least_eur_per_kg - 1e-6 <= extra <= plant.at_most_eur_per_kg + 1e-6
        assert plant.at_most_eur_per_kg - plant.at_least_eur_per_kg < 1e-3
    rows = found.plants.set_index("zone")
    assert rows["verdict"].to_dict() == {"N": "finding", "S": "tie"}
    assert {rows.at["S", "plant"], rows.at["S", "replaced_by"]} == {"Port", "Quay"}
    assert found.regions.set_index("area")["in_every_plan"].to_dict() == {"N": "yes", "S": "yes"}
    assert optimum_eur("Hill") > 1.01 * best_eur
    assert optimum_eur("Port", "Quay") is None

    if method == "chain":
        loose = find_alternatives(run, network=pack, within=0.9)
        assert loose.regions.set_index("area")["in_every_plan"].to_dict() == {"N": "no", "S": "yes"}
        loose.write(tmp_path / "out")
        assert (tmp_path / "out" / "map.png").stat().st_size > 10_000
        assert "Synthetic data" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "verdicts"),
    [
        (
            "an existing plant, idle and below the least size",
            {"Hill": "indispensable", "Port": "given"},
        ),
        ("a forbidden site", {"Port": "indispensable"}),
    ],
)
def test_plants_that_cannot_be_left_out(name, verdicts, tmp_path):
    found = find_alternatives(solved(name), network=CASES[name].pack)
    assert found.plants.set_index("plant")["verdict"].to_dict() == verdicts
    found.write(tmp_path / "out")
    assert "is indispensable" in " ".join(found.findings())


def test_another_pack_and_a_run_without_sites_are_refused():
    with pytest.raises(cosim.InputError, match="not the one that the run was made from"):
        find_alternatives(solved("a forbidden site"), network=two_zones(seed=1))
    with pytest.raises(cosim.InputError, match="no central plant"):
        find_alternatives(solved("offtakers, tanks on site"))
