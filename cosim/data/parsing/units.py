"""The unit that a header states, wherever in it and however it is spelled."""

import re
import unicodedata
from dataclasses import dataclass

_CODES = (
    "EUR|SEK|NOK|DKK|ISK|GBP|CHF|PLN|CZK|HUF|RON|BGN|HRK|RSD|UAH|RUB|USD|CAD|AUD|NZD|JPY|CNY|INR|"
    "KRW|BRL|MXN|ZAR"
)
_CURRENCIES = {
    **dict.fromkeys(["€", "euro", "euros"], "EUR"),
    **dict.fromkeys(["kr", "kronor", "kroner", "skr", "nkr", "dkr"], "kronor"),
    **{"£": "GBP", "$": "dollars", "¥": "JPY", "zł": "PLN", "kč": "CZK"},
}
_HUNDREDTHS = {
    **dict.fromkeys(["öre", "øre", "ore", "oere"], "kronor"),
    **dict.fromkeys(["ct", "snt", "eurocent", "eurocents", "€ct", "c€"], "EUR"),
    **dict.fromkeys(["p", "pence"], "GBP"),
}
_MEGA = {"": 1e-6, "k": 1e-3, "m": 1.0, "g": 1e3, "t": 1e6}

# A word also starts at a capital, as in SpotPriceDKK.
_START, _END = r"(?:(?<![^\W_])|(?-i:(?<=[a-z])(?=[A-Z])))", r"(?![^\W\d_])"
_PER = r"(?: ?/ ?|[ _]?(?:per|pro)[ _]?)"
_LAST = r"(?= ?(?:[)\]/]|$))"
_AMOUNT = re.compile(
    rf"(?:{_START}|(?-i:(?=kW))|(?<=[a-z]{{3}})(?=[kmg]wh))"
    r"(?P<prefix>[kmg]|t(?=wh)|(?=wh)|(?<=\[)) ?w(?P<hours> ?h)?(?:_?(?:el?|th))?"
    rf"(?:{_PER}(?P<per>h|[km]wp?|m2|d|day|week|month|a|yr?|year|min))?(?![^\W_])",
    re.IGNORECASE,
)
_MONEY = re.compile(
    rf"(?<!from )(?P<name>(?:{_START}|(?<=price)|(?<=preis)|(?<=pris))"
    rf"(?:(?:{_CODES}|kronor|kroner|pence|zł|kč)(?:{_END}|(?=per|[km]wh))"
    rf"|(?:euros?|[snd]?(?-i:kr)|öre|øre|(?-i:ct)|cents?){_LAST})|[€£$¥])"
    rf"(?:{_PER}(?![kmg] ?w)(?P<per>[^\W_]+))?",
    re.IGNORECASE,
)
_WORD_BEFORE = re.compile(
    rf"(?P<word>(?:[^\W_]|[€£$¥¢])+?)\.?(?:(?P<per>[ (\[]*{_PER})|[ _(\[]+)$", re.IGNORECASE
)
_PRICE_WORD = re.compile(r".*(price|pris|preis|prix|hinta|precio|prezzo|cost)s?", re.IGNORECASE)
_MASS_WORD = re.compile(r"(k?g|t|lbs?|tonnes?)?(co2\w*)?|eq?", re.IGNORECASE)
_SHARE = re.compile(r"[(\[](p\.?u\.?|%|-)[)\]]", re.IGNORECASE)


@dataclass(frozen=True)
class Unit:
    text: str
    """As the file spells it."""
    base: str = ""
    """MW, MWh, share, or a price such as SEK/MWh. Empty for any other unit."""
    factor: float = 1.0
    """Turns a value into the base unit."""

    @property
    def is_price(self) -> bool:
        return "/" in self.base

    def means(self, other: "Unit") -> bool:
        return bool(self.base) and (self.base, self.factor) == (other.base, other.factor)


def foreign_currency(base: str) -> str:
    """The currency of a price that is not in EUR, else nothing."""
    currency, is_price, _ = base.partition("/")
    return currency if is_price and currency != "EUR" else ""


