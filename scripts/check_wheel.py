"""Builds the wheel and tries it away from the checkout: `python scripts/check_wheel.py`.

It borrows the libraries of the Python that runs it, so use the one in `.venv`.
"""

import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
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


def install(folder: Path) -> Path:
    """Gives the folder that it is installed in."""
    site = folder / "site"
    pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", folder, ROOT], check=True)
    wheel = next(folder.glob("*.whl"))
    subprocess.run(
        [*pip, "install", "--no-deps", "--no-compile", "--target", site, wheel], check=True
    )
    if missing := missing_files(site / "desktop_des"):
        sys.exit(f"The wheel lacks {', '.join(missing)}.")
    return site


def check(folder: Path) -> None:
    site, scratch = install(folder), folder / "scratch"
    scratch.mkdir()
    # Nobody can make a folder inside a file, whereas root can write to one that is read-only.
    (folder / "file").touch()
    settings = {
        "PYTHONPATH": str(site),
        "PYTHONDONTWRITEBYTECODE": "1",
        "QT_QPA_PLATFORM": "offscreen",
        "DESKTOP_DES_CACHE": str(folder / "file" / "cache"),
        "DESKTOP_DES_HOME": str(folder / "home"),
        "TMPDIR": str(scratch),
    }

    def run(command: list[str]) -> None:
        subprocess.run(command, cwd=folder, env=os.environ | settings, check=True, timeout=300)

    installed = {file: file.stat().st_mtime_ns for file in site.rglob("*")}
    window = [sys.executable, "-P", str(ROOT / "scripts" / "try_installed.py")]
    print("Two copies at once, with a cache that cannot be written:", flush=True)
    with ThreadPoolExecutor() as copies:
        list(copies.map(run, [window, window]))
    if not (kernels := list(scratch.rglob("*.nbc"))):
        sys.exit("No kernel was kept in the temporary folder.")
    print("With a damaged cache:", flush=True)
    for kernel in kernels:
        kernel.write_bytes(kernel.read_bytes()[:5000] + bytes(100) + kernel.read_bytes()[5100:])
    run(window)
    run([str(next(site.glob("*/desktop-des*"))), "--version"])
    if installed != {file: file.stat().st_mtime_ns for file in site.rglob("*")}:
        sys.exit("Something was written in the installed copy, which may be read-only.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="wheel Модель 模型 ") as temporary:
        try:
            check(Path(temporary))
        except subprocess.SubprocessError as error:
            sys.exit(f"The wheel does not work: {error}")
