"""What the simulators of wind and solar plants have in common."""

import re

import pandas as pd

from cosim.data.parsing.sheets import cell_problems
from cosim.errors import InputError

# Cold panels in full sun give somewhat more than their rating. Far more means a wrong capacity.
_HIGHEST_SHARE = 1.3


def stated_number(label: str, text: str) -> float | None:
    """The number that follows the pattern `label` in the lines above a header."""
    match = re.search(label + r"[^\w\n]*(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)", text, re.IGNORECASE)
    return float(match[1].replace(",", ".")) if match else None


def as_availability(share: pd.Series, source: str, notes: list[str]) -> pd.DataFrame:
    """Output over capacity, by row number, held to at most 1."""
    wrong = share[(share < 0) | (share > _HIGHEST_SHARE)]
    if faults := [(row, f"this is {value:.3g} of the capacity.") for row, value in wrong.items()]:
        raise InputError(cell_problems(source, share.name, faults))
    if (share > 1).any():
        notes.append(f"{source}: {(share > 1).sum()} value(s) above the capacity were cut to it.")
    return share.clip(upper=1).to_frame()
