import numpy as np
import pandas as pd
import pytest

from cosim.report.bars import stacked_bars
from cosim.report.hover import hover_along, hover_points, readouts, row
from cosim.report.legends import set_width
from cosim.report.pages import (
    Heading,
    Plot,
    Table,
    Warn,
    format_number,
    literal,
    new_figure,
    render_page,
)
from cosim.report.palette import colours


def test_users_text_stays_text_and_the_page_needs_no_network():
    name = '<b>"A" & $x^$</b>'
    figure, axes = new_figure()
    axes.set_title(literal(name))
    hover_along(axes, "x", [0], [name], [row(name, [name])])
    table = Table(pd.DataFrame({name: [name]}), name)
    page = render_page(name, [name, Heading(name), Warn(name), table, Plot(figure, name)])
    assert "<b>" not in page
    assert page.count("&lt;b&gt;") == 11
    assert "http:" not in page
    assert "https:" not in page


def test_numbers():
    cells = [2030, 1234567.8, 0.047123, np.nan, True, 0.0]
    assert list(map(format_number, cells)) == ["2030", "1,234,568", "0.04712", "–", "yes", "0"]
    assert format_number(-0.001, 2) == "0.00"


def test_a_known_thing_keeps_its_colour_and_others_avoid_it():
    mixed = colours(["north", "gh2", "south"])
    assert mixed["gh2"] == colours(["gh2"])["gh2"]
    assert len(set(mixed.values())) == 3


def test_no_two_names_share_a_colour():
    names = ["gh2", "hydro", "electrolyser", "other", *map(str, range(40))]
    assert len(set(colours(names).values())) == len(names)


@pytest.mark.parametrize("inches", [4.8, 10])
def test_a_legend_fits_and_tells_long_names_apart(inches):
    names = [f"A very long name, number {number}, that ends alike" for number in range(9)]
    figure = stacked_bars(pd.DataFrame(1.0, names, names), "EUR/kg")
    set_width(figure, inches)
    figure.draw_without_rendering()
    (legend,) = figure.legends
    assert all(figure.bbox.contains(*corner) for corner in legend.get_window_extent().corners())
    assert len({text.get_text() for text in legend.get_texts()}) == len(names)


def test_a_stack_gives_each_part_and_not_its_height():
    parts = pd.DataFrame({"power": [-1.0, 2.0], "station": [3.0, 4.0]}, ["top", "bottom"])
    (readout,) = readouts(stacked_bars(parts, "EUR/kg"))
    assert dict(zip(readout["titles"], readout["y"], strict=True)) == {"top": 0.75, "bottom": 0.25}
    values = {one["name"]: one["texts"][0] for one in readout["rows"]}
    assert values == {"Power": "-1.00", "Station": "3.00", "Total": "2.00"}


def test_values_lie_where_a_logarithmic_axis_draws_them():
    figure, axes = new_figure()
    axes.set(xscale="log", xlim=(1, 10_000), ylim=(0, 10))
    hover_points(axes, [10, 1000], [5, np.nan], "ab", [])
    (readout,) = readouts(figure)
    assert readout["x"] == [0.25, 0.75]
    assert readout["y"][0] == 0.5 > 0 > readout["y"][1]


def test_a_long_cell_may_break_within_a_key_and_not_within_a_number():
    page = render_page("Title", [Table(pd.DataFrame({"A": ["finance.wacc is 0.075 <b>, a.k.a"]}))])
    assert "finance.<wbr>wacc is 0.075 &lt;b&gt;, a.<wbr>k.<wbr>a" in page
