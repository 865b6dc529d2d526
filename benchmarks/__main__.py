"""`python -m benchmarks [SUITE ...]` runs these suites, or all. Exits 1 on a missed target."""

import os
import platform
import subprocess
import sys
from importlib import import_module

SUITES = (
    "engine",
    "scaling",
    "waiting",
    "experiments",
    "exported",
    "editor",
    "debugger",
    "data",
    "fitting",
    "coverage",
)


def main(names: list[str]) -> int:
    if unknown := set(names) - set(SUITES):
        print(f"No suite {', '.join(unknown)}. There are: {', '.join(SUITES)}.", file=sys.stderr)
        return 2
    if len(names) != 1:
        # A process for each, so that none inherits another's memory, threads or compiled code.
        runs = [
            subprocess.run([sys.executable, "-m", __package__, name]) for name in names or SUITES
        ]
        return max(abs(run.returncode) for run in runs)
    machine = f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}"
    print(f"\n== {names[0]} ({machine})", flush=True)
    met = list(import_module(f"benchmarks.{names[0]}").measure())
    print(f"{sum(met)} of {len(met)} targets met")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
