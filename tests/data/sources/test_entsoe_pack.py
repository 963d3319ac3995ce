from dataclasses import replace

import pandas as pd
import pytest

from cosim.data.sources.entsoe.download import Downloads
from cosim.data.sources.entsoe.pack import build_pack
from cosim.data.sources.entsoe.zones import Country, find_country, with_stand_in_places
from cosim.errors import InputError

HOURS = pd.date_range("2023-10-28", periods=48, freq="h", tz="Europe/Paris", name="time")
COUNTRY = Country("AA", "Europe/Paris", ("AA",), links=(), borders=(("AA", "BB"),))
DATA = Downloads(
    HOURS,
    {
        ("load", "AA"): pd.Series(100.0, HOURS),
        ("generation", "AA", "Fossil Gas"): pd.Series(120.0, HOURS[:1]),
        ("generation", "AA", "Solar"): pd.Series(5.0, HOURS[:10]),
        ("generation", "AA", "Mixed"): pd.Series(5.0, HOURS),
        ("flow", "AA", "BB"): pd.Series(7.0, HOURS),
        ("price", "BB"): pd.Series(50.0, HOURS[:10]),
    },
)


def test_long_gaps_are_refused_together_even_when_filling():
    with pytest.raises(InputError) as refused:
        build_pack(COUNTRY, DATA, fill_gaps=True)
    solar, price = refused.value.problems
    assert "38 of 48 hours" in solar
    assert "--leave-out 'AA solar'" in solar
    assert "--leave-out 'BB'" in price


def test_whatever_is_left_out_is_reported():
    pack = build_pack(COUNTRY, DATA, leave_out=["aa solar", "BB"])
    pack = with_stand_in_places(pack, COUNTRY, None)
    assert list(pack.generators.index) == ["AA gas"]
    assert pack.market.borders is None
    for word in ("AA solar", "BB", "Mixed", "no outline"):
        assert any(word in note for note in pack.notes)


def test_a_country_without_known_borders_gets_a_warning():
    assert not find_country("LU", 2024).borders
    pack = build_pack(replace(COUNTRY, borders=()), DATA, leave_out=["AA solar"])
    assert any("No border of AA is known" in note for note in pack.notes)


def test_a_misspelled_name_is_refused():
    with pytest.raises(InputError, match="Did you mean 'AA solar'"):
        build_pack(COUNTRY, DATA, leave_out=["AA solr", "BB"])
