"""A stand-in for ENTSO-E's web API on the loopback interface, with a made-up Denmark."""

from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlsplit

import pandas as pd
from entsoe.mappings import Area

TOKEN = "made-up-token-1234"
DK1, DK2, SE4, GB = (Area[name].code for name in ("DK_1", "DK_2", "SE_4", "GB"))
FLOWS_MW = {(DK1, DK2): 590, (DK2, DK1): 600, (DK2, SE4): 1700, (SE4, DK2): 1300}
FLOWS_MW |= {(DK1, GB): 30, (GB, DK1): 70}
PRICES = {SE4: ("EUR", 55.5), GB: ("GBP", 80)}
# Switzerland has a load, and a neighbour that splits.
CH, DE_AT_LU, DE_LU, AT = (Area[name].code for name in ("CH", "DE_AT_LU", "DE_LU", "AT"))
SPLIT = pd.Timestamp("2018-09-30 22:00Z")
SWISS_EXPORTS_MW = {DE_AT_LU: 900, DE_LU: 700, AT: 300}
SWISS_NEIGHBOURS_PRICES = {DE_AT_LU: 40, DE_LU: 50, AT: 60}
WIND, GAS, PUMPED = "B19", "B04", "B10"
_STAMP = "%Y-%m-%dT%H:%MZ"


def period(start, end, values, resolution="PT60M", label="quantity"):
    """`values` by position; each holds until the next."""
    points = "".join(
        f"<Point><position>{at}</position><{label}>{value}</{label}></Point>"
        for at, value in values.items()
    )
    span = f"<start>{start:{_STAMP}}</start><end>{end:{_STAMP}}</end>"
    return (
        f"<Period><timeInterval>{span}</timeInterval><resolution>{resolution}</resolution>{points}"
        "</Period>"
    )


def series(periods, kind=None, tags=""):
    psr = f"<MktPSRType><psrType>{kind}</psrType></MktPSRType>" if kind else ""
    return f"<TimeSeries>{tags}<curveType>A03</curveType>{psr}{periods}</TimeSeries>"


def acknowledgement(text):
    return (
        '<Acknowledgement_MarketDocument xmlns="urn:made-up">'
        f"<Reason><code>999</code><text>{text}</text></Reason></Acknowledgement_MarketDocument>"
    )


def time_series(query):
    start, end = (pd.Timestamp(query[key], tz="UTC") for key in ("periodStart", "periodEnd"))
    area, hour = query.get("in_Domain"), pd.Timedelta(hours=1)

    def flat(value, **options):
        return period(start, end, {1: value}, **options)

    exists = end <= SPLIT if area == DE_AT_LU else start >= SPLIT
    match query["documentType"]:
        case "A65" if query["outBiddingZone_Domain"] == CH:
            return series(flat(7000))
        case "A75" if area == CH:
            return series(flat(9000), GAS)
        case "A11" if query["out_Domain"] == CH and area in SWISS_EXPORTS_MW and exists:
            return series(flat(SWISS_EXPORTS_MW[area]))
        case "A44" if area in SWISS_NEIGHBOURS_PRICES and exists:
            unit = "<currency_Unit.name>EUR</currency_Unit.name>"
            return series(flat(SWISS_NEIGHBOURS_PRICES[area], label="price.amount"), tags=unit)
        case "A65" if query["outBiddingZone_Domain"] == DK1:
            # Each answer's first hour averages 2,100 MW.
            return series(period(start, end, {1: 2400, 2: 2000}, "PT15M"))
        case "A65" if query["outBiddingZone_Domain"] == DK2:
            return series(period(start - hour, end + hour, {1: 1500}))  # more than was asked for
        case "A75" if area == DK1:
            wind = period(start, end, {1: 1000, 3: 250})
            if end.month == 1 and end.day > 1:  # January lacks its second hour
                wind = period(start, start + hour, {1: 1000}) + period(
                    start + 2 * hour, end, {1: 250}
                )
            pumping = series(flat(999), PUMPED, "<outBiddingZone_Domain.mRID/>")
            pumped = series(flat(40), PUMPED) + (pumping if start.month == 5 else "")
            return series(wind, WIND) + series(flat(300), GAS) + pumped
        case "A75" if area == DK2:
            return series(flat(900), GAS)
        case "A68" if area == DK1:
            installed = {WIND: 5000, GAS: 2500}
            return "".join(
                series(flat(mw, resolution="P1Y"), kind) for kind, mw in installed.items()
            )
        case "A11" if (query["out_Domain"], area) in FLOWS_MW:
            return series(period(start, end, {1: FLOWS_MW[query["out_Domain"], area], 2: 0}))
        case "A44" if area in PRICES:
            currency, price = PRICES[area]
            unit = f"<currency_Unit.name>{currency}</currency_Unit.name>"
            return series(flat(price, label="price.amount"), tags=unit)
    return ""


def is_too_long(query):
    """The service takes a month at most, counted in UTC, except for installed capacity."""
    start, end = (pd.Timestamp(query[key], tz="UTC") for key in ("periodStart", "periodEnd"))
    return query["documentType"] != "A68" and end > start + pd.DateOffset(months=1)


class Service(HTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/api"
        self.queries = []
        self.faults = []
        """Answers to give first, as (status, body, headers); None hangs up."""


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        query = dict(parse_qsl(urlsplit(self.path).query))
        self.server.queries.append(query)
        if self.server.faults:
            if fault := self.server.faults.pop(0):
                self._answer(*fault)
        elif query.get("securityToken") != TOKEN:
            self._answer(401, f"<html>Unauthorized: {self.path}</html>")
        elif is_too_long(query):
            self._answer(400, acknowledgement("The interval is longer than the most allowed, P1M"))
        elif found := time_series(query):
            self._answer(200, f'<GL_MarketDocument xmlns="urn:made-up">{found}</GL_MarketDocument>')
        else:
            # The service has said this with either status. Here it quotes the token too.
            status = 400 if query["documentType"] == "A44" else 200
            self._answer(status, acknowledgement(f"No matching data found for {TOKEN}"))

    def _answer(self, status, body, headers=()):
        self.send_response(status)
        for name, value in {"Content-Type": "application/xml", **dict(headers)}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *_):
        pass
