"""Reads what a page's tables say of the columns and keys of results."""

import re
from functools import cache

from tests.paths import ROOT

RESULTS = ROOT / "docs" / "results.md"


@cache
def documented(page):
    """By heading: the names in the first cell of each row, with the second cell, their unit."""
    sections, section = {}, {}
    for line in page.read_text(encoding="utf-8").splitlines():
        if heading := re.match(r"#+ (.*)", line):
            section = sections.setdefault(heading[1], {})
        elif line.startswith("| `"):
            names, unit = line.split("|")[1:3]
            section |= dict.fromkeys(re.findall(r"`(.*?)`", names), unit.strip().replace("`", ""))
    return sections


def pattern_of(name):
    """A word in capitals stands for any name, but only the documented cost parts are a `PART`."""
    # A `NAME` may be that of a file, and so have a dot.
    special = {"PART": f"(?:{'|'.join(documented(RESULTS)['The cost parts'])})", "NAME": ".+"}
    words = [
        special.get(word, "[^.]+") if word.isupper() else re.escape(word)
        for word in name.split(".")
    ]
    return re.compile(r"\.".join(words))


def undocumented(written, names):
    patterns = [pattern_of(name) for name in names]
    return [one for one in written if not any(pattern.fullmatch(one) for pattern in patterns)]
