import pytest

from cosim.errors import InputError
from cosim.scenario.loading import load_saved_scenario, load_scenario
from cosim.scenario.saved import FILE, write_scenario
from cosim.technologies.electrolyser import electrolyser_data

YEAR = "hydrogen.electrolyser.year"


def in_2025(eur_2020):
    """The catalogue's money as the default scenario's."""
    return pytest.approx(eur_2020 * 1.029 * 1.092 * 1.064 * 1.026 * 1.025, rel=1e-5)


def test_a_year_between_two_lies_on_the_line_between_them():
    pem = electrolyser_data("pem", 2042)
    figures = (pem.invest_small_eur_per_kw, pem.invest_large_eur_per_kw, pem.kwh_per_kg)
    assert figures == pytest.approx((680, 470, 53.32))
    assert (pem.stack_life_h, pem.stack_eur_per_kw) == pytest.approx((93_000, 161.4))
    assert pem.source.endswith("Interpolated linearly for 2042, between 2040 and 2050.")
    assert electrolyser_data("aec", 2035, "technology-data").invest_small_eur_per_kw == 1697.5


@pytest.mark.parametrize(("year", "kwh_per_kg"), [(2030, 53.6), (2040, 51.0), (2050, 47.6)])
def test_a_listed_year_has_exactly_its_figures_and_source(year, kwh_per_kg):
    aec = electrolyser_data("aec", year)
    assert aec.kwh_per_kg == kwh_per_kg
    assert aec.source.endswith("EUR 2020.")


@pytest.mark.parametrize(("year", "nearest", "invest"), [(2025, 2030, 875), (2060, 2050, 475)])
def test_beyond_the_catalogue_the_nearest_year_holds_with_a_note(year, nearest, invest):
    scenario = load_scenario("sweden-2030", {YEAR: year})
    assert scenario.hydrogen.electrolyser.invest_eur_per_kw == in_2025(invest)
    assert "assumed to hold" in scenario.sources["hydrogen.electrolyser.invest_eur_per_kw"]
    (note,) = load_scenario(scenario).notes
    assert f"{year} takes the figures of {nearest}" in note
    assert not load_scenario(scenario, {YEAR: 2035}).notes
    assert not load_scenario("thesis", {YEAR: year}).notes  # which names no technology


def test_a_stored_scenario_follows_an_edit_of_its_year(tmp_path):
    write_scenario(load_scenario("sweden-2030", {YEAR: 2035}), tmp_path)
    path = tmp_path / FILE
    assert load_saved_scenario(path).hydrogen.electrolyser.invest_eur_per_kw == in_2025(775)
    path.write_text(path.read_text("utf-8").replace("year: 2035", "year: 2045"), "utf-8")
    assert load_scenario(path).hydrogen.electrolyser.invest_eur_per_kw == in_2025(575)


@pytest.mark.parametrize("year", [2035.5, 35, True])
def test_what_is_no_year_is_refused(year):
    with pytest.raises(InputError, match=YEAR):
        load_scenario("sweden-2030", {YEAR: year})
