"""One year's market as a subproblem that any worker can take up.

Between rounds it lies in the worker's scratch folder as matrices, and not in memory. Each job
brings the basis to go on from, so its answer does not depend on who ran the last one.
"""

import pickle
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cosim.bids import Clearing, Cut, ShortageError
from cosim.files import replacing
from cosim.market.clearing import NetworkMarket
from cosim.market.linear import LinearMarket
from cosim.market.restart import Restart
from cosim.solver.program import Floats


@dataclass(frozen=True, eq=False)
class YearMarket:
    """All that it takes to build a year's market again, without solving it."""

    key: str
    """The same for years that have the same market."""
    open: Callable[[], NetworkMarket]
    baseline: Clearing
    restart: Restart
    """The baseline's."""

    def rebuilt(self) -> NetworkMarket:
        market = self.open()
        market.go_on_from(self.restart, self.baseline)
        return market


@dataclass(frozen=True, eq=False)
class Shortage:
    """A `ShortageError`, as an answer."""

    message: str
    cut: Cut
    supplied_mw: Floats


def keep_warm(market: LinearMarket, key: str, scratch: Path) -> None:
    with replacing(scratch / key) as partial:
        partial.write_bytes(pickle.dumps(market.as_matrices()))


def ask(
    question: Callable[[LinearMarket], Clearing],
    key: str,
    restart: Restart,
    year: YearMarket | None,
    scratch: Path,
) -> tuple[Clearing | Shortage, Restart] | None:
    """A job. None if this worker does not have the market, and was not sent the `year`."""
    if not (scratch / key).exists():
        if year is None:
            return None
        keep_warm(year.rebuilt(), key, scratch)
    market: Any = pickle.loads((scratch / key).read_bytes())
    market.go_on_from(restart)
    try:
        return question(market), market.last_restart
    except ShortageError as shortage:
        return Shortage(str(shortage), shortage.cut, shortage.supplied_mw), restart
