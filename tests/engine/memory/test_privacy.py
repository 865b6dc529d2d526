"""Import-linter keeps the map of addresses private. This does so for what needs no import."""

import ast
from pathlib import Path

import desktop_des
from desktop_des.engine.bytecode.program import Storage
from desktop_des.engine.memory import pending
from tests.helpers import server, start

PACKAGE = Path(desktop_des.__file__).parent
INSIDE = [PACKAGE / "engine" / name for name in ("bytecode", "compiler", "kernel", "memory")]
# What a program says of the layout, and the functions that take or give an address.
LAYOUT = {
    *(name for name in vars(Storage) if not name.startswith("_") and name != "symbol"),
    *("addresses", "storage", "storage_of", "sites", "routines", "new_streams"),
    *("notes_ring", "intervention_operands", pending.records_of.__name__),
}


def private_names():
    machine = start(server()).machine
    names = {*vars(machine), *vars(type(machine))}
    return {name for name in names if name.startswith("_") and not name.endswith("__")}


def leaks(source, private):
    """The layout's names are common words, so they count only where the engine is imported."""
    forbidden = private | LAYOUT if "desktop_des.engine" in source else private
    return [
        f"{node.lineno}: {ast.unparse(node)}"
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Attribute)
        and node.attr in forbidden
        and ast.unparse(node.value) != "self"
    ]


def test_nothing_above_the_memory_package_knows_the_layout():
    private = private_names()
    files = [f for f in PACKAGE.rglob("*.py") if not any(map(f.is_relative_to, INSIDE))]
    assert PACKAGE / "engine" / "run" / "runner.py" in files
    found = {file: leaks(file.read_text("utf-8"), private) for file in files}
    assert {file: lines for file, lines in found.items() if lines} == {}


def test_a_leak_is_found():
    source = "import desktop_des.engine\nrun.machine._real[1]\nplace.stride\nself._mem"
    assert set(leaks(source, private_names())) == {"2: run.machine._real", "3: place.stride"}
