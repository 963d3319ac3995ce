import pytest

from cosim.data.parsing.series import read_hourly
from cosim.data.parsing.tables import Number, read_table
from cosim.data.parsing.units import split_unit
from cosim.errors import InputError


@pytest.mark.parametrize(
    ("header", "name", "base", "factor"),
    [
        ("Netzlast [MWh] Originalauflösungen", "Netzlast Originalauflösungen", "MWh", 1),
        ("Energiemenge in kWh", "Energiemenge", "MWh", 1e-3),
        ("GrossConsumptionMWh", "GrossConsumption", "MWh", 1),
        ("ConsumptionkWh", "Consumption", "MWh", 1e-3),
        ("load_gw_north", "load north", "MW", 1e3),
        ("Load (MWh/h)", "Load", "MW", 1),
        ("Load (kW, measured)", "Load (measured)", "MW", 1e-3),
        ("P [W]", "P", "MW", 1e-6),
        ("Users over 50 MW (kWh)", "Users over 50 MW", "MWh", 1e-3),
        ("Iron ore (MWh)", "Iron ore", "MWh", 1),
        ("Price (EUR/MWhe)", "Price", "EUR/MWh", 1),
        ("Österreich [€/MWh] Original", "Österreich Original", "EUR/MWh", 1),
        ("price_eur_mwh", "price", "EUR/MWh", 1),
        ("Price per MWh", "Price", "EUR/MWh", 1),
        ("Preis (ct/kWh)", "Preis", "EUR/MWh", 10),
        ("Preis (EUR/kWh)", "Preis", "EUR/MWh", 1000),
        ("SE3 Price (SEK)", "SE3 Price", "SEK/MWh", 1),
        ("SpotPriceDKK", "SpotPrice", "DKK/MWh", 1),
        ("SPOTPRICEDKK", "SPOTPRICE", "DKK/MWh", 1),
        ("consumptionkwh", "consumption", "MWh", 1e-3),
        ("NOK_per_kWh", "", "NOK/MWh", 1000),
        ("Price per kWh (NOK)", "Price", "NOK/MWh", 1000),
        ("price_sek", "price", "SEK/MWh", 1),
        ("Pris (kr/MWh)", "Pris", "kronor/MWh", 1),
        ("Pris i kronor", "Pris", "kronor/MWh", 1),
        ("Pris öre/kWh", "Pris", "kronor/MWh", 10),
        ("pris_ore_kwh", "pris", "kronor/MWh", 10),
        ("Pris (øre)", "Pris", "kronor/MWh", 10),
        ("Pris (SEK öre/kWh)", "Pris", "SEK/MWh", 10),
        ("Price (£/MWh)", "Price", "GBP/MWh", 1),
        ("Price (p/kWh)", "Price", "GBP/MWh", 10),
        ("LMP ($/MWh)", "LMP", "dollars/MWh", 1),
        ("Price (c/kWh)", "Price", "c/MWh", 1000),
        ("Price (USD cents/kWh)", "Price", "USD/MWh", 10),
        ("Pret (lei/MWh)", "Pret", "LEI/MWh", 1),
        ("Gas (USD/MMBtu)", "Gas", "USD/MMBtu", 1),
        ("Wind (%)", "Wind", "share", 0.01),
        ("PV (kW/kWp)", "PV", "share", 1),
        ("Intensity (gCO2/kWh)", "Intensity", "", 1),
        ("Inflow (GWh/week)", "Inflow", "", 1),
    ],
)
def test_a_unit_anywhere_in_a_header(header, name, base, factor):
    short, unit = split_unit(header)
    assert (short, unit.base, unit.factor) == (name, base, pytest.approx(factor))


@pytest.mark.parametrize(
    "header",
    ["Kr.sand", "Iron ore", "Europe", "Denmark (W)", "Park (500 kW)", "2 GW park", "Sektor", "TW"],
)
def test_names_that_state_no_unit(header):
    assert split_unit(header) == (header, None)


def write(tmp_path, header, *rows):
    rows = rows or ("2030-01-01 00:00,10", "2030-01-01 00:30,30")
    (tmp_path / "a.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    return tmp_path / "a.csv"


@pytest.mark.parametrize("names", [None, ["A"]])
@pytest.mark.parametrize(
    "header",
    [
        "time,A (SEK)",
        "time,A [öre/kWh] spot",
        "time,A_nok",
        "time,A (£/MWh)",
        "time,A\n,$/MWh",
        "time,A\n,kr",
        "Prices in DKK/MWh\ntime,A",
    ],
)
def test_another_currency_never_passes_as_eur(tmp_path, header, names):
    with pytest.raises(InputError, match=r"must be in EUR/MWh. `cosim import table --divide-by`"):
        read_hourly(write(tmp_path, header), "UTC", names=names, unit="EUR/MWh")


def test_a_column_of_currencies_counts(tmp_path):
    path = write(tmp_path, "time,A (EUR/MWh),Currency", "2030-01-01 00:00,10,SEK")
    with pytest.raises(InputError, match="is in SEK/MWh"):
        read_hourly(path, "UTC", unit="EUR/MWh")


def test_a_currency_sign_in_a_tables_row_of_units(tmp_path):
    path = write(tmp_path, "cost_eur_per_mwh", "£/MWh", "5")
    with pytest.raises(InputError, match="'£/MWh' is not the one"):
        read_table(path, [Number("cost_eur_per_mwh")])


@pytest.mark.parametrize(
    ("header", "unit", "value"),
    [
        ("time,A [MWh] measured", "MW", 40),
        ("Energy in MWh\ntime,A", "MW", 40),
        ("time,A (MWh/h)", "MW", 20),
        ("# converted from kWh\ntime,A", "MW", 20),
        ("time,A (EUR)", "EUR/MWh", 20),
    ],
)
def test_units_that_fit(tmp_path, header, unit, value):
    assert read_hourly(write(tmp_path, header), "UTC", names=["A"], unit=unit)["A"].item() == value


def test_a_zone_keeps_a_name_that_holds_its_unit(tmp_path):
    path = write(tmp_path, "time,a_mwh,GW", "2030-01-01 00:00,10,1", "2030-01-01 00:30,30,3")
    assert read_hourly(path, "UTC", unit="MW").iloc[0].to_dict() == {"a_mwh": 40, "GW": 2}
    with pytest.raises(InputError, match="is in kw, but must be in MW"):
        read_hourly(write(tmp_path, "time,a_kw"), "UTC", unit="MW")


def test_two_units_for_one_column(tmp_path):
    with pytest.raises(InputError, match="both in MW and in kW"):
        read_hourly(write(tmp_path, "time,A (MW)\n,kW"), "UTC", unit="MW")
