import numpy as np
import pandas as pd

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
    table = Table(pd.DataFrame({name: [name]}), name)
    page = render_page(name, [name, Heading(name), Warn(name), table, Plot(figure, name)])
    assert "<b>" not in page
    assert page.count("&lt;b&gt;") == 10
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
