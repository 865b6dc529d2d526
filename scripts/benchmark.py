"""Set up Desktop DES if need be, then run its benchmarks: `python scripts/benchmark.py [SUITE ...]`."""

import sys

if __name__ == "__main__":
    import python_version

    python_version.require()

    import launch

    sys.exit(launch.benchmark(sys.argv[1:]))