def split_unit(header: str) -> tuple[str, Unit | None]:
    """`Load [MWh] measured` is the name `Load measured` and the unit MWh."""
    text = unicodedata.normalize("NFKC", header)
    amount = _amount(text)
    before = _WORD_BEFORE.search(text[: amount.start()]) if amount else None
    moneys = list(_MONEY.finditer(text))
    spans = [match.span() for match in (amount, *moneys) if match]
    names = [money["name"] for money in moneys]
    word = before["word"] if before else ""
    is_unpriced = _PRICE_WORD.fullmatch(word) is not None
    is_other = False
    if before and (before["per"] or word.casefold() in (*_HUNDREDTHS, *_CURRENCIES, "cent")):
        is_known = any(money.end() > before.start() for money in moneys)
        is_other = _MASS_WORD.fullmatch(word) is not None
        # `Iron ore (MWh)` is no price, but `ore_kwh` is.
        is_name = not before["per"] and before[0][-1] in "(["
        if not is_unpriced and not is_name and (not is_known or word.casefold() in _HUNDREDTHS):
            names.append(word)
            spans.append(before.span("word"))
    if not spans:
        if share := _SHARE.search(text):
            unit = Unit(share[1], "share", 0.01 if share[1] == "%" else 1)
            return _without(text, [share.span()]), unit
        return header, None
    stated = text[min(spans)[0] : max(end for _, end in spans)]
    if is_other:
        unit = Unit(stated)
    elif names or (is_unpriced and amount and amount["hours"]):
        per = next((money["per"] for money in moneys if money["per"]), "")
        unit = _price(stated, names, amount, per)
    else:
        assert amount is not None
        unit = _power(stated, amount)
    return _without(text, spans), unit


def _amount(text: str) -> re.Match[str] | None:
    """The power or energy in brackets, else the last. `500 MW` within a name is a rating."""

    def is_rating(match: re.Match[str]) -> bool:
        follows_number = re.search(r"(?<![^\W_])\d+[ _]?$", text[: match.start()])
        return bool(follows_number) and not match["hours"] and match.end() < len(text)

    found = [
        match
        for match in _AMOUNT.finditer(text)
        if not is_rating(match) and not text[: match.start()].endswith("from ")
    ]
    bracketed = [match for match in found if re.search(r"[(\[][^)\]]*$", text[: match.start()])]
    return (bracketed or found)[-1] if found else None


def _power(stated: str, amount: re.Match[str]) -> Unit:
    per = (amount["per"] or "").casefold()
    factor = _MEGA[amount["prefix"].casefold()]
    if "w" in per:
        return Unit(stated, "share", factor / _MEGA[per[0]]) if per != "week" else Unit(stated)
    if per not in ("", "h"):
        return Unit(stated)
    return Unit(stated, "MWh" if amount["hours"] and not per else "MW", factor)


def _price(stated: str, names: list[str], amount: re.Match[str] | None, per: str) -> Unit:
    """Of several currencies, one that is not EUR counts, so that it cannot pass unseen."""
    keys = [name.casefold() for name in names]
    majors = [
        _CURRENCIES.get(key, name.upper() if len(name) == 3 else name)
        for key, name in zip(keys, names, strict=True)
        if key not in _HUNDREDTHS
    ]
    minors = [_HUNDREDTHS[key] for key in keys if key in _HUNDREDTHS]
    currency = next((name for name in (*majors, *minors) if name != "EUR"), "EUR")
    is_minor = bool(minors)
    if {"cent", "cents"} & set(keys):
        others = [name for name in majors if not name.casefold().startswith("cent")]
        currency, is_minor = (others[0], True) if others else ("cents", False)
    factor = 0.01 if is_minor else 1.0
    if amount:
        per = "MWh" if amount["hours"] else "MW"
        factor /= _MEGA[amount["prefix"].casefold()]
    elif not per and (is_minor or currency == "cents"):
        factor /= _MEGA["k"]  # prices in hundredths are quoted per kWh
    return Unit(stated, f"{currency}/{per or 'MWh'}", round(factor, 12))


def _without(text: str, spans: list[tuple[int, int]]) -> str:
    marked = "".join(
        "\0" if any(start <= at < end for start, end in spans) else letter
        for at, letter in enumerate(text)
    )
    joined = r"(?:[ _,./]*(?:(?<![^\W_])(?:in|i|per|pro)[ _]|(?<=\0)per)?\0)+[ _]*"
    marked = re.sub(joined, "\0", marked, flags=re.IGNORECASE)
    name = " ".join(re.sub(r"[(\[]\0[)\]]|\0", " ", marked).split())
    return re.sub(r"(?<=[(\[])[, ]+| (?=[)\]])", "", name).strip(" ,-")
