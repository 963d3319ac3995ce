"""The values that the manual shows are those that a run uses."""

import json
import re
from functools import reduce

import pytest

from cosim import load_scenario, read_pack
from tests.paths import ROOT


def page(name: str) -> str:
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def shown_values() -> dict[str, tuple[str, str]]:
    """By key: what a reader of the reference takes for `thesis` and for `sweden-2030`."""
    values = {}
    for section in page("scenario").split("\n### ")[1:]:
        title = section.partition("\n")[0]
        prefix = "" if title == "Top level" else f"{title}."
        for name, thesis, default in re.findall(r"^\| `(\w+)` \|.*\|(.*)\|(.*)\|$", section, re.M):
            if thesis.strip() or default.strip():
                values[prefix + name] = (thesis.strip(), default.strip() or thesis.strip())
    return values


@pytest.mark.parametrize(("column", "name"), [(0, "thesis"), (1, "sweden-2030")])
def test_the_reference_shows_the_loaded_values(column: int, name: str) -> None:
    loaded, shown = load_scenario(name).model_dump(mode="json"), shown_values()
    assert "hydrogen.electrolyser.invest_eur_per_kw" in shown
    for key, cells in shown.items():
        value = reduce(lambda section, part: section[part], key.split("."), loaded)
        assert (cells[column] if isinstance(value, str) else json.loads(cells[column])) == value


def test_the_default_electrolyser_is_the_catalogues_in_the_money_of_2025() -> None:
    from_2020 = 1.029 * 1.092 * 1.064 * 1.026 * 1.025
    by_hand = {
        "invest_eur_per_kw": 875 * from_2020,
        "large_invest_eur_per_kw": 550 * from_2020,
        "stack_eur_per_kw": 117 * from_2020,
        "kwh_per_kg": 53.6,
        "life_years": 25,
        "om_share": 0.04,
    }
    shown = shown_values()
    found = {key: float(shown[f"hydrogen.electrolyser.{key}"][1]) for key in by_hand}
    assert found == pytest.approx(by_hand, rel=1e-5)


@pytest.mark.parametrize("case", ["low", "central", "high"])
def test_the_table_of_cost_cases_has_the_defaults_investments(case: str) -> None:
    hydrogen = load_scenario("sweden-2030").hydrogen
    electrolyser, station = hydrogen.electrolyser, hydrogen.station
    row = re.search(rf"^\| `{case}` \| ([\d,]+)[^|]*\| ([\d.]+)", page("money"), re.M)
    assert row
    per_kw = electrolyser.invest_eur_per_kw * electrolyser.cost_factor(case)
    assert float(row[1].replace(",", "")) == round(per_kw, -1)
    assert float(row[2]) * 1e6 == pytest.approx(
        station.invest_eur * station.cost_factor(case), rel=0.01
    )


def test_the_swedish_pack_has_the_places_and_ways_that_its_page_counts() -> None:
    pack, text = read_pack("sweden"), " ".join(page("data").split())
    assert pack.roads is not None
    assert pack.ferries is not None
    assert f"{len(pack.sites)} towns that stand in" in text
    assert f"{len(pack.roads)} straight stretches" in text
    assert (len(pack.ferries), "two ferries" in text) == (2, True)
