"""Turns away a Python that is too old. Even Python 2 must be able to parse this file."""

import sys

OLDEST = (3, 11)


def require():
    # type: () -> None
    if sys.version_info < OLDEST:
        needed = ".".join(map(str, OLDEST))
        found = ".".join(map(str, sys.version_info[:3]))
        sys.exit(
            "Desktop DES needs Python " + needed + " or later, but this is Python " + found + ".\n"
            "Install a newer one (https://www.python.org/downloads/) and run this script with it."
        )
