"""The report's figures that need only the loop's state, so that a helper can draw them ahead.

Each is kept under the numbers that it shows, and only a report on the same numbers uses it.
"""

from collections.abc import Callable, Hashable
from typing import NamedTuple

import pandas as pd

from cosim.report import plots, price_plots
from cosim.report.pages import Block, Drawn, Panels
from cosim.results.stored import StoredResult

_DRAWN: dict[Hashable, Drawn] = {}


class EarlyFigure(NamedTuple):
    shows: Hashable
    draw: Callable[[], Block]

    def block(self) -> Block:
        return _DRAWN.get(self.shows) or self.draw()


def draw_ahead(so_far: StoredResult, *, is_final: bool) -> None:
    """Until the loop has ended, only the prices are likely to stay as they are."""
    figures = [of_prices(so_far)]
    if is_final and so_far.electrolyser_load is not None and so_far.rounds is not None:
        figures += [of_week(so_far, so_far.electrolyser_load), of_rounds(so_far, so_far.rounds)]
    drawn = {one.shows: _DRAWN.get(one.shows) or Drawn.of(one.draw()) for one in figures}
    _DRAWN.clear()
    _DRAWN.update(drawn)


def of_prices(result: StoredResult) -> EarlyFigure:
    zones = tuple(price_plots.shown_zones(result))
    shows = (zones, _content(result.prices), _content(result.prices_before))
    return EarlyFigure(shows, lambda: Panels(price_plots.price_plots(result)))


def of_week(result: StoredResult, load_mw: pd.DataFrame, week: int | None = None) -> EarlyFigure:
    shows = (week, _content(result.prices), _content(load_mw))
    return EarlyFigure(shows, lambda: price_plots.week_chart(result, load_mw, week))


def of_rounds(result: StoredResult, rounds: pd.DataFrame) -> EarlyFigure:
    tolerance = result.scenario.coupling.price_tolerance_eur_per_mwh
    shows = (tolerance, _content(rounds))
    return EarlyFigure(shows, lambda: Panels(plots.rounds_plots(rounds, tolerance)))


def _content(table: pd.DataFrame | None) -> Hashable:
    if table is None:
        return None
    return str(table.index[0]), tuple(table.columns), table.to_numpy(float).tobytes()
