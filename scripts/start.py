"""Set up Desktop DES if need be, then start it: `python scripts/start.py [ARGS]`."""

import sys

if __name__ == "__main__":
    import python_version

    python_version.require()

    import launch

    sys.exit(launch.start(sys.argv[1:]))
