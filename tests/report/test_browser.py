"""The report in headless Chromium, opened as a local file."""

import shutil

import numpy as np
import pandas as pd
import pytest

from cosim.report.pages import write_page
from cosim.report.price_plots import week_chart
from tests.report.names import STATION, ZONE

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs chromium on the PATH")


@pytest.fixture(scope="module")
def page():
    """Whatever is done on it, there must be no error, no dialog and no request."""
    api = pytest.importorskip("playwright.sync_api")
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)
        page = browser.new_page(viewport={"width": 1000, "height": 900}, offline=True)
        page.set_default_timeout(120_000)
        page.faults, page.requests_made = [], []
        page.on("console", lambda said: said.type == "error" and page.faults.append(said.text))
        page.on("pageerror", lambda error: page.faults.append(str(error)))
        page.on("dialog", lambda dialog: (page.faults.append("dialog"), dialog.dismiss()))
        page.on("request", lambda request: page.requests_made.append(request.url))
        yield page
        browser.close()


@pytest.fixture
def visit(page):
    visited = {page.url}

    def go(path):
        visited.add(path.as_uri())
        if page.url != path.as_uri():
            page.goto(path.as_uri())
            page.wait_for_selector("#week .scatterlayer .trace", state="attached")
        return page

    yield go
    faults = page.faults + [url for url in page.requests_made if url not in visited]
    page.faults.clear()
    page.requests_made.clear()
    assert faults == []


@pytest.fixture
def report(visit, runs):
    return visit(runs / "run" / "report.html")


def table_with(page, heading):
    return page.locator("table", has=page.locator("th", has_text=heading))


def cells(table):
    read = "t => [...t.tBodies[0].rows].map(row => [...row.cells].map(cell => cell.textContent))"
    return table.evaluate(read)


def number(text):
    return float(text.split()[0].replace(",", ""))


def test_the_figures_shown_are_those_of_the_summary(report, result):
    summary = result.summary
    cost, size, hydrogen, gap = map(number, report.locator(".tiles dd").all_text_contents())
    assert cost == round(summary["cost_eur_per_kg"]["total"], 3)
    assert size == round(summary["electrolyser_mw"], 1)
    assert hydrogen == round(summary["hydrogen_kg"] / 1000, 1)
    assert 0 <= gap - 100 * summary["gap"] <= 0.01

    costs = {row[0]: number(row[1]) for row in cells(table_with(report, "Share, %"))}
    expected = [round(cost, 3) for cost in summary["cost_eur_per_kg"].values() if cost]
    assert sorted(costs.values()) == sorted(expected)
    assert costs["Stations"] == round(summary["cost_eur_per_kg"]["station_capital"], 3)

    prices = summary["mean_price_eur_per_mwh"]
    shown = {row[0]: [*map(number, row[1:3])] for row in cells(table_with(report, "Before"))}
    assert shown == {
        zone: [round(prices[when][zone], 2) for when in ("before", "after")]
        for zone in ("North", "Mid", ZONE)
    }
    all_zones = cells(table_with(report, "Consumers pay"))[0]
    bill_eur = sum(summary["who_pays"]["consumer_bill_eur"].values())
    assert number(all_zones[1]) == round(bill_eur / 1000, 2)
    assert f"{summary['added_system_cost_eur']:,.0f} EUR" in report.inner_text("main")


def test_markup_in_a_name_is_text_in_the_table_and_the_tooltip(report):
    assert [STATION, ZONE] in [row[:2] for row in cells(table_with(report, "Delivery"))]
    report.locator("#map .chart").scroll_into_view_if_needed()
    # The stations are the map's last points, in the order of the pack.
    first = report.locator("#map .points:has(.point)").last.locator(".point").first.bounding_box()
    report.mouse.move(first["x"] + first["width"] / 2, first["y"] + first["height"] / 2)
    tooltip = report.wait_for_selector("#map .hovertext").text_content()
    assert tooltip.startswith(f"{STATION}Station in {ZONE}, 1,023 kg a day")
    assert ZONE in report.locator("#week .legendtext").all_text_contents()


def test_the_legend_switches_a_layer_and_the_map_zooms(report):
    points = "document.querySelectorAll('#map .scatterlayer .point').length"
    before = report.evaluate(points)
    report.locator("#map .legend .traces", has_text="Station").locator(".legendtoggle").click()
    report.wait_for_function(f"{points} == {before - 14}")
    span = "document.querySelector('#map .chart').layout.yaxis.range.reduce((a, b) => b - a)"
    whole = report.evaluate(span)
    report.locator("#map [data-title='Zoom in']").click()
    report.wait_for_function(f"{span} < {0.6 * whole}")


def test_tables_sort_numbers_as_numbers(report, result):
    table = table_with(report, "Delivery")
    demand = sorted(result.stations["demand_kg_per_day"])
    heading = table.get_by_role("button", name="Demand")
    heading.click()
    assert [number(row[2]) for row in cells(table)] == demand
    heading.press("Enter")
    assert [number(row[2]) for row in cells(table)] == demand[::-1]


def test_the_page_fits_a_phone_and_prints_still_pictures(report):
    report.set_viewport_size({"width": 360, "height": 740})
    report.wait_for_function("document.documentElement.scrollWidth <= 360")
    assert not report.locator("#map .still").is_visible()
    report.emulate_media(media="print")
    assert report.locator("#map .still").is_visible()
    assert not report.locator("#map .chart").is_visible()
    report.emulate_media(media="screen")
    report.set_viewport_size({"width": 1000, "height": 900})


def test_choosing_a_week_shows_its_hours(visit, result, tmp_path):
    # The clocks go forward in the first week.
    times = pd.date_range("2030-03-27", periods=24 * 16, freq="h", tz="Europe/Stockholm")
    result.prices = pd.DataFrame({"North": np.arange(len(times), dtype=float)}, times)
    write_page(tmp_path / "week.html", "Week", [week_chart(result, 2 * result.prices, 1)])
    page = visit(tmp_path / "week.html")
    page.select_option("#week select", label="3: 10 Apr to 11 Apr 2030")
    price, load = page.evaluate("document.querySelector('.chart').data.map(t => [t.x0, t.y])")
    assert price == ["2030-04-10T00:00", list(range(336, 384))]
    assert load[1] == list(range(672, 768, 2))
