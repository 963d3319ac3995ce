"""One year of a country's series from ENTSO-E's web API, through entsoe-py."""

import re
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Literal

import pandas as pd
from entsoe import parsers
from entsoe.entsoe import EntsoeRawClient
from entsoe.exceptions import NoMatchingDataError

from cosim.data.sources.entsoe.session import HIDDEN_TOKEN, CachedSession, DownloadError
from cosim.data.sources.entsoe.zones import Country
from cosim.errors import InputError

Kind = Literal["load", "generation", "capacity", "flow", "price"]
# The areas that have a second day-ahead auction, beside the coupled European one.
_TWO_AUCTIONS = ("DE_LU", "AT")
# The service refuses more than a month, counted in UTC, and the shortest month has 28 days.
_LONGEST_REQUEST = pd.Timedelta(days=28)


@dataclass(frozen=True)
class Request:
    kind: Kind
    areas: tuple[str, ...]
    start: pd.Timestamp
    end: pd.Timestamp


@dataclass(frozen=True, eq=False)
class Downloads:
    hours: pd.DatetimeIndex
    series: dict[tuple[str, ...], pd.Series] = field(default_factory=dict)
    """In the steps of the service, with its gaps. The keys are (`load`, zone), (`flow`, from, to),
    (`generation` or `capacity`, zone, type) and (`price`, neighbour), which is in EUR."""


def download(
    country: Country,
    year: int,
    session: CachedSession,
    progress: Callable[[Sequence[Request]], Iterable[Request]] = iter,
) -> Downloads:
    """Ask for four weeks at a time, which loses little on a failure."""
    start, end = (pd.Timestamp(str(one), tz=country.timezone) for one in (year, year + 1))
    client = EntsoeRawClient(HIDDEN_TOKEN, session=session, retry_count=1)
    pieces: dict[tuple[str, ...], list[pd.Series]] = {}
    for request in progress(_requests(country, start, end)):
        if request.kind != "load":  # comes first, so that a hopeless download stops early
            _require_load(country, year, pieces)
        for key, series in _answer(client, request, country).items():
            pieces.setdefault((request.kind, *request.areas, *key), []).append(series)
    data = Downloads(pd.date_range(start, end, freq="h", inclusive="left", name="time", unit="us"))
    for key, piece in pieces.items():
        series = pd.concat(piece).dropna().tz_convert(country.timezone)
        if key[0] != "capacity":
            series = series[(series.index >= start) & (series.index < end)]
        if not series.empty:  # the service may answer with more than was asked, so pieces overlap
            data.series[key] = series[~series.index.duplicated()].sort_index()
    return data


def _requests(country: Country, start: pd.Timestamp, end: pd.Timestamp) -> list[Request]:
    pairs = [*country.links, *country.borders]
    hourly: list[tuple[Kind, tuple[str, ...]]] = [("load", (zone,)) for zone in country.zones]
    hourly += [("generation", (zone,)) for zone in country.zones]
    hourly += [("flow", way) for pair in pairs for way in (pair, pair[::-1])]
    hourly += [("price", (area,)) for area in sorted({area for _, area in country.borders})]
    steps = pd.date_range(start.tz_convert("UTC"), end.tz_convert("UTC"), freq=_LONGEST_REQUEST)
    cuts = sorted({*steps, end, *(split.time for split in country.splits.values())})
    return [
        *(Request(kind, areas, *period) for kind, areas in hourly for period in pairwise(cuts)),
        *(Request("capacity", (zone,), start, end) for zone in country.zones),
    ]


def _answer(
    client: EntsoeRawClient, request: Request, country: Country
) -> dict[tuple[str, ...], pd.Series]:
    """After a neighbour has split, flows are the sum over its parts, and the price the first's."""
    for former, split in country.splits.items():
        if former in request.areas and request.start >= split.time:
            found: list[pd.Series] = []
            for part in split.followed_by[:1] if request.kind == "price" else split.followed_by:
                areas = tuple(part if area == former else area for area in request.areas)
                found += _fetch(client, replace(request, areas=areas)).values()
            if len(found) > 1:  # their steps may differ
                found = [series.tz_convert("UTC").resample("h").mean() for series in found]
            return {(): sum(found[1:], found[0])} if found else {}
    return _fetch(client, request)


def _require_load(country: Country, year: int, keys: Iterable[tuple[str, ...]]) -> None:
    if absent := [zone for zone in country.zones if ("load", zone) not in keys]:
        raise InputError(f"ENTSO-E has no load for {', '.join(absent)} in {year}.")


def _fetch(client: EntsoeRawClient, request: Request) -> dict[tuple[str, ...], pd.Series]:
    area, period = request.areas[0], {"start": request.start, "end": request.end}
    try:
        match request.kind:
            case "load":
                text = client.query_load(area, **period)
            case "generation":
                text = client.query_generation(area, **period)
            case "capacity":
                text = client.query_installed_generation_capacity(area, **period)
            case "flow":
                text = client.query_crossborder_flows(*request.areas, **period)
            case "price":
                auction = {"sequence": 1} if area in _TWO_AUCTIONS else {}
                text = client.query_day_ahead_prices(area, **period, **auction)
    except NoMatchingDataError:
        return {}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # entsoe-py reads XML with an HTML parser, and knows
            return _parse(request.kind, text)
    except (AttributeError, KeyError, ValueError, NotImplementedError) as error:
        raise DownloadError(
            f"entsoe-py cannot read the {request.kind} of {' to '.join(request.areas)} from "
            f"{request.start:%Y-%m-%d}: {error!r}. Try a newer entsoe-py."
        ) from None


def _parse(kind: Kind, text: str) -> dict[tuple[str, ...], pd.Series]:
    if kind == "load":
        return {(): parsers.parse_loads(text, process_type="A16")["Actual Load"]}  # type: ignore[no-untyped-call]
    if kind == "flow":
        return {(): parsers.parse_crossborder_flows(text)}  # type: ignore[no-untyped-call]
    if kind == "price":
        if set(re.findall(r"<currency_Unit\.name>\s*(\w+)", text)) != {"EUR"}:
            return {}
        by_step = parsers.parse_prices(text)  # type: ignore[no-untyped-call]
        # Where an hour has prices in several steps, the longest is the coupled auction's.
        prices = pd.Series(dtype=float, index=pd.DatetimeIndex([], tz="UTC"))
        for series in (by_step[step] for step in ("60min", "30min", "15min") if len(by_step[step])):
            new = ~series.index.floor("h").isin(prices.index.floor("h"))
            prices = pd.concat([prices, series[new]])
        return {(): prices}
    # With `nett`, entsoe-py would turn gaps into zeros. Without it, it labels output and
    # consumption only if a document has both, so consumption is taken out beforehand.
    output = re.sub(
        r"<TimeSeries>.*?</TimeSeries>",
        lambda series: "" if "outBiddingZone_Domain" in series[0] else series[0],
        text,
        flags=re.DOTALL,
    )
    if "<TimeSeries>" not in output:
        return {}
    return {(name,): series for name, series in parsers.parse_generation(output).items()}
