"""One colour-blind-safe palette, so that a thing has the same colour in every plot."""

import colorsys
from collections.abc import Iterable, Iterator
from itertools import count

# Okabe and Ito's colours, then five from Paul Tol's muted set.
BLUE, ORANGE, GREEN, VERMILION = "#0072B2", "#E69F00", "#009E73", "#D55E00"
SKY, PURPLE, YELLOW, GREY = "#56B4E9", "#CC79A7", "#F0E442", "#888888"
INDIGO, WINE, OLIVE = "#332288", "#882255", "#999933"
TEAL, SAND = "#44AA99", "#DDCC77"
INK, SLATE, FAINT = "#222222", "#555555", "#DDDDDD"
LAND, DARKER_LAND = "#F4F0E4", "#E9E3D0"
CYCLE = (BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE, INDIGO, OLIVE, WINE, YELLOW, GREY)

# Matplotlib's colour maps: for prices, and for changes of either sign (rises in the prices' hue).
PRICE_SCALE, CHANGE_SCALE = "YlOrBr", "PuOr_r"

_FIXED = {
    # Ways to deliver energy
    "gh2": BLUE,
    "gh2_350": BLUE,
    "gh2_200": SKY,
    "lh2": PURPLE,
    "lohc": VERMILION,
    "onsite": GREEN,
    "industrial": INDIGO,
    "battery": OLIVE,
    # Power
    "wind": SKY,
    "solar": YELLOW,
    "hydro": BLUE,
    "nuclear": PURPLE,
    "biomass": GREEN,
    "chp": ORANGE,
    "gas": VERMILION,
    "coal": SLATE,
    "oil": WINE,
    "geothermal": SAND,
    "pumped storage": TEAL,
    "import": INDIGO,
    # Parts of a cost
    "power": ORANGE,
    "electrolyser": BLUE,
    "water": SKY,
    "conversion": PURPLE,
    "storage": GREEN,
    "transport": VERMILION,
    "compression": TEAL,
    "station": INDIGO,
    "grid": SAND,
    "contracts": OLIVE,
    "site": WINE,
    "other": GREY,
}


def colours(names: Iterable[str]) -> dict[str, str]:
    """A different colour for each name: its own if that is free, or else the next that is."""
    unique = list(dict.fromkeys(names))
    owners = {_FIXED[name]: name for name in reversed(unique) if name in _FIXED}
    own = {name: colour for colour, name in owners.items()}
    free = (colour for colour in _all_colours() if colour not in owners)
    return {name: own.get(name) or next(free) for name in unique}


def _all_colours() -> Iterator[str]:
    """The palette, and then hues a golden angle apart, which never repeat."""
    yield from (*CYCLE, TEAL, SAND, SLATE)
    for step in count():
        shares = colorsys.hls_to_rgb(step * 0.381966 % 1, 0.7 if step % 2 else 0.3, 0.6)
        yield "#" + "".join(f"{round(255 * share):02X}" for share in shares)
