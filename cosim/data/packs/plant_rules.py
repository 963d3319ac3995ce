"""What a place says of a plant there: that it exists, is forced or forbidden, or has limits."""

import pandas as pd

from cosim.data.packs.columns import PLANT_COLUMNS, PLANT_RULES, with_defaults
from cosim.errors import InputError, name_some

RULE_NAMES = [column.name for column in PLANT_RULES]
_DEFAULTS = {column.name: column.default for column in PLANT_COLUMNS}
_BUILD = {"": "", "yes": "yes", "no": "no", True: "yes", False: "no"}


def unrestricted(places: pd.DataFrame) -> pd.DataFrame:
    """These places with nothing of their own to say of a plant."""
    return places.assign(**_DEFAULTS)


def with_rules(places: pd.DataFrame) -> pd.DataFrame:
    """A table made in Python may lack the columns, or have blanks in them."""
    places = with_defaults(places, PLANT_COLUMNS)
    build = places["build"].astype(object).where(places["build"].notna(), "").map(_BUILD.get)
    if len(unclear := places.index[build.isna()]):
        raise InputError(
            f"build must be 'yes', 'no' or blank, and is not for {name_some(unclear)}."
        )
    amounts = places[RULE_NAMES].drop(columns="build").astype(float)
    if len(negative := places.index[(amounts < 0).any(axis=1)]):
        raise InputError(f"A size or a fixed cost is negative for {name_some(negative)}.")
    return places.assign(build=build.astype(str), **amounts.fillna(_DEFAULTS))


def must_stand(places: pd.DataFrame) -> pd.Series:
    return (places["existing_mw"] > 0) | (places["build"] == "yes")


def has_rule(places: pd.DataFrame) -> pd.Series:
    has_limit = places[["min_mw", "max_mw"]].notna().any(axis=1)
    has_amount = (places["existing_mw"] > 0) | (places["fixed_eur_per_year"] > 0)
    return has_limit | has_amount | (places["build"] != "")


def contradictions(places: pd.DataFrame, source: str) -> list[str]:
    """Those that hold in any scenario."""
    existing_mw, max_mw = places["existing_mw"], places["max_mw"]
    faults = {
        "existing_mw is above grid_limit_mw for {}.": existing_mw > places["grid_limit_mw"],
        "existing_mw is above max_mw for {}.": existing_mw > max_mw,
        "min_mw is above max_mw for {}.": places["min_mw"] > max_mw,
        "a plant both exists and is forbidden at {}. To keep it from growing, set max_mw to its "
        "size.": (existing_mw > 0) & (places["build"] == "no"),
    }
    return [
        f"{source}: {fault.format(name_some(places.index[is_wrong]))}"
        for fault, is_wrong in faults.items()
        if is_wrong.any()
    ]
