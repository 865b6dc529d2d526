"""Builds the wheel and tries it away from the checkout: `python scripts/check_wheel.py`.

It borrows the libraries of the Python that runs it, so use the one in `.venv`.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from environment import ROOT

BUNDLED = ("sample_models", "resources", "docs", "README.md", "LICENSE")


def missing_files(package: Path, root: Path = ROOT) -> list[str]:
    """Those of the checkout that should be in the installed package, and are not."""
    homes = {"desktop_des": package.parent, **dict.fromkeys(BUNDLED, package / "_bundled")}
    return [
        file.relative_to(root).as_posix()
        for name, home in homes.items()
        for file in (root / name, *(root / name).rglob("*"))
        if file.is_file() and "__pycache__" not in file.parts
        if not (home / file.relative_to(root)).is_file()
    ]


def check(folder: Path) -> None:
    site = folder / "site"
    pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", folder, ROOT], check=True)
    wheel = next(folder.glob("*.whl"))
    subprocess.run(
        [*pip, "install", "--no-deps", "--no-compile", "--target", site, wheel], check=True
    )
    if missing := missing_files(site / "desktop_des"):
        sys.exit(f"The wheel lacks {', '.join(missing)}.")
    settings = {
        "PYTHONPATH": str(site),
        "QT_QPA_PLATFORM": "offscreen",
        "DESKTOP_DES_CACHE": str(folder / "cache"),
        "DESKTOP_DES_HOME": str(folder / "home"),
    }
    for command in (
        [sys.executable, "-P", str(ROOT / "scripts" / "try_installed.py")],
        [str(next(site.glob("*/desktop-des*"))), "--version"],
    ):
        subprocess.run(command, cwd=folder, env=os.environ | settings, check=True, timeout=300)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="wheel Модель 模型 ") as temporary:
        try:
            check(Path(temporary))
        except subprocess.SubprocessError as error:
            sys.exit(f"The wheel does not work: {error}")
