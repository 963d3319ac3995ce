import numpy as np
import pytest
from scipy.integrate import quad

from cosim.errors import InputError
from cosim.technologies.compressor import compression_kwh_per_kg
from cosim.technologies.electrolyser import electrolyser_data
from cosim.technologies.storage import cheapest_size_t, invest_usd_per_kg


def test_compression_is_the_integral_of_volume_over_pressure():
    def volume_m3_per_kg(pa, start_pa):
        return 4124.48 * 303.15 / start_pa * (start_pa / pa) ** (1 / 1.41) + 0.00769

    steps = np.geomspace(30e5, 500e5, 5)
    work_j = sum(quad(volume_m3_per_kg, *steps[i : i + 2], args=steps[i])[0] for i in range(4))
    assert compression_kwh_per_kg(30, 500) == pytest.approx(work_j / 3.6e6 / 0.75264, rel=1e-5)


def test_many_ideal_stages_approach_isothermal_work():
    work = compression_kwh_per_kg(
        20, 350, stages=10**5, temperature_k=300, efficiency=1, covolume_m3_per_kg=0
    )
    assert work == pytest.approx(4124.48 * 300 * np.log(17.5) / 3.6e6, rel=1e-4)


def test_letting_gas_down_is_free_and_a_vacuum_is_refused():
    assert compression_kwh_per_kg(30, np.array([10, 30])).tolist() == [0, 0]
    with pytest.raises(InputError, match="absolute"):
        compression_kwh_per_kg(0, 200)


def test_electrolyser_catalogue():
    soec = electrolyser_data("soec", 2050)
    assert (soec.kwh_per_kg, soec.heat_kwh_per_kg, soec.stack_life_h) == (40, 10, 82500)
    aec = electrolyser_data("aec", 2030)
    sizes_mw = np.array([0, 10, np.sqrt(1000), 100, 500])
    assert aec.invest_eur_per_kw(sizes_mw) == pytest.approx([875, 875, 693.72, 550, 550], abs=0.01)
    assert electrolyser_data("aec", 2040, "technology-data").invest_large_eur_per_kw == 1509
    with pytest.raises(InputError, match="'aem'"):
        electrolyser_data("aem", 2030)


@pytest.mark.parametrize(
    ("kind", "at_500_t"), [("rock_cavern", 64.75), ("salt_cavern", 33.90), ("buried_pipe", 514.8)]
)
def test_bulk_storage_falls_to_its_least_and_stays_there(kind, at_500_t):
    assert invest_usd_per_kg(kind, 500) == pytest.approx(at_500_t, rel=1e-3)
    costs = invest_usd_per_kg(kind, np.geomspace(1, 1e6, 200))
    assert (np.diff(costs) <= 0).all()
    assert costs[-1] == invest_usd_per_kg(kind, cheapest_size_t(kind))
