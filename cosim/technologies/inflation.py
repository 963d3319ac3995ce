"""One year's money in another's, by the EU's consumer prices."""

from math import prod

from cosim.errors import InputError
from cosim.yaml_files import bundled_figures


def inflation_factor(from_year: int, to_year: int) -> float:
    if from_year == to_year:
        return 1.0
    percent = {
        int(year): rise
        for year, rise in bundled_figures("technology/inflation")["percent_by_year"].items()
    }
    first, last = min(percent) - 1, max(percent)
    if not first <= min(from_year, to_year) <= max(from_year, to_year) <= last:
        raise InputError(
            f"Cannot convert EUR {from_year} to EUR {to_year}: cosim knows the inflation from "
            f"{first} to {last}. Choose a price year among those."
        )

    def level(year: int) -> float:
        return float(prod(1 + rise / 100 for each, rise in percent.items() if each <= year))

    return level(to_year) / level(from_year)
