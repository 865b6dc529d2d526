"""Set up Desktop DES if need be, then run its tests: `python scripts/test.py [PYTEST ARGS]`."""

import sys

if __name__ == "__main__":
    import python_version

    python_version.require()

    import launch

    sys.exit(launch.test(sys.argv[1:]))
