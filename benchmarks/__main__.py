"""Run benchmarks on an idle machine, and print their tables as Markdown."""

import argparse
import subprocess
import sys

from benchmarks import runs

TABLES = (
    *("designs", "size", "methods", "realistic", "scenarios", "investment"),
    *("market", "years", "options", "output"),
)
# Each prints its figures.
SCRIPTS = ("agreement", "literal", "typical_days", "sweep", "studies", "data_figures")


def print_table(rows: runs.Rows) -> None:
    columns = list(max(rows, key=len))
    cells = [[row.get(column, "") for column in columns] for row in rows]
    for line in (columns, ["---"] * len(columns), *cells):
        print(f"| {' | '.join(line)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(TABLES + SCRIPTS)}; or all")
    parser.add_argument("--network", default="sweden", help="the pack for `thesis` and `market`")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - {*TABLES, *SCRIPTS}:
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    for part in arguments.parts or TABLES + SCRIPTS:
        print(f"\n## {part}\n", flush=True)
        if part in TABLES:
            print_table(getattr(runs, part)(arguments.network))
        else:
            network = [arguments.network] if part == "literal" else []
            subprocess.run([sys.executable, "-m", f"benchmarks.{part}", *network], check=True)


main()
