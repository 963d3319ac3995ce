"""`bids` against `joint`, and against itself on a disguised pack, over random options."""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import cosim
from tests.random_cases import disguised, random_case, routes_of, undisguised

PACKS = 100


def compare(seed: int) -> dict[str, Any]:
    pack, scenario = random_case(seed)
    runs = {}
    for label, network, method in (
        ("bids", pack, "bids"),
        ("joint", pack, "joint"),
        ("disguised", disguised(pack, seed), "bids"),
    ):
        try:
            runs[label] = cosim.run(scenario, network=network, method=method)
        except cosim.InputError:
            continue
    summaries = [run.summary for run in runs.values()]
    found: dict[str, Any] = {
        "statuses": [summary["status"] for summary in summaries] + ["refused"] * (3 - len(runs)),
        "price change": max((run["price_change_eur_per_mwh"] for run in summaries), default=0),
        "gain": max(
            (max(run["audit"]["gain_share_by_plant"].values()) for run in summaries), default=0
        ),
    }
    for label, name in (("joint", str), ("disguised", undisguised)):
        if len(runs) == 3 and routes_of(runs[label], name) == routes_of(runs["bids"]):
            mine, other = (runs[key].summary["cost_eur_per_kg"]["total"] for key in ("bids", label))
            found[label] = abs(other / mine - 1)
    print(seed, found, file=sys.stderr, flush=True)
    return found


def main() -> None:
    with ProcessPoolExecutor() as pool:
        cases = list(pool.map(compare, range(PACKS)))
    print("Runs:", dict(Counter(status for case in cases for status in case["statuses"])))
    print(f"Largest price change: {max(case['price change'] for case in cases):.5f} EUR/MWh")
    print(f"Largest gain, by the audit: {max(case['gain'] for case in cases):.5%}")
    for label in ("joint", "disguised"):
        apart = [case[label] for case in cases if label in case]
        print(f"{label}: the same routes in {len(apart)}, and cost per kg within {max(apart):.4%}")


if __name__ == "__main__":
    main()
