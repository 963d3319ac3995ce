"""Roughly where Europe's countries and bidding zones lie, so that a border points the right way."""

import re

# Longitude and latitude, to a degree or two, by the codes of ISO 3166 and of ENTSO-E's zones.
# fmt: off
_MIDDLES = {
    "AL": (20, 41), "AT": (14, 47.5), "BA": (18, 44), "BE": (4.5, 50.5), "BG": (25, 43),
    "BY": (28, 53.5), "CH": (8, 47), "CZ": (15.5, 50), "DE": (10, 51), "DELU": (10, 51),
    "DK": (10, 56), "DK1": (9, 56), "DK2": (12, 55.5), "EE": (25.5, 58.5), "ES": (-3.5, 40),
    "FI": (26, 63), "FR": (2.5, 46.5), "GB": (-2, 53.5), "GR": (22, 39), "HR": (16, 45.5),
    "HU": (19.5, 47), "IE": (-8, 53), "IT": (12.5, 43), "LT": (24, 55.5), "LU": (6, 50),
    "LV": (25, 57), "MD": (28.5, 47), "ME": (19, 43), "MK": (21.5, 41.5), "MT": (14.5, 36),
    "NL": (5.5, 52), "NO": (9, 61.5), "NO1": (11, 60.5), "NO2": (7.5, 59), "NO3": (10, 63),
    "NO4": (17, 68.5), "NO5": (6.5, 61), "PL": (19, 52), "PT": (-8, 39.5), "RO": (25, 46),
    "RS": (21, 44), "SE": (15.5, 61), "SE1": (20.5, 66.5), "SE2": (16, 63.5), "SE3": (15, 59.5),
    "SE4": (14, 56.5), "SI": (15, 46), "SK": (19.5, 48.5), "TR": (34, 39), "UA": (31, 49),
}
# fmt: on


def middle_of(neighbour: str) -> tuple[float, float] | None:
    """
    >>> middle_of("DK_1"), middle_of("Atlantis")
    ((9, 56), None)
    """
    return _MIDDLES.get(re.sub(r"[-_ ]", "", neighbour).upper())
