"""The names of settings and columns as a reader would say them."""

import re

# fmt: off
_UNITS = {
    "eur": "EUR", "usd": "USD", "kg": "kg", "t": "t", "km": "km", "kw": "kW", "mw": "MW",
    "kwh": "kWh", "mwh": "MWh", "m3": "m³", "h": "h", "l": "l", "bar": "bar", "percent": "%",
}
_WORDS = {
    "wacc": "WACC", "om": "O&M", "invest": "investment", "pv": "solar", "co2": "CO2",
    "gh2": "GH2", "lh2": "LH2", "lohc": "LOHC", "var": "VaR", "cvar": "CVaR", "r2": "r²",
    "afir": "AFIR", "onsite": "on-site", "min": "least", "max": "most",
}
# fmt: on
_UNIT = "|".join(_UNITS)
_ENDING = re.compile(rf"(?:^|_)((?:{_UNIT})(?:_per(?:_(?:{_UNIT}|day|year))+)?)$")


def name_and_unit(key: str) -> tuple[str, str]:
    """
    >>> name_and_unit("hydrogen.electrolyser.invest_eur_per_kw")
    ('Electrolyser investment', 'EUR/kW')
    >>> name_and_unit("grid.usd_per_kwh")
    ('Grid price', 'USD/kWh')
    """
    stem, unit = key.removeprefix("hydrogen.").replace(".", "_"), ""
    if ending := _ENDING.search(stem):
        above, *below = (
            " ".join(_UNITS.get(word, word) for word in side.split("_"))
            for side in ending[1].split("_per_")
        )
        unit = "/".join([above, *(f"({side})" if " " in side else side for side in below)])
        is_bare_price = key.rpartition(".")[2] == ending[1] and above in ("EUR", "USD")
        stem = stem[: ending.start()] + "_price" * is_bare_price
    name = " ".join(_WORDS.get(word, word) for word in stem.split("_") if word)
    return name[:1].upper() + name[1:], unit


def key_label(key: str) -> str:
    """
    >>> key_label("demand_kg_per_day"), key_label("finance.wacc")
    ('Demand, kg/day', 'Finance WACC')
    """
    return ", ".join(filter(None, name_and_unit(key)))


def in_sentence(name: str) -> str:
    """
    >>> in_sentence("Grid price"), in_sentence("WACC")
    ('grid price', 'WACC')
    """
    return name[:1].lower() + name[1:] if name[1:2].islower() else name
