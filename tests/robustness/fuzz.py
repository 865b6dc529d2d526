"""Runs the fuzzer in a process of its own.

    NUMBA_BOUNDSCHECK=1 python tests/robustness/fuzz.py FIRST_SEED COUNT [KIND ...]

prints a line of JSON: how far the cases of each kind got, and the faults. A crash or a hang ends it
with a traceback instead, and the case is the last that was named on standard error.
"""

import faulthandler
import json
import sys
from pathlib import Path
from types import ModuleType

if __name__ == "__main__":
    # An installed package that happens to be called `tests` would otherwise hide this folder.
    sys.modules["tests"] = ModuleType("tests")
    sys.modules["tests"].__path__ = [str(Path(__file__).parents[1])]
    sys.path.insert(0, str(Path(__file__).parents[2]))
    from desktop_des.engine.kernel.words import BOUNDS_CHECKED
    from tests.robustness.fuzzing import KINDS, fuzz

    faulthandler.enable()
    first, count = map(int, sys.argv[1:3])
    found = fuzz(range(first, first + count), sys.argv[3:] or list(KINDS))
    print(json.dumps({"bounds_checked": BOUNDS_CHECKED, **found}))
