"""`python -m benchmarks [SUITE ...]` runs these suites, or all. Exits 1 on a missed target."""

import os
import platform
import sys
from importlib import import_module

SUITES = ("engine", "scaling", "waiting", "editor")


def main(names: list[str]) -> int:
    if unknown := set(names) - set(SUITES):
        print(f"No suite {', '.join(unknown)}. There are: {', '.join(SUITES)}.", file=sys.stderr)
        return 2
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    met = []
    for name in names or SUITES:
        print(f"\n== {name}")
        met += list(import_module(f"benchmarks.{name}").measure())
    print(f"\n{sum(met)} of {len(met)} targets met")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
