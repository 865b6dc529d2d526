import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import desktop_des
from desktop_des.engine.native import loading
from desktop_des.support import sources

PACKAGE = Path(desktop_des.__file__).parent
KERNEL = "desktop_des.engine.kernel.entry"
LISTING = """
import importlib, sys
for name in sys.argv[1:]:
    importlib.import_module(name)
for name, module in list(sys.modules.items()):
    if name.startswith("desktop_des.") and not hasattr(module, "__path__"):
        print(name)
"""


def imported_with(*modules):
    """As Python itself finds them."""
    command = [sys.executable, "-c", LISTING, *modules]
    return subprocess.check_output(command, cwd=PACKAGE.parent, text=True).split()


@pytest.fixture
def copy(tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "_ROOT", tmp_path)
    unwanted = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(PACKAGE, tmp_path / "desktop_des", ignore=unwanted)


def append(file, text):
    file.write_bytes(file.read_bytes() + text.encode())


def test_editing_any_module_that_the_kernel_imports_gives_a_new_cache(copy):
    modules = imported_with(KERNEL)
    assert "desktop_des.language.limits" in modules
    for module in modules:
        before = loading._identity()
        append(copy.parent.joinpath(*module.split(".")).with_suffix(".py"), "LIMIT = 1\n")
        assert loading._identity() != before, module


def test_editing_another_module_keeps_the_cache(copy):
    before = loading._identity()
    append(copy / "engine" / "run" / "runner.py", "LIMIT = 1\n")
    assert loading._identity() == before


@pytest.mark.parametrize(
    "statement",
    [
        "from desktop_des.model.novel import LIMIT",
        "from desktop_des.model import errors, novel as other",
        "from desktop_des.model import (\n    errors,\n    novel,\n)",
        "import desktop_des.model.novel",
        "def later():\n    from desktop_des.model.novel import LIMIT",
    ],
)
def test_a_new_import_is_followed(copy, statement):
    append(copy / "engine" / "bytecode" / "opcodes.py", f"{statement}\n")
    (copy / "model" / "novel.py").write_text("LIMIT = 1\n")
    before = loading._identity()
    (copy / "model" / "novel.py").write_text("LIMIT = 2\n")
    assert loading._identity() != before


def test_all_that_a_worker_runs_is_found():
    roots = ("desktop_des.analysis.experiments.chunks", "desktop_des.model.storage.files")
    assert set(imported_with(*roots, KERNEL)) <= set(sources.sources_of(*roots))


def test_the_place_and_the_line_endings_do_not_matter(copy, monkeypatch):
    for file in copy.rglob("*.py"):
        file.write_bytes(file.read_bytes().replace(b"\n", b"\r\n"))
    elsewhere = sources.fingerprint(KERNEL)
    monkeypatch.undo()
    assert sources.fingerprint(KERNEL) == elsewhere
