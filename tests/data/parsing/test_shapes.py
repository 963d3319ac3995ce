import math

import geopandas as gpd
import pandas as pd
import pytest
import shapely

from cosim.data.geography import haversine_km
from cosim.data.parsing.shapes import locate, read_zone_shapes
from cosim.errors import InputError

SHAPES = gpd.GeoDataFrame(
    {"Zone": ["south", "North", "North"]},
    geometry=[
        shapely.box(13, 56, 17, 59),
        shapely.box(13, 59, 17, 62),
        shapely.box(18, 60, 19, 61),
    ],
    crs=4326,
)
ZONES = SHAPES.dissolve("Zone").rename(index={"south": "South"}).rename_axis("zone")


def places(**rows):
    return pd.DataFrame.from_dict(rows, orient="index", columns=["lat", "lon", "zone"])


def test_haversine():
    quarter = math.pi / 2 * 6371
    assert haversine_km(0, 0, [90, 0, 0], [0, 90, 180]) == pytest.approx(
        [quarter, quarter, 2 * quarter]
    )
    assert haversine_km([[0], [1]], 0, [0, 1, 2], 0).shape == (2, 3)


@pytest.mark.parametrize("suffix", ["geojson", "gpkg", "shp"])
@pytest.mark.parametrize("crs", [4326, 3006, 3035])
def test_any_format_and_reference_system(tmp_path, suffix, crs):
    SHAPES.to_crs(crs).to_file(tmp_path / f"zones.{suffix}")
    shapes = read_zone_shapes(tmp_path / f"zones.{suffix}", ["North", "South"])
    assert shapes.index.tolist() == ["North", "South"]
    assert shapes.bounds.to_numpy().ravel() == pytest.approx([13, 59, 19, 62, 13, 56, 17, 59])


def test_geojson_from_a_windows_editor(tmp_path):
    (tmp_path / "z.geojson").write_text(SHAPES.to_json().replace("south", "Söder"), "utf-16")
    assert read_zone_shapes(tmp_path / "z.geojson").index.tolist() == ["Söder", "North"]


def test_faulty_files(tmp_path):
    SHAPES.to_crs(3006).to_file(tmp_path / "metres.shp")
    (tmp_path / "metres.prj").unlink()
    (tmp_path / "cut.geojson").write_text(SHAPES.to_json()[:200])
    (tmp_path / "empty.gpkg").touch()
    (tmp_path / "blank.geojson").touch()
    SHAPES.to_file(tmp_path / "two.gpkg", layer="a")
    SHAPES.to_file(tmp_path / "two.gpkg", layer="b")
    SHAPES.rename(columns={"Zone": "code"}).to_file(tmp_path / "code.geojson")
    SHAPES[1:].to_file(tmp_path / "north.geojson")
    SHAPES.set_geometry(SHAPES.representative_point()).to_file(tmp_path / "points.geojson")
    for name, message in {
        "metres.shp": "not degrees",
        "cut.geojson": "cannot be read",
        "empty.gpkg": "cannot be read",
        "blank.geojson": "cannot be read",
        "two.gpkg": "has the layers 'a', 'b'",
        "code.geojson": "lacks the property 'zone'",
        "north.geojson": "no shape for zone 'South'",
        "points.geojson": "not a polygon",
    }.items():
        with pytest.raises(InputError, match=message):
            read_zone_shapes(tmp_path / name, ["North", "South"])


def test_places_get_their_zone():
    notes = []
    table = places(inland=(57, 15, ""), coast=(60, 12.8, ""), stated=(58.9, 15, "North"))
    assert locate(table, ZONES, "sites.csv", notes).tolist() == ["South", "North", "North"]
    # 0.2 degrees of longitude at 60 degrees north
    assert notes == [
        "sites.csv: 1 place(s) up to 11.1 km outside the zones joined the nearest one: 'coast'."
    ]


@pytest.mark.parametrize(
    ("place", "message"),
    [
        ((15, 57, ""), "swapped for 'odd'"),
        ((15, 57, "South"), "swapped for 'odd'"),
        ((55, 15, ""), "'odd' lies 111 km outside the nearest zone, 'South'"),
        ((56, 15, "North"), "'odd' lies 334 km outside its zone, 'North'"),
    ],
)
def test_far_and_swapped_places_are_refused_by_name(place, message):
    with pytest.raises(InputError, match=message):
        locate(places(inland=(57, 15, ""), odd=place), ZONES, "sites.csv", [])
