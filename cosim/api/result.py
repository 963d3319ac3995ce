"""The result that Python users get."""

from pathlib import Path
from typing import Any

from cosim.results.stored import StoredResult


class Result(StoredResult):
    """A run's tables, map layers and solved network. `summary` holds its headline figures."""

    def plot_map(self, **options: Any) -> Any:
        """A matplotlib figure of zones, flows, plants, stations and routes."""
        from cosim.report import plot_map

        return plot_map(self, **options)

    def explore(self, **options: Any) -> Any:
        """The same as a zoomable map, which a notebook shows in place."""
        from cosim.report import explore

        return explore(self, **options)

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
