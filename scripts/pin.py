"""Rewrite constraints.txt from pyproject.toml: `python scripts/pin.py [NAME ...]`.

Existing pins stay, except those of the NAMEs given, which move to their newest version. Run it
with the oldest Python that the project supports, since newer ones accept versions that it cannot.
"""

import json
import re
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from environment import ROOT
from python_version import OLDEST

HEADING = "# The versions that the scripts install. Regenerate with `python scripts/pin.py`.\n"
# pip resolves for the platform that it runs on, so what only Windows needs is asked for by name.
WINDOWS_ONLY = ["colorama"]


def canonical(name: str) -> str:
    return re.sub(r"[-_.]+", "-", name).lower()


def requirements(pyproject: str) -> list[str]:
    project = tomllib.loads(pyproject)["project"]
    extras = project.get("optional-dependencies", {}).values()
    return [*project["dependencies"], *(item for extra in extras for item in extra)]


def read_pins(text: str) -> dict[str, str]:
    return {canonical(name): pin for name, pin in re.findall(r"(?m)^([\w.-]+)==(\S+)", text)}


def format_pins(pins: dict[str, str]) -> str:
    return HEADING + "".join(f"{name}=={pins[name]}\n" for name in sorted(pins))


def resolve(wanted: Iterable[str], kept: dict[str, str]) -> dict[str, str]:
    """Everything that pip would install, without installing it."""
    with tempfile.TemporaryDirectory() as folder:
        constraints, report = Path(folder, "kept.txt"), Path(folder, "report.json")
        constraints.write_text(format_pins(kept), encoding="utf-8")
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--dry-run", "--ignore-installed"]
        if subprocess.call([*pip, "--report", str(report), "-c", str(constraints), *wanted]):
            sys.exit("Nothing was changed. If a pin is in the way, give its name to release it.")
        chosen: list[Any] = json.loads(report.read_text(encoding="utf-8"))["install"]
    return {canonical(item["metadata"]["name"]): item["metadata"]["version"] for item in chosen}


def main(names: list[str]) -> None:
    if sys.version_info[:2] != OLDEST:
        sys.exit(f"Run this with Python {OLDEST[0]}.{OLDEST[1]}, so that the pins work there too.")
    file = ROOT / "constraints.txt"
    old = read_pins(file.read_text(encoding="utf-8")) if file.exists() else {}
    released = set(map(canonical, names))
    if unknown := released - old.keys():
        sys.exit(f"Not pinned in {file.name}: {', '.join(sorted(unknown))}. Check the spelling.")
    wanted = requirements((ROOT / "pyproject.toml").read_text(encoding="utf-8")) + WINDOWS_ONLY
    new = resolve(wanted, {name: pin for name, pin in old.items() if name not in released})
    file.write_text(format_pins(new), encoding="utf-8", newline="\n")
    for name in sorted(old.keys() | new.keys()):
        if old.get(name) != new.get(name):
            print(f"{name}: {old.get(name, 'not pinned')} -> {new.get(name, 'not needed')}")


if __name__ == "__main__":
    main(sys.argv[1:])
