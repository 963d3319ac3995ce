import geopandas as gpd
import pytest
from shapely import LineString, Point, box

from tests.data.sources.samples import imported, refusal, save


@pytest.fixture
def zones(tmp_path):
    areas = [box(14, 59, 16, 60), box(14, 58, 16, 59)]
    path = tmp_path / "zones.geojson"
    gpd.GeoDataFrame({"zone": ["North", "South"]}, geometry=areas, crs=4326).to_file(path)
    return path


@pytest.mark.parametrize("suffix", ["geojson", "gpkg", "shp"])
def test_a_layer_in_metres(tmp_path, out, zones, suffix):
    layer = gpd.GeoDataFrame(
        {
            "name": ["Åby", None, "Åby", "Abroad", "Small"],
            "voltage": ["400000;130000", "220 kV", "400000", "400000", "50000"],
        },
        geometry=[
            Point(15, 59.5),
            Point(15, 58.5),
            Point(16.02, 58.5),
            Point(17, 58),
            Point(15, 59.9),
        ],
        crs=4326,
    ).to_crs(3006)
    layer.set_geometry(layer.buffer(50)).to_file(path := tmp_path / f"grid.{suffix}")
    sites, printed = imported(out, "substations", path, "--zones", zones, "--min-kv", 220)
    assert dict(sites["zone"]) == {"Åby": "North", "substation-2": "South", "Åby-3": "South"}
    assert list(sites.loc["Åby", ["lat", "lon"]]) == pytest.approx([59.5, 15], abs=1e-4)
    assert "1 place(s) below 220 kV" in printed
    assert "1 place(s) over 5 km from every zone" in printed


def test_gridkit_keeps_only_built_substations(file, out):
    lines = [
        "bus_id,voltage,symbol,under_construction,tags,x,y",
        """7,380,Substation,f,'"a"=>"1", "b"=>"2"',15.5,59.5""",
        "8,380,joint,,,15.1,59.1",
        "9,380,Substation,t,,15.2,59.2",
    ]
    sites, _ = imported(out, "substations", save(file, lines))
    assert sites.to_dict("index") == {"substation-7": {"lat": 59.5, "lon": 15.5}}


def test_refusals(tmp_path, file, out, zones):
    save(file, ["name,lat,lon", "Åby,15,59.5"])
    assert "swapped for 'Åby'" in refusal(out, "substations", file, "--zones", zones)
    assert "no voltages" in refusal(out, "substations", file, "--min-kv", 220)
    lines = tmp_path / "lines.geojson"
    gpd.GeoSeries([LineString([(15, 59), (16, 59)])], crs=4326).to_file(lines)
    assert "neither a point nor an area" in refusal(out, "substations", lines)
