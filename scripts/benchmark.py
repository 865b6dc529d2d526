"""Set up if need be, then run the benchmarks: `python scripts/benchmark.py [SUITE ...]`."""

import sys

if __name__ == "__main__":
    import python_version

    python_version.require()

    import launch

    sys.exit(launch.benchmark(sys.argv[1:]))
