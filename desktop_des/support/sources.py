"""The source code that a module depends on, for telling one version of it from another."""

import hashlib
import re
from collections.abc import Iterator
from pathlib import Path

_ROOT = Path(__file__).parents[2]
# Parsing every file would slow each start. A test holds this to what Python imports.
_IMPORT = re.compile(
    r"^ *(?:from (desktop_des[\w.]*) import (\([^)]*\)|.*)|import (desktop_des[\w.]*))",
    re.MULTILINE,
)


def sources_of(*modules: str) -> dict[str, str]:
    """The text of these modules, and of all of ours that they import, however indirectly."""
    found: dict[str, str] = {}
    waiting, seen = set(modules), set(modules)
    while waiting:
        module = waiting.pop()
        path = _ROOT.joinpath(*module.split("."))
        for file in (path / "__init__.py", path.with_suffix(".py")):
            # A name that is imported may be no module, or match a file only by ignoring case.
            if file.is_file() and module.islower():
                found[module] = file.read_text("utf-8")  # with the same line endings everywhere
                waiting |= set(_imported_in(found[module])) - seen
                seen |= waiting
    return found


def fingerprint(*modules: str) -> str:
    """Changes with any of their sources, but not with where those are installed."""
    return hashlib.sha256(ascii(sorted(sources_of(*modules).items())).encode()).hexdigest()


def _imported_in(text: str) -> Iterator[str]:
    for parent, names, whole in _IMPORT.findall(text):
        yield parent or whole
        yield from (f"{parent}.{name}" for name in re.findall(r"\w+", names))
