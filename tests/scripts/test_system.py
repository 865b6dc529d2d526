"""System packages, against stand-ins for apt and sudo that only record their arguments."""

import os
import shutil
import sys

import pytest
import system
from commands import SetupError

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux needs these packages")
MISSING = {"libglib-2.0.so.0", "libxcb-cursor.so.0"}


@pytest.fixture
def tools(tmp_path, monkeypatch):
    """A machine that lacks two libraries and a font, whose user must give sudo a password."""
    (tmp_path / "env").symlink_to(shutil.which("env"))
    (tmp_path / "log").touch()
    add_tool(tmp_path, "apt-get", f'echo "$*" >> "{tmp_path}/log"')
    add_tool(tmp_path, "apt-cache", "true")
    add_tool(tmp_path, "true", "exit 0")
    add_tool(tmp_path, "sudo", "exit 1")
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    monkeypatch.setattr(system, "can_load", lambda name: name not in MISSING)
    monkeypatch.setattr(system, "FONT_FOLDERS", [str(tmp_path)])
    return tmp_path


def add_tool(folder, name, script):
    (folder / name).write_text(f"#!/bin/sh\n{script}\n")
    (folder / name).chmod(0o755)


def apt_calls(folder):
    return (folder / "log").read_text().splitlines()


@pytest.mark.parametrize("way", ["root", "sudo"])
def test_missing_packages_are_installed_where_allowed(tools, monkeypatch, way):
    if way == "root":
        monkeypatch.setattr(os, "geteuid", lambda: 0)
    else:
        add_tool(tools, "sudo", 'shift; exec "$@"')
    system.provide(venv=False, qt=True)
    update, install = apt_calls(tools)
    assert update.endswith("update")
    assert install.endswith(" libglib2.0-0 libxcb-cursor0 fonts-dejavu-core")


def test_otherwise_one_line_names_them_all_as_this_release_does(tools, monkeypatch):
    add_tool(tools, "apt-cache", "echo libglib2.0-0t64")
    (tools / "Sans.ttf").touch()
    monkeypatch.setattr(system, "has_venv", lambda: False)
    line = rf"sudo apt-get install .* libglib2.0-0t64 libxcb-cursor0 python3.{sys.version_info[1]}-"
    with pytest.raises(SetupError, match=line + "venv\n"):
        system.provide(venv=True, qt=True)
    assert apt_calls(tools) == []


def test_a_failed_install_gives_the_line_too(tools, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    add_tool(tools, "apt-get", "exit 100")
    with pytest.raises(SetupError, match="sudo apt-get install"):
        system.provide(venv=False, qt=True)


def test_a_headless_command_asks_for_nothing(tools, capfd):
    system.provide(venv=False, qt=False)
    assert (apt_calls(tools), capfd.readouterr().err) == ([], "")


def test_without_apt_the_packages_are_only_named(tools, capfd):
    (tools / "apt-get").unlink()
    system.provide(venv=False, qt=True)
    assert "libxcb-cursor0" in capfd.readouterr().err


def test_a_library_is_found_by_loading_it():
    assert system.can_load("libc.so.6")
    assert not system.can_load("libabsent.so.1")
