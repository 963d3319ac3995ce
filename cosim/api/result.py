"""The result that Python users get."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from cosim.results.stored import StoredResult

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Result(StoredResult):
    """A run's tables, map layers and solved network. `summary` holds its headline figures."""

    def plot_map(self, *, colour: Literal["price", "change"] = "price") -> "Figure":
        """Flows, plants, stations and routes, on zones coloured by mean price or by its change."""
        from cosim.report import plot_map

        return plot_map(self, colour=colour)

    def explore(self, *, colour: Literal["price", "change"] = "price") -> Any:
        """The same as a zoomable plotly figure, which a notebook shows in place."""
        from cosim.report import explore

        return explore(self, colour=colour)

    def __repr__(self) -> str:
        summary = self.summary
        facts = [f"{summary['scenario']} on {summary['pack']}", summary["status"]]
        if summary["cost_eur_per_kg"]:
            facts.append(f"{summary['cost_eur_per_kg']['total']:.3f} EUR/kg")
            facts.append(f"gap {summary['gap']:.2%}")
        if summary["synthetic"]:
            facts.append("synthetic data")
        return f"<cosim.Result: {', '.join(facts)}>"


def open_result(folder: str | Path) -> Result:
    """Open the results that `run`, `run_market` or `run_chain` wrote to a folder."""
    return Result.read(Path(folder))
