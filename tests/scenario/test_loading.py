import pytest

from cosim import InputError, load_scenario
from cosim.scenario.keys import flatten, parse_overrides
from cosim.scenario.loading import bundled_scenarios


def test_a_file_extends_another_and_its_sources_follow_its_values(tmp_path):
    (tmp_path / "pack").mkdir()
    (tmp_path / "base.yaml").write_text(
        "network: pack\nfinance: {wacc: 0.06}\nsources: {finance: A bank.}\n"
    )
    (tmp_path / "mine.yaml").write_text("extends: base.yaml\ndemand.scale: 2\n")
    scenario = load_scenario(tmp_path / "mine.yaml", {"hydrogen.onsite.max_mw": 9})
    assert (scenario.name, scenario.network) == ("mine", str(tmp_path / "pack"))
    assert (scenario.finance.wacc, scenario.demand.scale) == (0.06, 2)
    assert (scenario.hydrogen.onsite.max_mw, scenario.hydrogen.central.max_mw) == (9, 100)
    assert scenario.sources["finance.wacc"] == "A bank."
    assert "Rodrigues" in scenario.sources["finance.om_basis"]
    assert scenario.sources["demand.scale"] == "Set in mine.yaml."
    assert scenario.sources["hydrogen.onsite.max_mw"] == "Set by the user."


@pytest.mark.parametrize("name", bundled_scenarios())
def test_every_bundled_figure_has_a_source_or_is_marked_as_assumed(name):
    scenario = load_scenario(name)
    figures = scenario.model_dump(include={"finance", "market", "demand", "hydrogen"})
    numbers = [key for key, value in flatten(figures) if type(value) in (int, float)]
    assert len(numbers) > 100
    assert [key for key in numbers if scenario.sources[key].startswith("Set ")] == []


def test_all_faults_are_reported_together():
    faults = {
        "finance.wacc": 4,
        "demand.scale": True,
        "hydrogen.central.min_mw": 200,
        "solvr.name": "x",
    }
    with pytest.raises(InputError) as raised:
        load_scenario("thesis", faults)
    for named in ("finance.wacc", "demand.scale", "hydrogen.central", "solvr.name"):
        assert named in str(raised.value)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("extends: mine.yaml", "extends itself"),
        ("extends: nothing", "'nothing' is neither"),
        ("format_version: 3", "Upgrade cosim"),
        ("demand: 3", "demand is a section"),
    ],
)
def test_a_faulty_file_is_refused(tmp_path, text, named):
    (tmp_path / "mine.yaml").write_text(text)
    with pytest.raises(InputError, match=named):
        load_scenario(tmp_path / "mine.yaml")


def test_overrides_are_typed():
    parsed = parse_overrides(["a=1e3", "b = true", "c=x=y", "d=null"])
    assert parsed == {"a": 1000, "b": True, "c": "x=y", "d": None}
    with pytest.raises(InputError, match="KEY=VALUE"):
        parse_overrides(["demand.scale"])
