"""Picks out of the C support code only what a program uses.

In those files, definitions are parted by blank lines, and `#if USES_…` blocks do not nest.
"""

import re
from collections.abc import Collection
from functools import cache
from importlib import resources

FILES = ("checks", "scheduling", "state", "randomness", "command", "results")
_NOT_CODE = re.compile(r"""/\*.*?\*/|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'""", re.S)
_OPTION = re.compile(r"^#if (USES_[^\n]*)\n(.*?)^#endif\n", re.S | re.M)
_NAME = re.compile(r"(?<![.\w])(?<!->)[A-Za-z_]\w*")


@cache
def source_of(name: str) -> str:
    folder = resources.files(__package__) / "runtime"
    return (folder / f"{name}.c").read_text("utf-8")


def _names(code: str) -> set[str]:
    return set(_NAME.findall(_NOT_CODE.sub("", code)))


def _defined(definition: str) -> set[str]:
    code = _NOT_CODE.sub("", definition).strip()
    if code.startswith("enum"):
        return _names(code) - {"enum"}
    if code.endswith("};") or code.startswith("static const char *const"):
        return {_NAME.findall(code.split("[")[0])[-1]}
    if "(" in code.split("\n")[0]:
        return {_NAME.findall(code.split("(")[0])[-1]}
    return {_NAME.findall(code)[-1]}


def support_for(program: str, options: Collection[str]) -> tuple[str, str]:
    """The lines that must come first, and the definitions."""

    def choose(block: re.Match[str]) -> str:
        return block[2] if any(name in options for name in block[1].split(" || ")) else ""

    parts = [
        part.strip("\n")
        for name in FILES
        for part in _OPTION.sub(choose, source_of(name)).split("\n\n")[1:]
    ]
    preamble = [part for part in parts if _NOT_CODE.sub("", part).strip().startswith("#")]
    definitions = {part: _defined(part) for part in parts if part not in preamble}
    needed, chosen = _names(program), set[str]()
    while more := {part for part in definitions.keys() - chosen if definitions[part] & needed}:
        chosen |= more
        needed = needed.union(*map(_names, more))
    return "\n\n".join(preamble), "\n\n".join(part for part in definitions if part in chosen)
